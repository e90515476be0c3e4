"""regions.yaml with SciPy, on the tables in a folder.

Prints the CPU seconds spent solving, and the number infected.
"""
import csv
import sys
import time
from pathlib import Path
from typing import Any

import numpy
from scipy.integrate import solve_ivp

TOLERANCES = {"rtol": 1e-8, "atol": 1e-12}  # Cordon's defaults.


def numbers_of(file: Path) -> Any:
    with file.open() as table:
        return numpy.array([row[1:] for row in list(csv.reader(table))[1:]], dtype=float)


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

    start = time.process_time()
    now, y = 0.0, first_states(people, seeds)
    while now < 365:
        path = solve_ivp(model, (now, 365), y, "DOP853", events=switch, **TOLERANCES)
        now, y = path.t[-1], path.y[:, -1]
        locked[excess(y).argmax()] ^= path.status == 1
    return time.process_time() - start, y.reshape(4, -1)[3].sum()


if __name__ == "__main__":
    print(*triggered(Path(sys.argv[1])))
