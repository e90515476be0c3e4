"""Fifty regions with a trigger each, on invented numbers, beside SciPy."""
import json
import math
import random
import shutil
from pathlib import Path

from tables import write_table
from timing import HERE, Bench, print_table, race, script


def write_triggered(folder: Path, count: int = 50) -> None:
    """People spend 5% of their time in other regions, by a gravity law."""
    draw = random.Random(1)
    names = [f"r{index}" for index in range(count)]
    people = [round(draw.lognormvariate(11.5, 0.8)) for _ in names]
    places = [(draw.random(), draw.random()) for _ in names]
    goes = []
    for home in range(count):
        pulls = [0 if away == home else people[away] / (0.05 + math.dist(places[home], place)) ** 2
                 for away, place in enumerate(places)]
        goes.append([0.05 * pull / sum(pulls) or 0.95 for pull in pulls])
    write_table(folder / "regions.csv", ["region", "N", "seed"],
                zip(names, people, [10] + [0] * (count - 1)))
    for name, matrix in (("goes", goes), ("comes", [list(column) for column in zip(*goes)])):
        write_table(folder / f"{name}.csv", ["region", *names],
                    ([label, *row] for label, row in zip(names, matrix)))
    shutil.copy(HERE / "regions.yaml", folder)

    table = {"file": "regions.csv"}
    (folder / "long_hand.yaml").write_text(json.dumps({
        "cordon": 1,
        "model": {
            "plugin": "compartments", "groups": table,
            "contacts": {"goes": "goes.csv", "comes": "comes.csv"},
            "parameters": {"N": table, "seed": table, "beta": 0.5},
            "controls": {f"lock_{name}": {} for name in names},
            "initial": {"S": "N - I", "E": 0, "I": "seed", "R": 0},
            "flows": {"S -> E": "beta * S * goes((1 - lock) * comes(I) / comes(N))",
                      "E -> I": "E / 3", "I -> R": "I / 5"},
            "outputs": {"prevalence": "I / N",
                        "lock": {name: f"lock_{name}" for name in names}}},
        "policies": {name: {"plugin": "trigger", "control": f"lock_{name}", "level": 0.75,
                            "watch": f"prevalence.{name}", "start_above": 0.01, "stop_below": 0.002}
                     for name in names},
        "horizon": 365, "metrics": {"infected": "final(R)"}}))


def run(bench: Bench) -> None:
    write_triggered(bench.folder)
    forms = {"Cordon, with `each`": bench.run(bench.folder / "regions.yaml"),
             "Cordon, 50 policies": bench.run(bench.folder / "long_hand.yaml")}
    costs = race(forms | {"SciPy": script("regions_scipy.py", bench.folder)}, bench.rounds)
    peer = costs["SciPy"]
    solving, expected = map(float, peer.result.split())
    rows = [[name, f"{costs[name].seconds:.3f}", f"{costs[name].megabytes:.0f}",
             f"{peer.seconds / costs[name].seconds:.1f}", f"{solving / costs[name].seconds:.1f}",
             f"{abs(bench.results(command, 'infected')[0] / expected - 1):.0e}"]
            for name, command in forms.items()]
    print_table("Regions with a trigger each",
                ["Tool", "CPU seconds", "Peak memory, MB", "Times SciPy's speed",
                 "Against its solving alone", "Relative difference"],
                [*rows, ["SciPy", f"{peer.seconds:.3f}", f"{peer.megabytes:.0f}", "1", "", ""]])
