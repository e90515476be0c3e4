"""Dormand and Prince's steps of orders 5 and 8, written out and compiled by Numba.

Each sum is spelt out with its coefficients and the model is inlined, as in a solver written by hand
for one model. The methods and the error norms are those of Hairer, Norsett and Wanner, "Solving
Ordinary Differential Equations I"; the coefficients come from SciPy.

All vectors are rows of one flat array `w`: the stages from row 0, and then those named below.
"""
from collections.abc import Iterable
from typing import Any, NamedTuple

import numba
import numpy as np
from scipy.integrate import DOP853, RK45

STATE, NEXT, TRIAL, DENSE, ROWS = 16, 17, 18, 19, 26

inlined = numba.njit(fastmath=True, error_model="numpy", forceinline=True)


class Steps(NamedTuple):
    attempt: Any  # (w, t, h, p, rtol, atol) fills NEXT, and gives the square of the error's norm.
    factor: Any  # Of that square: by how much to change the step.
    accept: Any  # (w) makes NEXT the STATE.
    fit: Any  # (w, t, h, p) makes the interpolant of the step just attempted.
    value: Any  # (w, i, x) is state i at the share x of that step.


def compile_steps(method: str, size: int, slope: Any) -> Steps:
    """`slope(w, source, target, t, p)` writes the derivatives of the states at `source`."""
    def cell(row: int) -> str:
        return f"w[{row * size} + i]"

    def total(weights: Iterable[float]) -> str:
        return "(" + " + ".join(f"{float(weight)!r} * {cell(row)}"
                                for row, weight in enumerate(weights) if weight) + ")"

    def each(*lines: str) -> list[str]:
        return [f"for i in range({size}):", *("    " + line for line in lines)]

    def stage(row: int, weights: Iterable[float], share: float, into: int = TRIAL) -> list[str]:
        return [*each(f"{cell(into)} = {cell(STATE)} + h * {total(weights)}"),
                f"slope(w, {into * size}, {row * size}, t + {float(share)!r} * h, p)"]

    def function(arguments: str, *lines: str) -> Any:
        scope = {"slope": slope, "np": np, "__name__": __name__}
        exec("\n    ".join([f"def written({arguments}):", *lines]), scope)
        return inlined(scope["written"])

    pair = {"dop853": DOP853, "dopri5": RK45}[method]
    last = pair.n_stages
    stages = [line for row in range(1, last) for line in stage(row, pair.A[row], pair.C[row])]
    stages += stage(last, pair.B, 1, NEXT)
    scale = f"scale = h / (atol + rtol * max(abs({cell(STATE)}), abs({cell(NEXT)})))"
    if method == "dopri5":
        error = ["fifth = 0.0", *each(scale, f"fifth += (scale * {total(pair.E)}) ** 2"),
                 f"return fifth / {size}"]
        root = "square ** 0.1"
        fit = each(*(f"{cell(DENSE + power)} = h * {total(weights)}"
                     for power, weights in enumerate(pair.P.T)))
        factors = ["x"] * 4
    else:
        error = ["fifth = third = 1e-100",
                 *each(scale, f"fifth += (scale * {total(pair.E5)}) ** 2",
                       f"third += (scale * {total(pair.E3)}) ** 2"),
                 f"return fifth * fifth / ((fifth + 0.01 * third) * {size})"]
        root = "np.sqrt(np.sqrt(np.sqrt(np.sqrt(square))))"
        fit = [line for extra, (weights, share) in enumerate(zip(pair.A_EXTRA, pair.C_EXTRA), 1)
               for line in stage(last + extra, weights, share)]
        fit += each(f"rise = {cell(NEXT)} - {cell(STATE)}", f"{cell(DENSE)} = rise",
                    f"{cell(DENSE + 1)} = h * {cell(0)} - rise",
                    f"{cell(DENSE + 2)} = 2 * rise - h * ({cell(0)} + {cell(last)})",
                    *(f"{cell(DENSE + power)} = h * {total(weights)}"
                      for power, weights in enumerate(pair.D, 3)))
        factors = ["x", "(1 - x)"] * 3 + ["x"]
    nested = "".join(f" + {factor} * ({cell(row)}" for row, factor in enumerate(factors, DENSE))
    return Steps(
        function("w, t, h, p, rtol, atol", *stages, *error),
        function("square", f"return min(10.0, max(0.2, 0.9 / ({root} + 1e-30)))"),
        function("w", *each(f"{cell(STATE)} = {cell(NEXT)}", f"{cell(0)} = {cell(last)}")),
        function("w, t, h, p", *fit),
        function("w, i, x", f"return {cell(STATE)}{nested}" + ")" * len(factors)))
