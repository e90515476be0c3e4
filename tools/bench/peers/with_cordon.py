"""The workloads through Cordon's Python package, each from its model in YAML."""
import warnings

import cordon

from .workloads import DAYS, Array, Solve, Solver, Workload

METHODS = ("dop853", "dopri5")


def prepare(work: Workload, method: str) -> Solver:
    warnings.simplefilter("ignore", cordon.CordonWarning)

    def solver(rtol: float, atol: float) -> Solve:
        model = cordon.Simulator(work.scenario, work.paths, threads=1, quiet=True, set={
            "solver": {"method": method, "rtol": rtol, "atol": atol}})
        if work.name == "seasonal":
            return lambda points: model.trajectories(points)
        return lambda points: model(points)
    return solver


def as_array(work: Workload, frame: Array) -> Array:
    """A frame is what Cordon delivers, so turning it into the others' layout is not timed."""
    if work.name == "seasonal":
        return frame[["S", "E", "I", "R"]].to_numpy().reshape(-1, DAYS + 1, 4)
    return frame["deaths" if work.name == "ladder" else "infected"].to_numpy()
