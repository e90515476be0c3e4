"""Each kind of study at a usual size and at ten times that, as a whole process with its report.

A kind writes its invented inputs for a size, and gives a scenario as a tree.
"""
import datetime
import json
import math
import random
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from tables import write_by_age, write_table
from timing import ROOT, Bench, measure, print_table, race

Tree = dict[str, Any]
SCENARIOS = ROOT / "scenarios"
SIR = {"plugin": "compartments", "parameters": {"beta": 0.4, "gamma": 0.2},
       "initial": {"S": 9990, "I": 10, "R": 0},
       "flows": {"S -> I": "beta * (1 - mitigation) * S * I / 10000", "I -> R": "gamma * I",
                 "R -> S": "R / 100"}}
LOCKDOWN = {"model": "sird_icu", "horizon": 300, "metrics": ["deaths", "production_loss"],
            "policy": {"plugin": "lockdown", "start": 40, "severity": 0.5, "length": 90}}
CORI = {"plugin": "cori", "serial_interval": {"mean": 5, "sd": 2}}


def date(day: int) -> datetime.date:
    return datetime.date(1850, 1, 1) + datetime.timedelta(day)


def counts(folder: Path, days: int, regions: int = 1) -> Tree:
    """A wave every 250 days, so that a longer series has more waves."""
    draw = random.Random(1)

    def row(region: int, day: int) -> list[object]:
        mean = 5 + 200 * math.exp(3 * (math.cos(2 * math.pi * (day / 250 - 0.5)) - 1))
        count = max(0, round(draw.gauss(mean, math.sqrt(mean))))
        return [f"r{region}", date(day), count, round(mean / 3), -round(mean / 4)]

    write_table(folder / "counts.csv", ["region", "date", "new_cases", "stringency", "mobility"],
                (row(region, day) for region in range(regions) for day in range(days)))
    return {"data": [{"file": "counts.csv"}]}


def on_days(model: Tree, folder: Path, days: int) -> Tree:
    return counts(folder, days) | {"model": model}


def on_regions(model: Tree, folder: Path, regions: int) -> Tree:
    return counts(folder, 200, regions) | {"model": model}


def named_regions(folder: Path, regions: int) -> Tree:
    return counts(folder, 20, regions) | {"regions": [f"r{region}" for region in range(regions)],
                                          "model": CORI}


def weekly_counts(folder: Path, weeks: int) -> Tree:
    write_table(folder / "weeks.csv", ["date", "new_cases"],
                ([date(7 * week), 100 + week % 30] for week in range(weeks)))
    return {"data": [{"file": "weeks.csv", "weekly": "ending"}], "model": CORI}


def line_list(folder: Path, cases: int) -> Tree:
    draw = random.Random(1)
    write_table(folder / "cases.csv", ["id", "district", "onset"],
                ([case, f"d{draw.randrange(10)}", date(draw.randrange(300))]
                 for case in range(cases)))
    return {"data": [{"file": "cases.csv", "columns": {"date": "onset"}, "duplicates": "count"}],
            "model": CORI}


def fit(changes: Tree, folder: Path, days: int) -> Tree:
    draw = random.Random(1)
    susceptible, ill, rows = 9990.0, 10.0, []
    for day in range(1, days + 1):
        for _ in range(10):
            infections = 0.4 * susceptible * ill / 10000
            susceptible += ((10000 - susceptible - ill) / 100 - infections) / 10
            ill += (infections - 0.2 * ill) / 10
        rows.append([day, max(0, round(draw.gauss(ill / 10, math.sqrt(ill / 10))))])
    write_table(folder / "ill.csv", ["day", "ill"], rows)
    vary = {f"model.parameters.{name}": {"min": 0.1, "max": 0.6} for name in ("beta", "gamma")}
    return {"data": [{"file": "ill.csv", "readings": ["ill"]}], "model": SIR, "horizon": days,
            "calibrate": {"fit": {"I / 10": "ill"}, "likelihood": "poisson", "vary": vary,
                          **changes}}


def particle_filter(folder: Path, days: int) -> Tree:
    study = fit({"particles": 1000}, folder, days)
    del study["calibrate"]["vary"]
    return study | {"solver": {"method": "binomial", "step": 0.25}, "uncertainty": {"samples": 1}}


