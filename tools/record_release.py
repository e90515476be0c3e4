#!/usr/bin/env python3
"""Records what a release promises, for the tests of all later ones.

    tools/record_release.py build tests/compatibility/v2

The folder's scenarios, plugins and programs are written by hand. This adds the copy of the headers,
names.json, and the stored work under folders/.
"""
import json
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

STORED = ("finished", "shard1", "shard2", "stopped")
PLUGIN_PARTS = ("parameters", "states", "controls", "outputs", "metrics")
NO_SETTINGS = {"HOME": "/nonexistent"}
# Stands in the manifests for the folder in which the work was done.
NEUTRAL_FOLDER = "/srv/study"


class Cordon:
    def __init__(self, prefix: Path) -> None:
        self.prefix = prefix.resolve()

    def __call__(self, *words: str | Path, status: int = 0, **options: Any) -> str:
        """What the program prints, on either stream."""
        done = subprocess.run([self.prefix / "bin/cordon", *words], text=True, env=NO_SETTINGS,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)
        if done.returncode != status:
            sys.exit(f"cordon {' '.join(map(str, words))} gave {done.returncode}:\n{done.stdout}")
        return str(done.stdout)

    def run(self, scenario: str | Path, out: str | Path, *flags: str, **options: Any) -> str:
        return self("run", scenario, "--out", out, "--no-report", "--threads=1", *flags, **options)


def copy_headers(cordon: Cordon, release: Path) -> None:
    shutil.rmtree(release / "include", ignore_errors=True)
    shutil.copytree(cordon.prefix / "include", release / "include",
                    ignore=shutil.ignore_patterns("sdk"))


def flags(cordon: Cordon) -> dict[str, list[str]]:
    commands = dict.fromkeys(re.findall(r"^  ([a-z]+) ", cordon("--help"), re.MULTILINE))
    return {command: re.findall(r"^  (--[a-z-]+)", cordon(command, "--help"), re.MULTILINE)
            for command in commands}


def limits(cordon: Cordon) -> dict[str, int]:
    page = (cordon.prefix / "share/doc/cordon/docs/limits.md").read_text()
    rows = re.findall(r"^\| `(CORDON_MAX_\w+)` \| ([\d,]+)", page, re.MULTILINE)
    return {name: int(usual.replace(",", "")) for name, usual in rows}


def lists_in(schema: Any, keyword: str, pointer: str = "") -> Iterator[tuple[str, list[str]]]:
    """Each use of a keyword by its JSON pointer, but for the plugins', whose places will shift."""
    for key, part in schema.items() if isinstance(schema, dict) else ():
        if key == keyword:
            yield f"{pointer}/{key}", list(part)
        if key != "plugin":
            yield from lists_in(part, keyword, f"{pointer}/{key}")


def plugins(cordon: Cordon) -> dict[str, Any]:
    return {plugin["id"]: {part: {item["name"]: item.get("default") for item in plugin[part]}
                           for part in PLUGIN_PARTS if plugin.get(part)}
            for plugin in json.loads(cordon("plugins", "--json"))}


def columns(cordon: Cordon, release: Path, work: Path) -> dict[str, dict[str, str]]:
    found = {}
    for scenario in sorted(release.glob("scenarios/*.yaml")):
        cordon.run(scenario, work / scenario.stem)
        found[scenario.stem] = {table.stem: table.read_text().partition("\n")[0]
                                for table in sorted((work / scenario.stem).glob("*.csv"))}
    return found


def stop_halfway(cordon: Cordon, work: Path) -> None:
    """Leaves a checkpoint as a full disk would, in the middle of the fourth of six pieces."""
    size = sum(pieces.stat().st_size for pieces in work.glob("shard*/pieces.bin")) * 7 // 12

    def fill_disk() -> None:
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    cordon.run("study.yaml", "stopped", status=1, cwd=work, preexec_fn=fill_disk)
    shutil.copytree(work / "stopped", work / "trial")
    said = cordon.run("study.yaml", "trial", "--resume", cwd=work)
    if "resuming with 3 of 6 " not in said:
        sys.exit(f"The tests expect a checkpoint with 3 of 6 pieces, but this one gives:\n{said}")


def store_work(cordon: Cordon, release: Path, work: Path) -> None:
    folders = release / "folders"
    shutil.copytree(folders, work, ignore=shutil.ignore_patterns(*STORED))
    cordon.run(release / "scenarios/posterior.yaml", "fitted", cwd=work)
    for place in (work, folders):
        shutil.copy(work / "fitted/posterior.csv", place)
    cordon.run("study.yaml", "finished", cwd=work)
    for shard in (1, 2):
        cordon.run("study.yaml", f"shard{shard}", f"--shard={shard}/2", cwd=work)
    stop_halfway(cordon, work)
    for name in STORED:
        for manifest in (work / name).rglob("*.json"):
            manifest.write_text(manifest.read_text().replace(str(work), NEUTRAL_FOLDER))
        for file in (work / name).rglob("*"):
            if file.is_file() and any(bytes(own) in file.read_bytes()
                                      for own in (work, cordon.prefix)):
                sys.exit(f"{file.relative_to(work)} holds a path of this machine.")
        shutil.rmtree(folders / name, ignore_errors=True)
        shutil.copytree(work / name, folders / name)


def as_json(names: dict[str, Any]) -> str:
    """With a line for each command, limit, block, plugin and scenario."""
    def part(value: dict[str, Any]) -> str:
        lines = (f"    {json.dumps(key)}: {json.dumps(item)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + "\n  }"
    return "{\n" + ",\n".join(f'  "{key}": {part(value)}' for key, value in names.items()) + "\n}\n"


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    cordon, release = Cordon(Path(sys.argv[1])), Path(sys.argv[2]).resolve()
    earlier = release / "folders/finished/manifest.json"
    version = cordon("--version").split()[1]
    if earlier.exists() and json.loads(earlier.read_text())["cordon"] != version:
        sys.exit(f"{release} is that of another release than {version}, and must never change.")
    copy_headers(cordon, release)
    schema = json.loads(cordon("schema"))
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(temporary).resolve()
        (release / "names.json").write_text(as_json({
            "flags": flags(cordon),
            "limits": limits(cordon),
            "keys": dict(lists_in(schema, "properties")),
            "choices": dict(lists_in(schema, "enum")),
            "plugins": plugins(cordon),
            "columns": columns(cordon, release, work / "scenarios")}))
        store_work(cordon, release, work / "folders")


if __name__ == "__main__":
    main()
