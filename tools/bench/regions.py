"""Times models of many regions beside SciPy, on invented numbers, and prints Markdown tables."""
import argparse
import csv
import importlib.util
import json
import math
import random
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from compare import CORDON, HERE, Command, print_table, race

AGES = 16
LINKS = 20


def write_table(file: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with file.open("w", newline="") as table:
        csv.writer(table, lineterminator="\n").writerows([header, *rows])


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


def write_by_age(folder: Path, count: int) -> None:
    """One region in a hundred is seeded, so that the epidemic is alike at every size."""
    draw = random.Random(2)
    ages = [f"a{index}" for index in range(AGES)]
    write_table(folder / "ages.csv", ["age"], ([age] for age in ages))
    write_table(folder / "contacts.csv", ["age", *ages],
                ([age, *(0.3 + 3 * math.exp(-abs(row - column)) for column in range(AGES))]
                 for row, age in enumerate(ages)))
    write_table(folder / "regions.csv", ["region", "seed"],
                ([f"r{region}", int(region % 100 == 0)] for region in range(count)))
    write_table(folder / "people.csv", ["region", "age", "N"],
                ([f"r{region}", age, round(draw.lognormvariate(8.5, 0.5))]
                 for region in range(count) for age in ages))
    write_table(folder / "links.csv", ["from", "to", "share"],
                ([f"r{home}", f"r{(home + step) % count}", 0.1 / LINKS if step else 0.9]
                 for home in range(count) for step in [0, *draw.sample(range(1, count), LINKS)]))
    shutil.copy(HERE / "regions_by_age.yaml", folder)


def cordon(scenario: Path) -> Command:
    return [CORDON, "run", str(scenario), "--out", str(scenario.parent / "out"), "--quiet",
            "--threads=1", "--no-report"]


def infected(command: Command) -> float:
    subprocess.run(command, check=True, stderr=subprocess.DEVNULL)
    with (Path(command[command.index("--out") + 1]) / "results.csv").open() as results:
        return float(next(csv.DictReader(results))["infected"])


def contest(folder: Path, scenarios: dict[str, str], rounds: int) -> list[list[str]]:
    """A row for each scenario, and one for SciPy."""
    commands = {name: cordon(folder / file) for name, file in scenarios.items()}
    peer = [sys.executable, str(HERE / "regions_scipy.py"), str(folder)]
    log = folder / "scipy.txt"
    log.unlink(missing_ok=True)
    costs = race(commands | {"SciPy": peer}, rounds)
    solving, expected = min(tuple(map(float, line.split()))
                            for line in log.read_text().splitlines())
    whole = costs["SciPy"].seconds
    return [*([name, f"{costs[name].seconds:.3f}", f"{costs[name].megabytes:.0f}",
               f"{whole / costs[name].seconds:.1f}", f"{solving / costs[name].seconds:.1f}",
               f"{abs(infected(command) / expected - 1):.0e}"]
              for name, command in commands.items()),
            ["SciPy", f"{whole:.3f}", f"{costs['SciPy'].megabytes:.0f}", "1", "", ""]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="turns for each contestant")
    rounds = parser.parse_args().rounds
    if not importlib.util.find_spec("scipy"):
        return
    header = ["Tool", "Seconds", "Peak memory, MB", "Times SciPy's speed",
              "Against its solving alone", "Relative difference"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_triggered(folder)
        forms = {"Cordon, with `each`": "regions.yaml", "Cordon, 50 policies": "long_hand.yaml"}
        print_table("Fifty regions with a trigger each, on one thread",
                    [header, *contest(folder, forms, rounds)])
        rows = [["Regions", *header]]
        for count in (400, 3200, 4000):
            write_by_age(folder, count)
            rows += ([f"{count:,}", *row]
                     for row in contest(folder, {"Cordon": "regions_by_age.yaml"}, rounds))
        print_table(f"Regions by {AGES} ages, on one thread", rows)


if __name__ == "__main__":
    main()
