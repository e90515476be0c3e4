#!/usr/bin/python3
"""Times Cordon beside hand-written baselines and other tools, and prints Markdown tables.

Contestants take turns, and each one's best time counts, so the ratios hold on a busy machine.
Run it through tools/benchmark, which builds what it needs.
"""
import argparse
import array
import csv
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
CORDON = str(ROOT / "build/bin/cordon")
ODEINT = str(ROOT / "build/bench/bench_ladder_odeint")
PEER_GRID = 12
CHECK_GRID = 100

Command = list[str]


@dataclass
class Cost:
    seconds: float
    megabytes: float


def measure(command: Command) -> Cost:
    with tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        subprocess.run(["/usr/bin/time", "-f", "%M", "-o", peak.name, *command], check=True,
                       stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        return Cost(time.perf_counter() - start, int(peak.read()) / 1024)


def race(commands: dict[str, Command], rounds: int) -> dict[str, Cost]:
    laps = [{name: measure(command) for name, command in commands.items()} for _ in range(rounds)]
    return {name: min((lap[name] for lap in laps), key=lambda cost: cost.seconds)
            for name in commands}


def print_table(title: str, rows: list[list[str]]) -> None:
    print(f"\n### {title}\n")
    for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]:
        print("| " + " | ".join(row) + " |", flush=True)


def worst_error(values: list[float], reference: list[float]) -> str:
    errors = [abs(a / b - 1) for a, b in zip(values, reference, strict=True)]
    wrong = sum(error > 1e-6 for error in errors)
    return f"{max(errors):.0e}" + (f" (over 1e-6 in {wrong} of {len(errors):,})" if wrong else "")


