#!/usr/bin/python3
"""CPU time of a particle filter in Cordon and in vectorised NumPy, as a Markdown table.

Both filter 100 daily Poisson counts of an SIR epidemic among a million people, in binomial steps of
a quarter of a day. NumPy's time is that of its filters alone. Cordon's is that of a whole process,
which also reads the scenario, and makes and writes each filter's predictive bands.
"""
import csv
import math
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent.parent
PEOPLE, FIRST, BETA, GAMMA, REPORTED = 1_000_000, 100, 0.25, 0.1, 0.01
DAYS, STEPS = 100, 4
SIZES = ((20_000, 1), (1000, 20))  # Particles, and filters.

SCENARIO = f"""cordon: 1
data: [{{file: counts.csv, readings: [ill]}}]
model:
  plugin: compartments
  parameters: {{beta: {BETA}, gamma: {GAMMA}}}
  initial: {{S: {PEOPLE - FIRST}, I: {FIRST}, R: 0}}
  flows:
    S -> I: beta * S * I / {PEOPLE}
    I -> R: gamma * I
horizon: {DAYS}
solver: {{method: binomial, step: {1 / STEPS}}}
uncertainty: {{samples: 1}}
calibrate:
  fit: {{{REPORTED} * I: ill}}
  likelihood: poisson
"""


def one_day(random: np.random.Generator, susceptible: np.ndarray, ill: np.ndarray) -> None:
    for _ in range(STEPS):
        infected = random.binomial(susceptible, -np.expm1(-BETA / PEOPLE / STEPS * ill))
        recovered = random.binomial(ill, -math.expm1(-GAMMA / STEPS))
        susceptible -= infected
        ill += infected - recovered


def simulated_counts() -> list[int]:
    random = np.random.default_rng(0)
    susceptible, ill = np.array([PEOPLE - FIRST]), np.array([FIRST])
    counts = []
    for _ in range(DAYS):
        one_day(random, susceptible, ill)
        counts.append(int(random.poisson(REPORTED * ill[0])))
    return counts


def numpy_filter(counts: list[int], particles: int, seed: int) -> float:
    """As Cordon's does, it resamples systematically when half the effective particles are lost."""
    random = np.random.default_rng(seed)
    susceptible, ill = np.full(particles, PEOPLE - FIRST), np.full(particles, FIRST)
    logs = np.zeros(particles)
    before = since = 0.0
    for count in counts:
        one_day(random, susceptible, ill)
        mean = REPORTED * ill
        logs += count * np.log(mean) - mean - math.lgamma(count + 1)
        weights = np.exp(logs - logs.max())
        since = logs.max() + math.log(weights.mean())
        weights /= weights.sum()
        if 1 / np.square(weights).sum() < particles / 2:
            places = (random.random() + np.arange(particles)) / particles
            parents = np.searchsorted(np.cumsum(weights), places).clip(max=particles - 1)
            susceptible, ill = susceptible[parents], ill[parents]
            before, since, logs = before + since, 0.0, np.zeros(particles)
    return before + since


def numpy_filters(counts: list[int], particles: int, filters: int) -> tuple[float, list[float]]:
    started = time.process_time()
    found = [numpy_filter(counts, particles, seed) for seed in range(1, filters + 1)]
    return time.process_time() - started, found


def cordon_filters(counts: list[int], particles: int, filters: int) -> tuple[float, list[float]]:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = "".join(f"{day},{count}\n" for day, count in enumerate(counts, 1))
        (folder / "counts.csv").write_text("day,ill\n" + rows)
        (folder / "filter.yaml").write_text(SCENARIO)
        before = used()
        subprocess.run([str(ROOT / "build/bin/cordon"), "run", "filter.yaml", "--out", "out",
                        "--no-report", "--threads=1", f"--set=calibrate.particles={particles}",
                        f"--set=sweep={{seed: {list(range(1, filters + 1))}}}"],
                       cwd=folder, check=True, capture_output=True)
        seconds = used() - before
        with open(folder / "out/results.csv") as results:
            return seconds, [float(row["log_likelihood"]) for row in csv.DictReader(results)]


def main() -> None:
    counts = simulated_counts()
    print("\n### A particle filter, on one thread\n")
    print("| Filters | Tool | CPU seconds | Times NumPy's speed | Mean log-likelihood |")
    print("| --- | --- | --- | --- | --- |")
    for size in SIZES:
        turns = [(cordon_filters(counts, *size), numpy_filters(counts, *size)) for _ in range(3)]
        found = {"Cordon": min(turn[0] for turn in turns), "NumPy": min(turn[1] for turn in turns)}
        for tool, (seconds, logs) in found.items():
            print(f"| {size[1]} of {size[0]:,} particles | {tool} | {seconds:.3f} "
                  f"| {found['NumPy'][0] / seconds:.1f} | {np.mean(logs):.2f} |", flush=True)


if __name__ == "__main__":
    main()
