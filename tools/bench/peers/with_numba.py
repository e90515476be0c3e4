"""The workloads as loops over runs, compiled by Numba, with the steps of numba_steps.py."""
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic
from tables import AGES

from .numba_steps import ROWS, STATE, compile_steps, inlined
from .workloads import DAYS, Array, Solver, Workload

METHODS = ("dop853", "dopri5")

compiled = numba.njit(fastmath=True, error_model="numpy")
# Sums that may not be reordered are vectorised across the ages, which is three times as quick.
in_order = numba.njit(fastmath={"contract", "arcp", "nsz"}, error_model="numpy", forceinline=True)


def on_stack(count: int) -> Any:
    """A function that gives room for numbers which the compiler may then keep in registers."""
    def allocate(_: Any) -> Any:
        def emit(context: Any, builder: Any, *_: Any) -> Any:
            return cgutils.alloca_once(builder, context.get_data_type(numba.float64), size=count)
        return numba.types.CPointer(numba.float64)(), emit
    return intrinsic(allocate)


def ladder(_: Workload, method: str) -> Any:
    def slope(w: Array, source: int, target: int, _: float, beta: float) -> None:
        infections, removals = beta * w[source] * w[source + 1], w[source + 1] / 15
        w[target], w[target + 1] = -infections, infections - removals
        w[target + 2], w[target + 3] = 0.995 * removals, 0.005 * removals

    model = inlined(slope)
    attempt, factor, accept, fit, value = compile_steps(method, 4, model)
    room, y = on_stack(ROWS * 4), STATE * 4

    def crossing(w: Array, threshold: float, b: float, rtol: float) -> float:
        """The share of the step, up to b, at which I meets the threshold. The Illinois method."""
        a, at_a, at_b = 0.0, w[y + 1] - threshold, value(w, 1, b) - threshold
        for _ in range(50):
            if abs(at_b) <= 0.1 * rtol * threshold:
                break
            x = b - at_b * (b - a) / (at_b - at_a)
            at_x = value(w, 1, x) - threshold
            a, at_a = (b, at_b) if at_x * at_b < 0 else (a, at_a / 2)
            b, at_b = x, at_x
        return b

    locate = inlined(crossing)

    def sweep(points: Array, rtol: float, atol: float, found: Array) -> None:
        w = room()
        for run in range(len(points)):
            high, low = max(points[run, 0], points[run, 1]), min(points[run, 0], points[run, 1])
            w[y], w[y + 1], w[y + 2], w[y + 3] = 0.999, 0.001, 0.0, 0.0
            t, h, level = 0.0, 1.0, high if 0.001 >= high / 10 else 0.0
            beta = 2.65 / 15 * (1 - level)
            model(w, y, 0, t, beta)
            while t < 1000:
                h = min(h, 1000 - t)
                square = attempt(w, t, h, beta, rtol, atol)
                if square <= 1:
                    rises, falls = level < high and w[y + 5] >= high / 10, w[y + 5] < level / 20
                    # A peak may pass the threshold and return inside the step.
                    before, after = w[1], (beta * w[y + 4] - 1 / 15) * w[y + 5]
                    peaks = level < high and before > 0 > after and (
                        w[y + 1] + h * before >= high / 10)
                    end = 1.0
                    if rises or falls or peaks:
                        fit(w, t, h, beta)
                    if peaks and value(w, 1, before / (before - after)) >= high / 10:
                        rises, end = True, before / (before - after)
                    if rises or falls:
                        x = locate(w, high / 10 if rises else level / 20, end, rtol)
                        for i in range(4):
                            w[y + i] = value(w, i, x)
                        t, level = t + x * h, high if rises else low if low < level else 0.0
                        beta = 2.65 / 15 * (1 - level)
                        model(w, y, 0, t, beta)
                    else:
                        accept(w)
                        t += h
                h *= factor(square)
            found[run] = w[y + 3]
    return sweep


def seasonal(_: Workload, method: str) -> Any:
    def slope(w: Array, source: int, target: int, t: float, p: tuple[float, float]) -> None:
        beta = p[0] * (1 + 0.3 * np.cos(2 * np.pi / 365 * (t - p[1])))
        infections = beta * w[source] * w[source + 2] / 1e6
        onsets, recoveries = w[source + 1] / 3, w[source + 2] / 5
        w[target], w[target + 1] = -infections, infections - onsets
        w[target + 2], w[target + 3] = onsets - recoveries, recoveries

    model = inlined(slope)
    attempt, factor, accept, fit, value = compile_steps(method, 4, model)
    room, y = on_stack(ROWS * 4), STATE * 4

    def sweep(points: Array, rtol: float, atol: float, found: Array) -> None:
        w = room()
        for run in range(len(points)):
            p = points[run, 0], points[run, 1]
            w[y], w[y + 1], w[y + 2], w[y + 3] = 1e6 - 10, 0.0, 10.0, 0.0
            t, h, day = 0.0, 1.0, 0
            model(w, y, 0, t, p)
            while day <= DAYS:
                square = attempt(w, t, h, p, rtol, atol)
                if square <= 1:
                    fit(w, t, h, p)
                    while day <= min(t + h, DAYS):
                        for i in range(4):
                            found[run, day, i] = value(w, i, (day - t) / h)
                        day += 1
                    accept(w)
                    t += h
                h *= factor(square)
    return sweep


