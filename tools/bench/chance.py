#!/usr/bin/python3
"""Times stochastic runs beside a scalar C++ loop and GillesPy2, and prints a Markdown table.

GillesPy2 takes part if the Python that GILLESPY2_PYTHON names, or else this one, can import it.
"""
import csv
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PYTHON = os.environ.get("GILLESPY2_PYTHON", sys.executable)
ROUNDS = 5


def timed(command: list[str]) -> tuple[float, str]:
    """The CPU seconds of the whole process, and what it printed."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, printed


def baseline(method: str) -> tuple[float, float]:
    seconds, printed = timed([str(ROOT / "build/bench/bench_chance_baseline"), method])
    return seconds, float(printed.split()[0])


def cordon(method: str, instruction_set: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = timed([str(ROOT / "build/bin/cordon"), "run",
                            str(HERE / f"chance_{method}.yaml"), "--out", folder, "--no-report",
                            "--threads=1", f"--set=solver.instruction_set={instruction_set}"])
        with open(f"{folder}/results.csv") as results:
            return seconds, float(next(csv.DictReader(results))["infected"])


def gillespy2() -> tuple[float, float]:
    # It looks for scons on the path.
    path = f"{Path(PYTHON).parent}{os.pathsep}{os.environ['PATH']}"
    seconds, mean = subprocess.run([PYTHON, str(HERE / "chance_gillespy2.py")], check=True,
                                   capture_output=True, env={**os.environ, "PATH": path}
                                   ).stdout.split()
    return float(seconds), float(mean)


def main() -> None:
    version = timed([str(ROOT / "build/bin/cordon"), "--version"])[1]
    sets = ["avx512", "avx2", "portable"]
    sets = sets[next(index for index, name in enumerate(sets) if name in version):]
    has_peer = subprocess.run([PYTHON, "-c", "import gillespy2"],
                              capture_output=True).returncode == 0
    print("\n### Stochastic runs, on one thread\n")
    print("| Work | Tool | CPU seconds | Times the loop's speed | Mean number infected |")
    print("| --- | --- | --- | --- | --- |")
    loop = "A scalar C++ loop"
    for method, work in (("binomial", "10,000 binomial runs"), ("gillespie", "1,000 exact runs")):
        laps = [{loop: baseline(method)} | {f"Cordon, {name}": cordon(method, name)
                                            for name in sets} for _ in range(ROUNDS)]
        best = {tool: min(lap[tool] for lap in laps) for tool in laps[0]}
        if has_peer and method == "gillespie":
            best["GillesPy2, `SSACSolver`"] = min(gillespy2() for _ in range(2))
        for tool, (seconds, mean) in best.items():
            print(f"| {work} | {tool} | {seconds:.3f} | {best[loop][0] / seconds:.2g} "
                  f"| {mean:,.0f} |", flush=True)
    if not has_peer:
        print("\nSkipped: GillesPy2, which is not installed.")


if __name__ == "__main__":
    main()