class Bench:
    def __init__(self, folder: Path, grid: int, rounds: int) -> None:
        self.folder = folder
        self.grid = grid
        self.rounds = rounds

    def cordon(self, scenario: Path, *changes: str, threads: int = 1) -> Command:
        return [CORDON, "run", str(scenario), "--out", str(self.folder / "out"), "--quiet",
                f"--threads={threads}", "--no-report", *(f"--set={change}" for change in changes)]

    def ladder(self, count: int, *changes: str, file: str = "ladder.yaml",
               threads: int = 1) -> Command:
        counts = [f"sweep.policy.levels.{level}.count={count}" for level in (0, 1)]
        return self.cordon(HERE / file, *counts, *changes, threads=threads)

    def deaths(self, command: Command) -> list[float]:
        subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
        with (self.folder / "out/results.csv").open() as results:
            return [float(row["deaths"]) for row in csv.DictReader(results)]

    def odeint_deaths(self, count: int, rtol: str) -> list[float]:
        file = self.folder / "deaths.bin"
        subprocess.run([ODEINT, str(count), rtol, str(file)], check=True, capture_output=True)
        return list(array.array("d", file.read_bytes()))

    def peers(self) -> dict[str, Command]:
        found = {}
        if importlib.util.find_spec("scipy"):
            found["SciPy solve_ivp (DOP853)"] = [sys.executable, str(HERE / "ladder_scipy.py")]
        if shutil.which("Rscript") and subprocess.run(
                ["Rscript", "-e", "library(deSolve)"], capture_output=True).returncode == 0:
            found["R deSolve (lsodar)"] = ["Rscript", str(HERE / "ladder_desolve.R")]
        return found

    def ladder_table(self) -> None:
        version = subprocess.run([CORDON, "--version"], capture_output=True, text=True).stdout
        sets = ["avx512", "avx2", "portable"]
        sets = sets[next(index for index, name in enumerate(sets) if name in version):]
        variants = {f"Cordon, {name}": (f"solver.instruction_set={name}", "ladder.yaml")
                    for name in sets}
        variants["Cordon, Dormand-Prince 5"] = ("solver.method=dopri5", "ladder.yaml")
        variants["Cordon, model in YAML"] = ("seed=1", "ladder_compartments.yaml")
        baseline = "Boost.Odeint, by hand"
        costs = race({baseline: [ODEINT, str(self.grid)]} | {
            name: self.ladder(self.grid, change, file=file)
            for name, (change, file) in variants.items()}, self.rounds)
        each = {name: cost.seconds / self.grid ** 2 for name, cost in costs.items()}

        reference = self.odeint_deaths(CHECK_GRID, "1e-13")
        errors = {baseline: worst_error(self.odeint_deaths(CHECK_GRID, "1e-8"), reference)}
        for name, (change, file) in variants.items():
            errors[name] = worst_error(self.deaths(self.ladder(CHECK_GRID, change, file=file)),
                                       reference)
        for name, command in self.peers().items():
            seconds, *values = map(float, subprocess.run(
                [*command, str(PEER_GRID)], check=True, capture_output=True).stdout.split())
            each[name] = seconds / len(values)
            errors[name] = worst_error(values, self.odeint_deaths(PEER_GRID, "1e-13"))
        print_table(f"A ladder over {self.grid} x {self.grid} levels, on one thread", [
            ["Tool", "Microseconds a run", "Times Odeint's speed", "Worst relative error"],
            *([name, f"{1e6 * seconds:,.2f}", f"{each[baseline] / seconds:.2g}", errors[name]]
              for name, seconds in each.items())])

    def scale_table(self) -> None:
        counts = [round(self.grid * share ** 0.5) for share in (1 / 3, 1, 10)]
        costs = race({str(count): self.ladder(count) for count in counts}, 1)
        print_table("Longer sweeps, on one thread", [
            ["Rows", "Seconds", "Microseconds a row", "Peak memory, MB"],
            *([f"{count ** 2:,}", f"{cost.seconds:.2f}", f"{1e6 * cost.seconds / count ** 2:.2f}",
               f"{cost.megabytes:.0f}"] for count, cost in zip(counts, costs.values()))])

    def other_table(self) -> None:
        three = ("cases=null", "model.alpha_continue=1000")
        single = self.cordon(ROOT / "scenarios/lockdown.yaml", "optimize=null",
                             "policy.severity=0.42", "policy.length=141")
        single.remove("--no-report")
        long = race({
            "one": self.ladder(self.grid), "two": self.ladder(self.grid, threads=2),
            "loop": [str(ROOT / "build/bench/bench_toulouse_loop"), "40000"],
            "city": self.cordon(HERE / "toulouse.yaml")}, self.rounds)
        short = race({
            "single": single,
            "search": self.cordon(ROOT / "scenarios/papers/chaigneau_three_levels.yaml", *three),
            "study": self.cordon(ROOT / "scenarios/papers/toulouse_choices.yaml", threads=2)}, 5)
        print_table("Other work, whole process", [
            ["Work", "Result"],
            ["The ladder on two threads",
             f"{long['one'].seconds / long['two'].seconds:.2f} times one thread"],
            ["40,000 Toulouse runs of 600 days, on one thread",
             f"{long['loop'].seconds / long['city'].seconds:.1f} times a scalar C++ loop"],
            ["The whole Toulouse study, on two threads", f"{short['study'].seconds:.2f} s"],
            ["One three-level optimisation, on one thread", f"{short['search'].seconds:.2f} s"],
            ["One simulation with its report", f"{1000 * short['single'].seconds:.0f} ms"]])

    def samples_table(self) -> None:
        """The metric adds the samples up, so that both runs write the same amount."""
        days = range(1, 121)
        models = {"SEIR in YAML": ("rho * C", ()),
                  "`sird_icu`": ("D", ("model=sird_icu", "sweep={model.r0: "
                                       "{from: 1.5, to: 4, count: 300000}}"))}
        rows = [["Model", "Plain run, microseconds", "With 120 samples", "Ratio"]]
        for name, (signal, changes) in models.items():
            metrics = {"plain": f"final({signal})",
                       "sampled": " + ".join(f"at({signal}, {day})" for day in days)}
            costs = race({kind: self.cordon(HERE / "samples.yaml", *changes,
                                            f"metrics={{cases: '{metric}'}}")
                          for kind, metric in metrics.items()}, self.rounds)
            plain, sampled = (1e6 * costs[kind].seconds / 300_000 for kind in metrics)
            rows.append([name, f"{plain:.2f}", f"{sampled:.2f}", f"{sampled / plain:.2f}"])
        print_table("Observing every day of 120, on one thread", rows)

    def projection_table(self) -> None:
        """A merge does all that a run does in series, and formats the numbers too."""
        rows = [["Output", "Serial share", "Projected speed-up on 1,000 cores"]]
        front = ("output.results=false",
                 "analyses.front={plugin: pareto, minimize: [deaths, policy.levels.0]}")
        for name, changes in (("Every row", ()), ("The front only", front)):
            whole = measure([*self.ladder(self.grid, *changes), "--shard=1/1"]).seconds
            merge = [CORDON, "merge", str(self.folder / "out"), "--no-report", "--threads=1",
                     "--out", str(self.folder / "merged")]
            share = race({"merge": merge}, self.rounds)["merge"].seconds / whole
            rows.append([name, f"{100 * share:.1f}%", f"{1 / (share + (1 - share) / 1000):.0f}"])
        print_table("A projection by Amdahl's law, not a measurement", rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grid", type=int, default=1000, help="levels on each axis of the ladder")
    parser.add_argument("--rounds", type=int, default=3, help="turns for each contestant")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), options.grid, options.rounds)
        bench.ladder_table()
        bench.other_table()
        bench.samples_table()
        bench.scale_table()
        bench.projection_table()
    subprocess.run([sys.executable, "-B", str(HERE / "regions.py"), f"--rounds={options.rounds}"],
                   check=True)
    subprocess.run([sys.executable, "-B", str(HERE / "bindings.py")], check=True, env={
        **os.environ, "PYTHONPATH": str(ROOT / "tools/python"),
        "PATH": f"{ROOT}/build/bin:{os.environ['PATH']}"})
    subprocess.run([sys.executable, str(HERE / "posteriors.py")], check=True)
    subprocess.run([sys.executable, str(HERE / "filter.py")], check=True)
    subprocess.run([sys.executable, str(HERE / "chance.py")], check=True)
    subprocess.run([sys.executable, str(HERE / "control.py")], check=True)
    data = Path(os.environ.get("CORDON_DATA_DIR", "."))
    if (data / "owid_2020-07-06").is_dir() and importlib.util.find_spec("pandas"):
        print("\n### Reading data\n", flush=True)
        subprocess.run([sys.executable, str(HERE / "data.py"), str(data), CORDON], check=True)


if __name__ == "__main__":
    main()