def final_sizes(method: str, people: Array, seeds: Array, model: Any) -> Any:
    """A sweep of an SEIR model in groups. The row after the steps' own is the model's scratch."""
    cells = people.size
    first = np.concatenate((people - seeds, 0 * people, seeds, 0 * people), axis=None)
    attempt, factor, accept, _, _ = compile_steps(method, 4 * cells, model)
    y = STATE * 4 * cells

    def sweep(points: Array, rtol: float, atol: float, found: Array) -> None:
        w = np.empty((ROWS + 1) * 4 * cells)
        for run in range(len(points)):
            p = points[run, 0], points[run, -1]
            for i in range(4 * cells):
                w[y + i] = first[i]
            t, h = 0.0, 1.0
            model(w, y, 0, t, p)
            while t < DAYS:
                h = min(h, DAYS - t)
                square = attempt(w, t, h, p, rtol, atol)
                if square <= 1:
                    accept(w)
                    t += h
                h *= factor(square)
            found[run] = w[y + 3 * cells:y + 4 * cells].sum()
    return sweep


def ages(work: Workload, method: str) -> Any:
    people, room = work.tables["people"], on_stack(AGES)
    weights = np.ascontiguousarray((work.tables["meets"] / people).T)

    def slope(w: Array, source: int, target: int, _: float, p: tuple[float, float]) -> None:
        met = room()
        for i in range(AGES):
            met[i] = 0.0
        for j in range(AGES):
            for i in range(AGES):
                met[i] += weights[j, i] * w[source + 2 * AGES + j]
        for i in range(AGES):
            infections = p[0] * w[source + i] * met[i]
            onsets, recoveries = w[source + AGES + i] / 3, w[source + 2 * AGES + i] / p[1]
            w[target + i], w[target + AGES + i] = -infections, infections - onsets
            w[target + 2 * AGES + i], w[target + 3 * AGES + i] = onsets - recoveries, recoveries

    return final_sizes(method, people, people / 1e5, in_order(slope))


def sparse_product(matrix: Any) -> Any:
    """Multiplies a vector of regions by ages. Unsigned indices spare the test for negative ones."""
    starts, columns = matrix.indptr.astype(np.uint32), AGES * matrix.indices.astype(np.uint32)
    shares, count, room = matrix.data, matrix.shape[0], on_stack(AGES)

    def multiply(source: Array, target: Array) -> None:
        total = room()
        for row in range(count):
            for age in range(AGES):
                total[age] = 0.0
            for link in range(starts[row], starts[row + 1]):
                for age in range(AGES):
                    total[age] += shares[link] * source[columns[link] + age]
            for age in range(AGES):
                target[row * AGES + age] = total[age]
    return in_order(multiply)


def regions(work: Workload, method: str) -> Any:
    people = work.tables["people"]
    cells, count, scratch = people.size, len(people), ROWS * 4 * people.size
    per_person, per_present = 1 / people.ravel(), 1 / work.tables["present"].ravel()
    meets = np.ascontiguousarray(work.tables["meets"].T)
    goes, comes = sparse_product(work.tables["goes"]), sparse_product(work.tables["comes"])

    def slope(w: Array, source: int, target: int, _: float, p: tuple[float, float]) -> None:
        y, change = w[source:], w[target:]
        met, share = w[scratch:scratch + cells], w[scratch + cells:scratch + 2 * cells]
        comes(y[2 * cells:], met)
        for i in range(cells):
            met[i] *= per_present[i]
        goes(met, share)
        for i in range(cells):
            share[i] += y[2 * cells + i] * per_person[i]
        np.dot(share.reshape(count, AGES), meets, met.reshape(count, AGES))
        for i in range(cells):
            infections = p[0] / 2 * y[i] * met[i]
            onsets, recoveries = y[cells + i] / 3, y[2 * cells + i] / 5
            change[i], change[cells + i] = -infections, infections - onsets
            change[2 * cells + i], change[3 * cells + i] = onsets - recoveries, recoveries

    return final_sizes(method, people, work.tables["seeds"], compiled(slope))


def prepare(work: Workload, method: str) -> Solver:
    make = {"ladder": ladder, "seasonal": seasonal, "ages": ages, "regions": regions}[work.name]
    sweep = compiled(make(work, method))

    def solve(points: Array, rtol: float, atol: float) -> Array:
        # NumPy asks for huge pages, which are quicker to fill than those that Numba would get.
        found = np.empty((len(points), DAYS + 1, 4) if work.name == "seasonal" else len(points))
        sweep(points, rtol, atol, found)
        return found
    return lambda rtol, atol: lambda points: solve(points, rtol, atol)
