"""A caller's arguments as plain values, which can be pickled and opened as a job at any time."""
import ctypes
import datetime
import decimal
import json
import math
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any, Union

import numpy as np
import pandas as pd

from ._errors import refusal
from ._library import FILE, JSON, YAML, CRequest, CTable, c_list, lib
from ._tables import Table, cell_text, encode, only_counts

PathLike = Union[str, "os.PathLike[str]"]
Scenario = Union[PathLike, Mapping[str, Any]]
Changes = Union[Mapping[str, Any], None]
PluginPath = Union[PathLike, Sequence[PathLike], None]

# Deeper than the library allows, and well within Python's own limit on recursion.
MOST_LEVELS = 200


def path_bytes(path: Any, place: str) -> bytes:
    if not isinstance(path, (str, bytes, os.PathLike)) or b"\0" in os.fsencode(path):
        raise refusal(place, f"{path!r} is not a path", "Give a str or a pathlib.Path.")
    return os.fsencode(os.path.expanduser(path))


class _Writer:
    """Writes a tree as JSON. A frame goes to `tables`, and its name takes its place."""

    def __init__(self, root: str, prefix: str, tables: list[Table]) -> None:
        self.root, self.prefix, self.tables = root, prefix, tables

    def write(self, value: Any, path: tuple[str, ...] = ()) -> str:
        if len(path) > MOST_LEVELS:
            raise refusal(self.place(path[:5]), "this is nested without end",
                          "Look for a dict or a list that holds itself.")
        if value is None:
            return "null"
        if isinstance(value, (bool, np.bool_)):
            return cell_text(value)
        if isinstance(value, (str, os.PathLike)):
            return json.dumps(os.fsdecode(value), ensure_ascii=False)
        if isinstance(value, (datetime.date, np.datetime64)) and not pd.isna(value):
            return json.dumps(cell_text(value))
        if isinstance(value, (numbers.Real, decimal.Decimal)) and not isinstance(
                value, np.timedelta64):
            return self.number(value, path)
        if hasattr(value, "to_pandas"):  # A frame of polars, or a table of pyarrow.
            value = value.to_pandas()
        if isinstance(value, np.matrix):
            value = np.asarray(value)
        if path and path[-1].lower().split(".")[-1] == "file":
            return self.table(value, path)
        is_series = isinstance(value, pd.Series)
        if isinstance(value, pd.DataFrame) or (is_series and value.index.nlevels > 1):
            return '{"file":' + self.table(value, path) + "}"
        if isinstance(value, Mapping) or (is_series and not only_counts(value.index)):
            entries = []
            for key, item in value.items():
                name = cell_text(key)
                entries.append(self.write(name) + ":" + self.write(item, (*path, name)))
            return "{" + ",".join(entries) + "}"
        if isinstance(value, np.ndarray) and value.ndim == 0:
            return self.write(value[()], path)
        if isinstance(value, (list, tuple, range, np.ndarray, pd.Series, pd.Index)):
            items = []
            for index, item in enumerate(value):
                items.append(self.write(item, (*path, str(index))))
            return "[" + ",".join(items) + "]"
        raise refusal(self.place(path), f"a scenario cannot hold a {type(value).__name__}",
                      "Give a number, text, a date, a list, a dict or a data frame.")

    def table(self, value: Any, path: tuple[str, ...]) -> str:
        if not isinstance(value, (pd.DataFrame, pd.Series, np.ndarray)) or not 0 < value.ndim < 3:
            raise refusal(self.place(path), f"a file cannot be this {type(value).__name__}",
                          "Give a path, or one data frame.")
        self.tables.append(Table.of(pd.DataFrame(value), self.place(path)))
        return self.write(self.place(path))

    def number(self, value: Any, path: tuple[str, ...]) -> str:
        if isinstance(value, numbers.Integral) and abs(int(value)) < 2 ** 63:
            return str(int(value))
        try:
            number = float(str(value) if isinstance(value, np.float32) else value)
        except OverflowError:
            number = math.inf
        if not math.isfinite(number):
            raise refusal(self.place(path), f"{number} is not a finite number",
                          "Give one. None leaves a cell empty, or takes a key out.")
        return repr(number)

    def place(self, path: tuple[str, ...]) -> str:
        return self.prefix + ".".join(path) if path else self.root


class Request:
    def __init__(self, scenario: Scenario, changes: Changes, threads: int | None,
                 plugin_path: PluginPath, data_dir: PathLike | None) -> None:
        self.tables: list[Table] = []
        if isinstance(scenario, Mapping):
            self.format, self.scenario = JSON, self._json(scenario, "scenario", "")
        elif isinstance(scenario, str) and "\n" in scenario:
            self.format, self.scenario = YAML, encode(scenario, "scenario")
        elif isinstance(scenario, (str, os.PathLike)):
            self.format, self.scenario = FILE, path_bytes(scenario, "scenario")
        else:
            raise refusal("scenario", f"a scenario cannot be a {type(scenario).__name__}",
                          "Give the path of a YAML file, its text, or a dict.")
        if changes is not None and not isinstance(changes, Mapping):
            raise refusal("set", "this must be a dict of paths and values",
                          'For example: set={"policy.start": 30}')
        self.changes = self._json(changes, "set", "set ") if changes else None
        if threads is not None and not (
                isinstance(threads, (int, np.integer)) and 0 < threads < 2 ** 32):
            raise refusal("threads", f"{threads!r} is not a number of threads",
                          "Give a whole number from 1, or leave it out to use every core.")
        self.threads = int(threads or 0)
        places = plugin_path if isinstance(plugin_path, (list, tuple)) else [plugin_path]
        self.plugin_path = [path_bytes(place, "plugin_path") for place in places
                            if place is not None]
        self.data_dir = None if data_dir is None else path_bytes(data_dir, "data_dir")
        self.folder = os.getcwdb()
        self.environment = [os.fsencode(f"{name}={os.environ[name]}") for name in os.environ
                            if name.startswith("CORDON_") or name in ("HOME", "XDG_DATA_HOME")]

    def _json(self, tree: Mapping[str, Any], root: str, prefix: str) -> bytes:
        return encode(_Writer(root, prefix, self.tables).write(tree), root)

    def open(self, checksum: bytes | None) -> int:
        tables = [ctypes.pointer(table.view()) for table in self.tables]
        handle: int | None = lib.cordon_job_open(ctypes.byref(CRequest(
            ctypes.sizeof(CRequest), self.format, self.scenario, self.changes,
            c_list(ctypes.POINTER(CTable), tables), self.folder, self.data_dir,
            c_list(ctypes.c_char_p, self.plugin_path), c_list(ctypes.c_char_p, self.environment),
            checksum, self.threads)))
        if handle is None:
            raise MemoryError
        return handle
