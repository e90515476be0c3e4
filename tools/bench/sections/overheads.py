"""What a seasonal cosine, or a look at every day, adds to a plain run."""
from timing import HERE, Bench, print_table, race

RUNS = 100_000


def run(bench: Bench) -> None:
    seasonal = bench.run(HERE / "seasonal.yaml", "output.trajectory=false",
                         "sweep.model.parameters.beta.count=1000",
                         f"sweep.model.parameters.peak.count={RUNS // 1000}")
    # The plain run still reads the swept peak, in a term that is constant in each run.
    plain = "--set=model.flows.S -> E=beta * (1 + swing * (peak - 180) / 3600) * S * I / N"
    pairs = {"A seasonal `cos`, in an SEIR model in YAML": ([*seasonal, plain], seasonal)}

    # The metric adds the samples up, so that both runs write the same amount.
    models = {"an SEIR model in YAML": ("rho * C", [f"sweep.model.parameters.beta.count={RUNS}"]),
              "`sird_icu`": ("D", ["model=sird_icu",
                                   f"sweep={{model.r0: {{from: 1.5, to: 4, count: {RUNS}}}}}"])}
    for name, (signal, changes) in models.items():
        command = bench.run(HERE / "samples.yaml", *changes)
        daily = " + ".join(f"at({signal}, {day})" for day in range(1, 121))
        pairs[f"A sample on each of 120 days, in {name}"] = (
            [*command, f"--set=metrics={{cases: 'final({signal})'}}"],
            [*command, f"--set=metrics={{cases: '{daily}'}}"])

    rows = []
    for name, commands in pairs.items():
        before, after = (1e6 * cost.seconds / RUNS
                         for cost in race(dict(enumerate(commands)), bench.rounds).values())
        rows.append([name, f"{before:.2f}", f"{after:.2f}", f"{after / before:.2f}"])
    print_table("Seasons and daily samples",
                ["Added", "Plain run, microseconds", "With it", "Ratio"], rows)
