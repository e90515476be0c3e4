"""Studies that ship with Cordon, as whole processes."""
from timing import HERE, ROOT, Bench, print_table, race


def run(bench: Bench) -> None:
    papers = ROOT / "scenarios/papers"
    costs = race({
        "One simulation with its report":
            bench.run(ROOT / "scenarios/lockdown.yaml", "optimize=null", "policy.severity=0.42",
                      "policy.length=141", report=True),
        "One three-level optimisation": bench.run(papers / "chaigneau_three_levels.yaml",
                                                  "cases=null", "model.alpha_continue=1000"),
        "The whole Toulouse study": bench.run(papers / "toulouse_choices.yaml"),
        "40,000 Toulouse runs of 600 days": bench.run(HERE / "toulouse.yaml"),
        "The same runs in a scalar C++ loop": bench.baseline("toulouse_loop", 40_000)},
        bench.rounds)
    print_table("Whole studies", ["Work", "CPU seconds"],
                ([name, f"{cost.seconds:.3f}"] for name, cost in costs.items()))
