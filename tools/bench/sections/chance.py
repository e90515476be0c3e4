"""Stochastic runs beside a scalar C++ loop and GillesPy2."""
from timing import HERE, Bench, installed, measure, print_table, race, script


def run(bench: Bench) -> None:
    loop = "A scalar C++ loop"
    rows: list[list[str]] = []
    for method, work in (("binomial", "10,000 binomial runs"), ("gillespie", "1,000 exact runs")):
        own = {f"Cordon, {name}": bench.run(HERE / f"chance_{method}.yaml",
                                            f"solver.instruction_set={name}")
               for name in bench.instruction_sets()}
        costs = race({loop: bench.baseline("chance_baseline", method)} | own, bench.rounds)
        found = {loop: (costs[loop].seconds, float(costs[loop].result.split()[0]))} | {
            name: (costs[name].seconds, bench.results(command, "infected")[0])
            for name, command in own.items()}
        if method == "gillespie" and installed("gillespy2"):
            seconds, mean = map(float, measure(script("chance_gillespy2.py")).result.split())
            found["GillesPy2, `SSACSolver`"] = seconds, mean
        rows += ([work, tool, f"{seconds:.3f}", f"{costs[loop].seconds / seconds:.2g}",
                  f"{mean:,.0f}"] for tool, (seconds, mean) in found.items())
    print_table("Stochastic runs, on one thread",
                ["Work", "Tool", "CPU seconds", "Times the loop's speed", "Mean number infected"],
                rows, [] if installed("gillespy2") else ["GillesPy2, which is not installed"])
