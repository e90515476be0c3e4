"""A particle filter in Cordon and in vectorised NumPy.

Both filter 100 daily Poisson counts of an SIR epidemic among a million people, in binomial steps of
a quarter of a day. NumPy's time is that of its filters alone. Cordon's is that of a whole process,
which also reads the scenario, and makes and writes each filter's predictive bands.
"""
import math
from functools import partial

import numpy as np
from tables import write_table
from timing import Bench, print_table, race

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


def numpy_filters(counts: list[int], particles: int, filters: int) -> list[float]:
    return [numpy_filter(counts, particles, seed) for seed in range(1, filters + 1)]


def run(bench: Bench) -> None:
    counts, scenario = simulated_counts(), bench.folder / "filter.yaml"
    write_table(bench.folder / "counts.csv", ["day", "ill"], enumerate(counts, 1))
    scenario.write_text(SCENARIO)
    rows: list[list[str]] = []
    for particles, filters in SIZES:
        own = bench.run(scenario, f"calibrate.particles={particles}",
                        f"sweep={{seed: {list(range(1, filters + 1))}}}")
        costs = race({"Cordon": own, "NumPy": partial(numpy_filters, counts, particles, filters)},
                     bench.rounds)
        logs = {"Cordon": bench.results(own, "log_likelihood"), "NumPy": costs["NumPy"].result}
        rows += ([f"{filters} of {particles:,} particles", tool, f"{cost.seconds:.3f}",
                  f"{costs['NumPy'].seconds / cost.seconds:.1f}", f"{np.mean(logs[tool]):.2f}"]
                 for tool, cost in costs.items())
    print_table("A particle filter, on one thread",
                ["Filters", "Tool", "CPU seconds", "Times NumPy's speed", "Mean log-likelihood"],
                rows)
