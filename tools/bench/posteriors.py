#!/usr/bin/python3
"""Effective samples a CPU second, of `method: bayes` and of NumPyro's NUTS, as a Markdown table.

NumPyro takes part if the Python that NUMPYRO_PYTHON names, or else this one, can import it.
Switzerland and Italy need CORDON_DATA_DIR.
"""
import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PYTHON = os.environ.get("NUMPYRO_PYTHON", sys.executable)


def cordon(scenario: Path) -> tuple[float, float]:
    """The CPU seconds of the whole process, and the least bulk effective sample size."""
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    with tempfile.TemporaryDirectory() as folder:
        before = used()
        subprocess.run([str(ROOT / "build/bin/cordon"), "run", str(scenario), "--out", folder,
                        "--no-report", "--threads=1", "--set=optimize=null",
                        "--set=uncertainty=null"], check=True, capture_output=True)
        seconds = used() - before
        with open(f"{folder}/fit_values.csv") as values:
            return seconds, min(float(row["ess"]) for row in csv.DictReader(values))


def numpyro(name: str, data: Path) -> tuple[float, float]:
    draws = 1000 if name == "school" else 250  # A thousand of Switzerland's take over four minutes.
    found = json.loads(subprocess.run(
        [PYTHON, str(HERE / "nuts_numpyro.py"), name, str(data), str(draws), "1"],
        check=True, capture_output=True).stdout)
    # So short a chain has not mixed, and is credited with the most that it could give.
    return found["seconds"], found["ess"] if name == "school" else draws


def main() -> None:
    data = Path(os.environ.get("CORDON_DATA_DIR", "."))
    studies = {
        "school": (ROOT / "scenarios/boarding_school_bayes.yaml",
                   ROOT / "scenarios/boarding_school.csv"),
        "switzerland": (HERE / "switzerland.yaml", data / "studies/switzerland/daily.csv"),
        "italy": (ROOT / "scenarios/italy_weekly.yaml", data / "jhu_2021-05-10")}
    has_peer = subprocess.run([PYTHON, "-c", "import numpyro"], capture_output=True).returncode == 0
    print("\n### Posteriors, on one thread\n")
    print("| Study | Tool | CPU seconds | Effective samples | A second | Times NumPyro's |")
    print("| --- | --- | --- | --- | --- | --- |")
    skipped = [] if has_peer else ["NumPyro, which is not installed"]
    for name, (scenario, file) in studies.items():
        if not file.exists():
            skipped.append(f"{name}, for want of its data")
            continue
        found = {"Cordon": cordon(scenario)}
        if has_peer and name != "italy":
            found["NumPyro"] = numpyro(name, file)
        rates = {tool: size / seconds for tool, (seconds, size) in found.items()}
        for tool, (seconds, size) in found.items():
            ratio = f"{rates[tool] / rates['NumPyro']:.3g}" if "NumPyro" in rates else ""
            print(f"| {name.title()} | {tool} | {seconds:.2f} | {size:,.0f} "
                  f"| {rates[tool]:,.0f} | {ratio} |", flush=True)
    if skipped:
        print("\nSkipped: " + "; ".join(skipped) + ".")


if __name__ == "__main__":
    main()