def switching(_: Path, days: int) -> Tree:
    return {"model": SIR, "horizon": days, "metrics": {"peak": "max(I)"},
            "policy": {"plugin": "trigger", "start_above": 150, "stop_below": 100, "level": 0.7}}


def schedule(_: Path, steps: int) -> Tree:
    levels = [{"day": day, "level": day % 7 / 20} for day in range(steps)]
    return {"model": SIR, "horizon": steps, "metrics": {"peak": "max(I)"},
            "policy": {"plugin": "schedule", "steps": levels}}


def cases(_: Path, count: int) -> Tree:
    return LOCKDOWN | {"cases": [{"name": f"c{case}", "model.r0": 2 + case / count}
                                 for case in range(count)]}


def sweep(_: Path, rows: int) -> Tree:
    return LOCKDOWN | {"sweep": {"policy.severity": {"from": 0, "to": 1, "count": rows // 100},
                                 "policy.start": {"from": 0, "to": 80, "count": 100}}}


def trajectories(folder: Path, rows: int) -> Tree:
    return sweep(folder, rows) | {"output": {"trajectory": True}}


def draws(_: Path, samples: int) -> Tree:
    return LOCKDOWN | {"uncertainty": {"samples": samples,
                                       "draw": {"model.r0": {"uniform": [2, 4]}}}}


def replicates(_: Path, samples: int) -> Tree:
    return {"model": SIR, "horizon": 100, "metrics": {"peak": "max(I)"},
            "solver": {"method": "binomial", "step": 0.25}, "uncertainty": {"samples": samples}}


def shipped(name: str, path: str, _: Path, size: int) -> Tree:
    block, key = path.split(".")
    # A search would hide the cost of the posterior before it.
    return {"extends": str(SCENARIOS / f"{name}.yaml"), block: {key: size}} | (
        {"optimize": None} if block == "calibrate" else {})


def by_age(folder: Path, regions: int) -> Tree:
    write_by_age(folder, regions)
    return {"extends": "regions_by_age.yaml"}


def apart(folder: Path, regions: int) -> Tree:
    write_table(folder / "regions.csv", ["region", "r0"],
                ([f"r{region}", 1.5 + region / regions] for region in range(regions)))
    return {"model": SIR | {"dimensions": {"region": {"file": "regions.csv"}},
                            "parameters": {"r0": {"file": "regions.csv"}, "gamma": 0.2},
                            "controls": {"lock": {"by": "region"}},
                            "flows": {"S -> I": "r0 * gamma * (1 - lock) * S * I / 10000",
                                      "I -> R": "gamma * I"}},
            "horizon": 200, "metrics": {"infected": "final(R)"}}


def triggers(folder: Path, regions: int) -> Tree:
    return apart(folder, regions) | {"policy": {
        "plugin": "trigger", "each": "region", "control": "lock", "watch": "I", "start_above": 200,
        "stop_below": 20, "level": 0.7}}


def peaks(folder: Path, regions: int) -> Tree:
    return apart(folder, regions) | {"metrics": {"peak": {"expression": "max(I)", "by": "region"}}}


def analysis(settings: Tree, folder: Path, rows: int) -> Tree:
    """Every row is on the front of cost and effect, which is the worst case."""
    draw = random.Random(1)
    shares = (draw.random() for _ in range(rows))
    write_table(folder / "rows.csv", ["case", "kind", "cost", "effect", "harm"],
                ([f"c{row}", f"k{row // 10}", share ** 2, share, draw.random()]
                 for row, share in enumerate(shares)))
    return {"model": "sird_icu", "analyses": {"found": {"from": {"file": "rows.csv"}} | settings}}


def strategies(folder: Path, count: int) -> Tree:
    study = cases(folder, count) | draws(folder, 256)
    for case in study["cases"]:
        case["policy.severity"] = case.pop("model.r0") - 2
    worth = {"cost": "production_loss", "effect": "-deaths", "willingness_to_pay": 100}
    return study | {"analyses": {name: {"plugin": name} | worth
                                 for name in ("decide", "information")}}


class Kind(NamedTuple):
    unit: str
    size: int
    write: Callable[[Path, int], Tree]


def days_of(plugin: str, **settings: Any) -> Kind:
    return Kind("days of data", 5000, partial(on_days, {"plugin": plugin} | settings))


def rows_of(plugin: str, **settings: Any) -> Kind:
    return Kind("rows", 10_000, partial(analysis, {"plugin": plugin} | settings))


KINDS = {
    "growth_curve": days_of("growth_curve", series="new_cases"),
    "growth_curve_waves": Kind("days of data", 500, partial(
        on_days, {"plugin": "growth_curve", "series": "new_cases"})),
    "waves": days_of("waves", series="new_cases"),
    "exponential_growth": days_of("exponential_growth"),
    "policy_dates": days_of("policy_dates", series="stringency"),
    "mobility_cost": days_of("mobility_cost", mobility="mobility", deaths="new_cases",
                             population=1e6),
    "cori": Kind("days of data", 5000, partial(on_days, CORI)),
    "seir_r": days_of("seir_r"),
    "regions_in_a_file": Kind("regions", 200, partial(on_regions, CORI)),
    "named_regions": Kind("regions", 500, named_regions),
    "weekly_counts": Kind("weeks", 1000, weekly_counts),
    "line_list": Kind("cases", 50_000, line_list),
    "fit": Kind("days of data", 300, partial(fit, {})),
    "posterior": Kind("days of data", 100, partial(fit, {"method": "bayes"})),
    "posterior_draws": Kind("draws", 10_000, partial(shipped, "boarding_school_bayes",
                                                     "calibrate.draws")),
    "particle_filter": Kind("days of data", 100, particle_filter),
    "horizon": Kind("days", 5000, switching),
    "schedule": Kind("steps", 1000, schedule),
    "cases": Kind("cases", 1000, cases),
    "sweep": Kind("rows", 10_000, sweep),
    "trajectories": Kind("rows", 200, trajectories),
    "uncertainty": Kind("samples", 2000, draws),
    "replicates": Kind("samples", 1000, replicates),
    "front": Kind("points", 100, partial(shipped, "front", "optimize.points")),
    "free_form": Kind("pieces", 50, partial(shipped, "flatten_the_curve", "policy.pieces")),
    "regions_by_age": Kind("regions", 400, by_age),
    "triggers": Kind("regions", 50, triggers),
    "peaks": Kind("regions", 200, peaks),
    "pareto": rows_of("pareto", minimize=["cost", "harm"], maximize="effect"),
    "icer": rows_of("icer", cost="cost", effect="effect"),
    "choose": rows_of("choose", minimize="cost", within="kind", limits={"harm": ["q25", "q50"]}),
    "rank": rows_of("rank", minimize=["cost", "harm"]),
    "correlate": rows_of("correlate", x="cost", y="harm"),
    "summarize": rows_of("summarize", by="kind", columns={"middle": "median(cost)"}),
    "join": rows_of("join", on="case", suffix="_too", **{"with": {"file": "rows.csv"}}),
    "decisions": Kind("samples", 2000, partial(shipped, "sick_sicker_uncertain",
                                               "uncertainty.samples")),
    "strategies": Kind("strategies", 10, strategies),
}


def write_study(bench: Bench, name: str, size: int) -> Path:
    folder = bench.folder / f"{name}_{size}"
    folder.mkdir(exist_ok=True)
    scenario = folder / "study.yaml"
    scenario.write_text(json.dumps({"cordon": 1} | KINDS[name].write(folder, size)))
    return scenario


def run(bench: Bench) -> None:
    rows = []
    for name in bench.chosen(KINDS):
        unit, size, _ = KINDS[name]
        small, tenfold = (bench.run(write_study(bench, name, count), report=True)
                          for count in (size, 10 * size))
        usual, large = race({name: small}, bench.rounds)[name], measure(tenfold)
        rows.append([f"`{name}`", f"{size:,} {unit}", f"{usual.seconds:.3f}",
                     f"{large.seconds:.3f}", f"{large.seconds / usual.seconds:.1f}",
                     f"{large.megabytes:.0f}"])
    print_table("Ten times the size", ["Study", "Usual size", "CPU seconds", "At ten times",
                                       "Ratio", "Its peak memory, MB"], rows)
