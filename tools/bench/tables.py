"""Invents the tables that ages.yaml and regions_by_age.yaml read.

Usage: tables.py FOLDER [REGIONS] writes them there, beside copies of the two scenarios.
"""
import csv
import math
import random
import shutil
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

AGES = 16
LINKS = 20  # The other regions to which each one's people commute.


def write_table(file: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with file.open("w", newline="") as table:
        writer = csv.writer(table, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)


def write_by_age(folder: Path, regions: int = 400) -> None:
    """One region in a hundred is seeded, so that the epidemic is alike at every size."""
    folder.mkdir(parents=True, exist_ok=True)
    draw = random.Random(2)
    ages = [f"a{index}" for index in range(AGES)]
    write_table(folder / "ages.csv", ["age", "N"],
                ([age, 700_000 - 20_000 * index] for index, age in enumerate(ages)))
    write_table(folder / "contacts.csv", ["age", *ages],
                ([age, *(0.3 + 3 * math.exp(-abs(row - column)) for column in range(AGES))]
                 for row, age in enumerate(ages)))
    write_table(folder / "regions.csv", ["region", "seed"],
                ([f"r{region}", int(region % 100 == 0)] for region in range(regions)))
    write_table(folder / "people.csv", ["region", "age", "N"],
                ([f"r{region}", age, round(draw.lognormvariate(8.5, 0.5))]
                 for region in range(regions) for age in ages))
    write_table(folder / "links.csv", ["from", "to", "share"],
                ([f"r{home}", f"r{(home + step) % regions}", 0.1 / LINKS if step else 0.9]
                 for home in range(regions)
                 for step in [0, *draw.sample(range(1, regions), LINKS)]))
    for scenario in ("ages.yaml", "regions_by_age.yaml"):
        shutil.copy(Path(__file__).with_name(scenario), folder)


if __name__ == "__main__":
    write_by_age(Path(sys.argv[1]), *map(int, sys.argv[2:]))
