"""The two free-form problems as whole processes, by Cordon and by CasADi with Ipopt."""
import sys

from timing import ROOT, Bench, installed, print_table, race, script

# CasADi's fewest steps in a piece for the same objective, to one part in 10,000.
STEPS = {"flatten_the_curve": 4, "lockdown_budget": 1}


def run(bench: Bench) -> None:
    rows = []
    for name, steps in STEPS.items():
        tools = {"Cordon": bench.run(ROOT / f"scenarios/{name}.yaml")}
        if installed("casadi"):
            tools["CasADi"] = script("control_casadi.py", name, steps)
        costs = race(tools, 2 * bench.rounds)
        own = bench.results(tools["Cordon"], "objective")[0]
        for tool, cost in costs.items():
            objective = own if tool == "Cordon" else float(cost.result)
            if abs(objective / own - 1) > 1e-4:
                sys.exit(f"{name}: {tool} finds {objective}, and Cordon {own}.")
            ratio = f"{costs['CasADi'].seconds / cost.seconds:.1f}" if "CasADi" in costs else ""
            rows.append([f"`{name}`", tool, f"{objective:.6g}", f"{cost.seconds:.3f}", ratio])
    print_table("Policies of 100 pieces, on one thread",
                ["Problem", "Tool", "Objective", "CPU seconds", "Times CasADi's speed"], rows,
                [] if installed("casadi") else ["CasADi, which is not installed"])
