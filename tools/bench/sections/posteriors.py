"""Effective samples a CPU second, of `method: bayes` and of NumPyro's NUTS."""
import json
from pathlib import Path

from timing import HERE, ROOT, Bench, column, installed, measure, print_table, script


def cordon(bench: Bench, scenario: Path) -> tuple[float, float]:
    """The CPU seconds of the whole process, and the least bulk effective sample size."""
    cost = measure(bench.run(scenario, "optimize=null", "uncertainty=null"))
    return cost.seconds, min(column(bench.out / "fit_values.csv", "ess"))


def numpyro(name: str, data: Path) -> tuple[float, float]:
    draws = 1000 if name == "school" else 250  # A thousand of Switzerland's take over four minutes.
    found = json.loads(measure(script("nuts_numpyro.py", name, data, draws, 1)).result)
    # So short a chain has not mixed, and is credited with the most that it could give.
    return found["seconds"], found["ess"] if name == "school" else draws


def run(bench: Bench) -> None:
    studies = {
        "school": (ROOT / "scenarios/boarding_school_bayes.yaml",
                   ROOT / "scenarios/boarding_school.csv"),
        "switzerland": (HERE / "switzerland.yaml", bench.data / "studies/switzerland/daily.csv"),
        "italy": (ROOT / "scenarios/italy_weekly.yaml", bench.data / "jhu_2021-05-10")}
    rows = []
    skipped = [] if installed("numpyro") else ["NumPyro, which is not installed"]
    for name in bench.chosen(studies):
        scenario, file = studies[name]
        if not file.exists():
            skipped.append(f"{name.title()}, whose data are not in `CORDON_DATA_DIR`")
            continue
        found = {"Cordon": cordon(bench, scenario)}
        if installed("numpyro") and name != "italy":
            found["NumPyro"] = numpyro(name, file)
        rates = {tool: size / seconds for tool, (seconds, size) in found.items()}
        for tool, (seconds, size) in found.items():
            ratio = f"{rates[tool] / rates['NumPyro']:.3g}" if "NumPyro" in rates else ""
            rows.append([name.title(), tool, f"{seconds:.2f}", f"{size:,.0f}",
                         f"{rates[tool]:,.0f}", ratio])
    print_table("Posteriors, on one thread", ["Study", "Tool", "CPU seconds", "Effective samples",
                                              "A second", "Times NumPyro's"], rows, skipped)
