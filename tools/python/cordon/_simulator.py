"""One scenario at many points."""
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ._errors import refusal
from ._job import KeptJob
from ._library import NUMBER, TRAJECTORIES
from ._request import Changes, PathLike, PluginPath, Request, Scenario
from ._tables import Column, Table, encode, to_frame


class Simulator:
    """A scenario's model, policies and objectives, loaded once to be run at points of your own.

    `paths` are the numbers that a point gives, such as ["model.r0", "policy.severity"]. The other
    arguments are those of `run`. The scenario's cases, sweep, fit, search and draws are left out.
    """

    __module__ = "cordon"

    def __init__(self, scenario: Scenario, paths: Sequence[str], set: Changes = None, *,
                 threads: int | None = None, plugin_path: PluginPath = None,
                 data_dir: PathLike | None = None, quiet: bool = False) -> None:
        listed = [paths] if isinstance(paths, str) else paths
        if not isinstance(listed, (Sequence, np.ndarray, pd.Index)) or not all(
                isinstance(path, str) for path in listed):
            raise refusal("paths", "this must be a list of paths",
                          'For example: ["model.r0", "policy.severity"]')
        self.paths: tuple[str, ...] = tuple(map(str, listed))
        self._kept = KeptJob(Request(scenario, set, threads, plugin_path, data_dir), quiet,
                             [encode(path, "paths") for path in self.paths])

    def __call__(self, points: Any) -> pd.DataFrame:
        """A row for each point, with the metrics, the objectives and "error".

        `points` has a row a point and a column a path: an array, a data frame or a dict of columns.
        Named columns go by their names. One point may be given as a flat list.
        """
        results = self._simulate(points, 0)
        if isinstance(points, pd.DataFrame):
            results.index = points.index
        return results

    def trajectories(self, points: Any) -> pd.DataFrame:
        """A row for each point and day. The column "point" counts the points from 0."""
        return self._simulate(points, TRAJECTORIES)

    def __repr__(self) -> str:
        return f"<cordon.Simulator of {', '.join(self.paths)}>"

    def _simulate(self, points: Any, flags: int) -> pd.DataFrame:
        table = self._table_of(points)
        with self._kept.use() as job:
            job.do("points", table.view(), flags)
            return to_frame(job.take_table(), "point" if flags & TRAJECTORIES else None)

    def _table_of(self, points: Any) -> Table:
        try:
            if hasattr(points, "to_pandas"):
                points = points.to_pandas()
            if isinstance(points, pd.Series) and points.index.dtype.kind not in "iu":
                points = points.to_dict()
            if isinstance(points, Mapping):
                columns = np.broadcast_arrays(*map(np.atleast_1d, points.values()))
                points = pd.DataFrame(dict(zip(points, columns)))
            elif isinstance(points, np.ndarray) and points.dtype.names:
                points = pd.DataFrame(points)
            if not isinstance(points, pd.DataFrame):
                return self._table_of_array(np.ma.asarray(points))
        except (TypeError, ValueError, OverflowError) as error:
            raise refusal("points", f"these are not rows of numbers ({error})",
                          "Give a row for each point, and a column for each of: "
                          + ", ".join(self.paths)) from None
        return Table.of(points, "points", with_index=False)

    def _table_of_array(self, array: Any) -> Table:
        if array.ndim > 2 or array.dtype.kind not in "biufO":
            raise ValueError(f"an array of {array.dtype} with shape {array.shape}")
        if array.ndim < 2:
            array = array.reshape((-1, len(self.paths)) if len(self.paths) == 1 or array.size == 0
                                  else (1, -1))
        numbers = array.astype(np.float64).filled(np.nan)
        return Table(b"points", len(numbers),
                     [Column(b"", NUMBER, np.ascontiguousarray(cells)) for cells in numbers.T])
