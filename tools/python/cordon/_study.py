"""Running and checking whole scenarios."""
import html
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ._job import Job, KeptJob, warn
from ._library import NO_REPORT
from ._request import Changes, PathLike, PluginPath, Request, Scenario, path_bytes
from ._tables import encode, to_frame


class Result(Mapping[str, pd.DataFrame]):
    """A study's tables by name, as "results" and "trajectory", with its `warnings` and `notes`."""

    __module__ = "cordon"
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __init__(self, kept: KeptJob) -> None:
        self._kept = kept
        self._frames: dict[str, pd.DataFrame] = {}
        with kept.use() as job:
            self.warnings: list[str] = job.warnings
            self.notes: list[str] = job.notes
            self._shapes = {name: (table.row_count, table.column_count)
                            for name, table in job.tables().items()}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._shapes:
            raise KeyError(f"there is no table {name!r}. There are: {', '.join(self._shapes)}")
        if name not in self._frames:
            with self._kept.use() as job:
                self._frames[name] = to_frame(job.tables()[name])
        return self._frames[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._shapes)

    def __len__(self) -> int:
        return len(self._shapes)

    def save(self, folder: PathLike, *, report: bool = True) -> None:
        """Writes the folder that `cordon run --out` does, with the tables as the run gave them."""
        with self._kept.use() as job:
            job.do("save", path_bytes(folder, "folder"), 0 if report else NO_REPORT)

    def report(self) -> str:
        """The report, as the text of one HTML page."""
        with self._kept.use() as job:
            job.do("report")
            return job.text()

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name} ({rows} x {columns})"
                          for name, (rows, columns) in self._shapes.items())
        return f"<cordon.Result: {sizes}; {len(self.warnings)} warning(s)>"

    def _repr_html_(self) -> str:
        # A frame of its own keeps the page's styles and script from the notebook.
        return (f'<iframe sandbox="allow-scripts" srcdoc="{html.escape(self.report())}" '
                'title="Cordon report" style="width: 100%; height: 40em; border: 0"></iframe>')

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_frames": dict(self)}


def run(scenario: Scenario, set: Changes = None, *, threads: int | None = None,
        plugin_path: PluginPath = None, data_dir: PathLike | None = None,
        quiet: bool = False) -> Result:
    """Runs a scenario in memory, and writes nothing.

    scenario: The path of a YAML file, its text, or the same tree as a dict.
    set: Values by path, as with --set, such as {"model.r0": 3}. None takes a key out.
    threads: By default, every core. No result depends on it.
    plugin_path: Folders with plugins of your own, besides those on CORDON_PLUGIN_PATH.
    data_dir: Where else data files are looked for; by default CORDON_DATA_DIR.
    quiet: Print no notes and no progress. Warnings still come, as CordonWarning.

    Raises InputError for refused input. A row that fails has its reason in the column "error".
    """
    return Result(KeptJob(Request(scenario, set, threads, plugin_path, data_dir), quiet))


def check(scenario: Scenario, set: Changes = None, *, plugin_path: PluginPath = None,
          data_dir: PathLike | None = None, quiet: bool = False) -> bool:
    """Raises InputError for all that can be found wrong without running.

    Returns False, with a warning, if an input was not at hand and the check is thus incomplete.
    """
    job = Job(Request(scenario, set, None, plugin_path, data_dir), quiet)
    job.do("check")
    if job.text():
        warn("ok, as far as can be told without an input:\n" + job.text())
    return not job.text()


def plugins(id: str | None = None, *, plugin_path: PluginPath = None) -> pd.DataFrame:
    """A row for each plugin; or, given an id, for each of that plugin's settings and variables."""
    job = Job(Request({}, None, None, plugin_path, None), False)
    job.do("plugins", None if id is None else encode(str(id), "id"))
    (table,) = job.tables().values()
    return to_frame(table)
