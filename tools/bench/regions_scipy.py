"""regions.yaml or regions_by_age.yaml with SciPy, on the tables in a folder.

Adds a line to the folder's scipy.txt, with the seconds spent solving and the number infected.
"""
import csv
import importlib
import sys
import time
from pathlib import Path
from typing import Any

numpy = importlib.import_module("numpy")
sparse = importlib.import_module("scipy.sparse")
solve_ivp = importlib.import_module("scipy.integrate").solve_ivp

TOLERANCES = {"rtol": 1e-8, "atol": 1e-12}  # Cordon's defaults.


def rows_of(file: Path) -> list[list[str]]:
    with file.open() as table:
        return list(csv.reader(table))[1:]


def numbers_of(file: Path, first_column: int = 1) -> Any:
    return numpy.array([row[first_column:] for row in rows_of(file)], dtype=float)


def seir(infections: Any, exposed: Any, infectious: Any) -> Any:
    onsets, recoveries = exposed / 3, infectious / 5
    return numpy.concatenate((-infections, infections - onsets, onsets - recoveries, recoveries),
                             axis=None)


def first_states(people: Any, seeds: Any) -> Any:
    nobody = 0 * people
    return numpy.concatenate((people - seeds, nobody, nobody + seeds, nobody), axis=None)


def triggered(folder: Path) -> tuple[float, float]:
    """One event stands for all the regions' thresholds, which is far quicker than one each."""
    people, seeds = numbers_of(folder / "regions.csv").T
    goes = numbers_of(folder / "goes.csv")
    present = goes.T @ people
    locked = numpy.zeros(len(people), dtype=bool)

    def model(_time: float, y: Any) -> Any:
        susceptible, exposed, infectious, _ = y.reshape(4, -1)
        met = goes @ ((1 - 0.75 * locked) * (goes.T @ infectious) / present)
        return seir(0.5 * susceptible * met, exposed, infectious)

    def excess(y: Any) -> Any:
        prevalence = y.reshape(4, -1)[2] / people
        return numpy.where(locked, 0.002 - prevalence, prevalence - 0.01)

    def switch(_time: float, y: Any) -> Any:
        return excess(y).max()
    vars(switch).update(terminal=True, direction=1)

    start = time.perf_counter()
    now, y = 0.0, first_states(people, seeds)
    while now < 365:
        path = solve_ivp(model, (now, 365), y, "DOP853", events=switch, **TOLERANCES)
        now, y = path.t[-1], path.y[:, -1]
        locked[excess(y).argmax()] ^= path.status == 1
    return time.perf_counter() - start, y.reshape(4, -1)[3].sum()


def by_age(folder: Path) -> tuple[float, float]:
    seeds = numbers_of(folder / "regions.csv")
    people = numbers_of(folder / "people.csv", 2).reshape(len(seeds), -1)
    meets = numbers_of(folder / "contacts.csv").T.copy()
    links = rows_of(folder / "links.csv")
    ends = [[int(link[side][1:]) for link in links] for side in (0, 1)]
    goes = sparse.csr_matrix(([float(link[2]) for link in links], ends))

    def model(_time: float, y: Any) -> Any:
        susceptible, exposed, infectious, _ = y.reshape(4, *people.shape)
        met = goes @ (infectious / people) @ meets
        return seir(0.04 * susceptible * met, exposed, infectious)

    start = time.perf_counter()
    path = solve_ivp(model, (0, 365), first_states(people, seeds), "DOP853", t_eval=[365],
                     **TOLERANCES)
    return time.perf_counter() - start, path.y.reshape(4, -1)[3].sum()


if __name__ == "__main__":
    tables = Path(sys.argv[1])
    solve = by_age if (tables / "links.csv").exists() else triggered
    with (tables / "scipy.txt").open("a") as log:
        print(*solve(tables), file=log)
