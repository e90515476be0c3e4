"""The four workloads as arrays, the answers that count as right, and what a tool must offer.

A tool's module has `METHODS`, and `prepare(workload, method)`, which gives a `Solver`. All that
happens before a `Solve` is called, such as compiling, is left out of the tool's time. A module that
loops over runs in Python sets `ONE_AT_A_TIME`, and one that delivers no array has `as_array`.
"""
import csv
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp
from tables import AGES, write_by_age
from timing import HERE, Bench, ladder_grid, measure

Array = Any
Solve = Callable[[Array], Array]  # From points, a row each, to what the workload delivers.
Solver = Callable[[float, float], Solve]  # From rtol and atol.

DAYS = 365
LADDER_LEVELS = 128


class CannotRun(Exception):
    """The tool cannot express the workload. The text says why."""


@dataclass
class Workload:
    name: str
    scenario: Path
    paths: list[str]
    points: Array
    stride: int  # The error is that of every so many runs. It is prime, so as to cover the grid.
    atol_per_rtol: float = 1  # One person, or in shares about the lowest threshold.
    first_rtol: float = 1e-6  # Where the search for the loosest tolerance starts.
    changes: list[str] = field(default_factory=list)  # They make the scenario sweep these points.
    tables: dict[str, Array] = field(default_factory=dict)
    reference: Array = None

    def errors(self, found: Array) -> Array:
        """Each checked run's relative error. A daily value's is relative to that state's peak."""
        if self.reference.ndim == 1:
            errors = np.abs(found / self.reference - 1)
        else:
            errors = np.max(np.abs(found - self.reference)
                            / self.reference.max(axis=1, keepdims=True), axis=(1, 2))
        return np.nan_to_num(errors, nan=np.inf)


def grid(*axes: Array) -> Array:
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))


def rows_of(file: Path) -> list[list[str]]:
    with file.open() as table:
        return list(csv.reader(table))[1:]


def numbers_of(file: Path, first_column: int = 1) -> Array:
    return np.array([row[first_column:] for row in rows_of(file)], dtype=float)


def tight_seir(force: Callable[[float, Array], Array], people: Array, seeds: Array,
               duration: Array, days: Array) -> Array:
    """S, E, I and R by SciPy, near the limit of its precision. The days are the last axis."""
    def slope(time: float, y: Array) -> Array:
        susceptible, exposed, infectious, _ = y.reshape(4, *people.shape)
        infections = force(time, infectious) * susceptible
        onsets, recoveries = exposed / 3, infectious / duration
        return np.concatenate((-infections, infections - onsets, onsets - recoveries, recoveries),
                              axis=None)

    nobody = 0 * people
    first = np.concatenate((people - seeds, nobody, nobody + seeds, nobody), axis=None)
    path = solve_ivp(slope, (0, DAYS), first, "DOP853", t_eval=days, rtol=1e-12, atol=1e-12)
    return path.y.reshape(4, *people.shape, -1)


def ladder(bench: Bench) -> Workload:
    levels = np.linspace(0.001, 1, LADDER_LEVELS)
    work = Workload("ladder", HERE / "ladder_compartments.yaml",
                    ["policy.levels.0", "policy.levels.1"], grid(levels, levels), 17, 1e-4,
                    changes=ladder_grid(LADDER_LEVELS))
    tight = measure(bench.baseline("ladder_odeint", LADDER_LEVELS, 1e-13, work.stride))
    work.reference = np.array(tight.result.split(), dtype=float)
    return work


def seasonal(_: Bench) -> Workload:
    work = Workload("seasonal", HERE / "seasonal.yaml",
                    ["model.parameters.beta", "model.parameters.peak"],
                    grid(np.linspace(0.3, 0.7, 64), np.linspace(0, 360, 64)), 19)
    beta, peak = work.points[::work.stride].T
    work.reference = tight_seir(
        lambda t, ill: beta * (1 + 0.3 * np.cos(2 * np.pi * (t - peak) / 365)) * ill / 1e6,
        np.full(len(beta), 1e6), 10, 5, np.arange(DAYS + 1)).transpose(1, 2, 0)
    return work


def ages(bench: Bench) -> Workload:
    folder = bench.folder / "by_age"
    write_by_age(folder)
    people, meets = numbers_of(folder / "ages.csv")[:, 0], numbers_of(folder / "contacts.csv")
    work = Workload("ages", folder / "ages.yaml",
                    ["model.parameters.q", "model.parameters.duration"],
                    grid(np.linspace(0.03, 0.06, 64), np.linspace(4, 7, 64)), 37,
                    tables={"people": people, "meets": meets})
    q, duration = work.points[::work.stride].T[:, :, None]
    work.reference = tight_seir(lambda _, ill: q * (ill / people) @ meets.T, people + 0 * q,
                                people / 1e5, duration, [DAYS])[3].sum(axis=(1, 2))
    return work


def regions(bench: Bench) -> Workload:
    folder = bench.folder / "by_age"
    write_by_age(folder)
    seeds, meets = numbers_of(folder / "regions.csv"), numbers_of(folder / "contacts.csv")
    people = numbers_of(folder / "people.csv", 2).reshape(len(seeds), AGES)
    links = rows_of(folder / "links.csv")
    ends = [[int(link[side][1:]) for link in links] for side in (0, 1)]
    goes = sparse.csr_matrix(([float(link[2]) for link in links], ends))
    comes = goes.T.tocsr()
    present = comes @ people
    work = Workload("regions", folder / "regions_by_age.yaml", ["model.parameters.q"],
                    np.array([[0.04]]), 1, first_rtol=1e-3,
                    tables={"people": people, "seeds": seeds + 0 * people, "meets": meets,
                            "goes": goes, "comes": comes, "present": present})
    work.reference = tight_seir(
        lambda _, ill: 0.02 * (ill / people + goes @ (comes @ ill / present)) @ meets.T,
        people, seeds, 5, [DAYS])[3].sum().reshape(1)
    return work


WORKLOADS = {"ladder": ladder, "seasonal": seasonal, "ages": ages, "regions": regions}
