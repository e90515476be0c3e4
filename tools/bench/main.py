"""Times Cordon beside its first release and other tools, and prints Markdown tables.

Run it through tools/benchmark, which installs and builds what it needs.
"""
import argparse
import contextlib
import importlib
import io
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import ROOT, Bench

SECTIONS = ("ladder", "overheads", "peers", "scale", "growth", "studies", "regions", "bindings",
            "posteriors", "chance", "filter", "control", "data")
FIRST_RELEASE = "95fc4e4"
PAGES = ("docs/performance.md", "docs/large-studies.md")
TABLE = re.compile(r"^(\|.*\n)(?:\|.*\n)+", re.MULTILINE)  # Its group is the header.


def build_first_release() -> Path | None:
    folder = ROOT / "build" / FIRST_RELEASE
    if not folder.exists():
        archive = subprocess.run(["git", "-C", ROOT, "archive", FIRST_RELEASE], capture_output=True)
        if archive.returncode != 0:
            return None
        folder.mkdir(parents=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    subprocess.run([folder / "tools/build"], stdout=sys.stderr, check=True)
    return folder / "build/bin/cordon"


def prepare_environment(cordon: Path) -> None:
    """For this process and its children, before any of them has imported a tool."""
    sys.path.append(str(ROOT / "tools/python"))
    os.environ.update(
        # The Python package finds its library by the program, and GillesPy2 looks for scons.
        PATH=os.pathsep.join([str(cordon.parent), str(Path(sys.executable).parent),
                              os.environ["PATH"]]),
        OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", JAX_PLATFORMS="cpu",
        # Two tools are quicker than by default: Numba with vectors for unrolled loops, and diffrax
        # without the callbacks that raise its errors.
        NUMBA_SLP_VECTORIZE="1", EQX_ON_ERROR="nan")


def paste(printed: str) -> None:
    """Puts each table in place of the one in the manual that has the same header."""
    tables = {table[1]: table[0] for table in TABLE.finditer(printed)}
    for page in PAGES:
        text = (ROOT / page).read_text()
        (ROOT / page).write_text(TABLE.sub(lambda old: tables.pop(old[1], old[0]), text))
    for header in tables:
        print(f"The manual has no table with the header {header}", end="", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/benchmark", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION[:PART,...]",
                        help=f"some of {', '.join(SECTIONS)}; by default all. peers:ages runs one "
                        "workload, and growth:waves one kind of study")
    parser.add_argument("--rounds", type=int, default=3, help="turns for each contestant")
    parser.add_argument("--paste", action="store_true",
                        help="also put the tables of whole sections into the manual")
    parser.add_argument("--cordon", type=Path, default=ROOT / "build/bin/cordon",
                        help="the program to measure")
    parser.add_argument("--first", type=Path,
                        help=f"the program of commit {FIRST_RELEASE}, to save building it")
    parser.add_argument("--baselines", type=Path, default=ROOT / "build/bench",
                        help="the folder of the compiled C++ baselines")
    options = parser.parse_args()
    chosen = [section.partition(":") for section in options.sections or SECTIONS]
    for name, _, _ in chosen:
        if name not in SECTIONS:
            parser.error(f"there is no section {name!r}. Choose from: {', '.join(SECTIONS)}")
    first = options.first
    if not first and any(name == "ladder" for name, _, _ in chosen):
        first = build_first_release()
    prepare_environment(options.cordon.resolve())
    for name, _, parts in chosen:
        began, printed = time.perf_counter(), io.StringIO()
        with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(printed):
            importlib.import_module(f"sections.{name}").run(Bench(
                options.cordon.resolve(), first, options.baselines, Path(folder), options.rounds,
                parts.split(",") if parts else []))
        print(printed.getvalue(), end="", flush=True)
        if options.paste and not parts:
            paste(printed.getvalue())
        print(f"[{name} took {time.perf_counter() - began:.0f} s]", file=sys.stderr)


if __name__ == "__main__":
    main()
