"""A simulator's points, in whatever form they come, with their names kept."""
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._library import NUMBER
from ._tables import Column, Table


def frame_of(points: Any, width: int) -> pd.DataFrame | None:
    """A row a point; or None for bare numbers, which a frame would only slow down."""
    if isinstance(points, pd.DataFrame):
        return points
    if isinstance(points, pd.Series) and width == 1 and points.index.dtype.kind in "iu":
        return points.to_frame(points.name if isinstance(points.name, str) else 0)
    if isinstance(points, Mapping):
        return _of_columns(points)
    if isinstance(points, np.ndarray) and points.dtype.names:
        return pd.DataFrame(np.atleast_1d(points))
    if (row := _named(points)) is not None:
        return pd.DataFrame([row])
    if isinstance(points, (list, tuple)):
        rows = [_named(point) for point in points]
        if any(row is not None for row in rows):
            return _of_rows(rows, [getattr(point, "Index", getattr(point, "name", None))
                                   for point in points])
    return None


def _named(point: Any) -> dict[Any, Any] | None:
    """The values of one point by their names, if it has names."""
    if isinstance(point, (list, float, int, np.ndarray)):
        return None
    if isinstance(point, pd.Series) and not point.index.is_unique:
        raise ValueError("a point has one name twice")
    if isinstance(point, (pd.Series, Mapping)):
        return dict(point.items())
    names = point.dtype.names if isinstance(point, np.void) else getattr(point, "_fields", None)
    # itertuples() gives the row's label as "Index".
    return {name: value for name, value in zip(names, point) if name != "Index"} if names else None


def _of_rows(rows: list[Any], labels: list[Any]) -> pd.DataFrame:
    if any(row is None or row.keys() != rows[0].keys() for row in rows):
        raise ValueError("the points do not all have the same names")
    index = None if any(label is None for label in labels) else pd.Index(labels)
    return pd.DataFrame(rows, index=index)


def _of_columns(columns: Mapping[Any, Any]) -> pd.DataFrame:
    """Series are paired by their indexes."""
    series = [cells for cells in columns.values() if isinstance(cells, pd.Series)]
    index = series[0].index if series else None
    if index is not None and not all(cells.index.equals(index) for cells in series):
        if not all(cells.index.is_unique and set(cells.index) == set(index) for cells in series):
            raise ValueError("the indexes of the Series differ; to pair them by position, "
                             "give each as to_numpy()")
        if any(np.size(cells) > 1 and not isinstance(cells, pd.Series)
               for cells in columns.values()):
            raise ValueError("the Series are in different orders, and another column has no index")
        columns = {name: cells.reindex(index) if isinstance(cells, pd.Series) else cells
                   for name, cells in columns.items()}
    arrays = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
    return pd.DataFrame(dict(zip(columns, arrays)), index=index)


def table_of_array(points: Any, width: int) -> Table:
    array: Any = np.ma.asarray(points)
    if array.ndim > 2 or array.dtype.kind not in "biufO":
        raise ValueError(f"an array of {array.dtype} with shape {array.shape}")
    if array.ndim < 2:
        array = array.reshape((-1, width) if width == 1 or array.size == 0 else (1, -1))
    numbers = array.astype(np.float64).filled(np.nan)
    return Table(b"points", len(numbers),
                 [Column(b"", NUMBER, np.ascontiguousarray(cells)) for cells in numbers.T])
