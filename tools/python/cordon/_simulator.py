"""One scenario at many points."""
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ._errors import refusal
from ._job import KeptJob
from ._library import TRAJECTORIES
from ._points import frame_of, table_of_array
from ._request import Changes, PathLike, PluginPath, Request, Scenario
from ._tables import Table, encode, only_counts, to_frame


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

        `points` has a row a point and a column a path: an array, a data frame, a dict of columns or
        a list of named rows. Named columns go by their names, and the points' index is kept. One
        point may be given as a flat list.
        """
        table, index = self._read(points)
        results = self._simulate(table, 0)
        if index is not None:
            results.index = index
        return results

    def trajectories(self, points: Any) -> pd.DataFrame:
        """A row for each point and day. The column "point" holds the index that a call gives."""
        table, index = self._read(points)
        if index is not None and not index.is_unique:
            raise refusal("points", "their index has a label twice, so it cannot tell runs apart",
                          "Number them anew, with reset_index(drop=True).")
        courses = self._simulate(table, TRAJECTORIES)
        if index is not None and not only_counts(index):
            courses["point"] = index.to_flat_index().take(courses["point"].to_numpy())
        return courses

    def __repr__(self) -> str:
        return f"<cordon.Simulator of {', '.join(self.paths)}>"

    def _simulate(self, table: Table, flags: int) -> pd.DataFrame:
        with self._kept.use() as job:
            job.do("points", table.view(), flags)
            return to_frame(job.take_table(), "point" if flags & TRAJECTORIES else None)

    def _read(self, points: Any) -> "tuple[Table, pd.Index[Any] | None]":
        if hasattr(points, "to_pandas"):
            points = points.to_pandas()
        elif isinstance(points, Iterator):
            points = list(points)
        try:
            frame = frame_of(points, len(self.paths))
            if frame is None:
                return table_of_array(points, len(self.paths)), None
        except (TypeError, ValueError, OverflowError) as error:
            raise refusal("points", f"these are not rows of numbers ({error})",
                          "Give a row for each point, and a column for each of: "
                          + ", ".join(self.paths)) from None
        return Table.of(frame, "points", with_index=False), frame.index
