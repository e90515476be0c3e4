#!/usr/bin/python3
"""The two free-form problems as whole processes, by Cordon and by CasADi with Ipopt.

CasADi takes part if the Python that CASADI_PYTHON names, or else this one, can import it.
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
PYTHON = os.environ.get("CASADI_PYTHON", sys.executable)
ROUNDS = 7
# CasADi's fewest steps in a piece for the same objective, to one part in 10,000.
STEPS = {"flatten_the_curve": 4, "lockdown_budget": 1}


def timed(command: list[str]) -> tuple[float, str]:
    """The CPU seconds of a process on one thread, and what it prints."""
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    done = subprocess.run(command, check=True, capture_output=True, text=True,
                          env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"})
    return used() - before, done.stdout


def cordon(name: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = timed([str(ROOT / "build/bin/cordon"), "run", f"{ROOT}/scenarios/{name}.yaml",
                            "--out", folder, "--no-report", "--threads=1"])
        with open(f"{folder}/results.csv") as results:
            return seconds, float(next(csv.DictReader(results))["objective"])


def casadi(name: str) -> tuple[float, float]:
    seconds, objective = timed([PYTHON, str(HERE / "control_casadi.py"), name, str(STEPS[name])])
    return seconds, float(objective)


def main() -> None:
    tools = {"Cordon": cordon}
    if subprocess.run([PYTHON, "-c", "import casadi"], capture_output=True).returncode == 0:
        tools["CasADi"] = casadi
    print("\n### Policies of 100 pieces, on one thread\n")
    print("| Problem | Tool | Objective | CPU seconds | Times CasADi's speed |")
    print("| --- | --- | --- | --- | --- |")
    for name in STEPS:
        turns = [{tool: solve(name) for tool, solve in tools.items()} for _ in range(ROUNDS)]
        best = {tool: min(turn[tool] for turn in turns) for tool in tools}
        for tool, (seconds, objective) in best.items():
            if abs(objective / best["Cordon"][1] - 1) > 1e-4:
                sys.exit(f"{name}: {tool} finds {objective}, and Cordon {best['Cordon'][1]}.")
            ratio = f"{best['CasADi'][0] / seconds:.1f}" if "CasADi" in best else ""
            print(f"| `{name}` | {tool} | {objective:.6g} | {seconds:.3f} | {ratio} |", flush=True)
    if "CasADi" not in tools:
        print("\nSkipped: CasADi, which is not installed.")


if __name__ == "__main__":
    main()
