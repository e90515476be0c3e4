"""Data frames, to and from the library's tables."""
import ctypes
import datetime
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ._errors import refusal
from ._library import BOOLEAN, DATE, NUMBER, TEXT, CColumn, CTable, TakenTable, c_list, decode

LARGEST_EXACT = 2 ** 53


def encode(text: str, place: str) -> bytes:
    if "\0" in text:
        raise refusal(place, "this text holds a zero byte", "Take it out.")
    # The library refuses what is not UTF-8, and says where it is.
    return text.encode(errors="surrogatepass")


def cell_text(value: Any) -> str:
    """As a CSV file would hold it."""
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, pd.Period) and value.freqstr.startswith("W"):
        # An ISO week goes by its name, and any other by its last day.
        return value.end_time.strftime("%G-W%V" if value.freqstr == "W-SUN" else "%Y-%m-%d")
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return value.decode(errors="surrogateescape") if isinstance(value, bytes) else str(value)


def only_counts(index: "pd.Index[Any]") -> bool:
    return index.name is None and index.equals(pd.RangeIndex(len(index)))


@dataclass
class Column:
    name: bytes
    type: int
    cells: Any  # An array of doubles, or a list of bytes.


def _column(name: str, series: "pd.Series[Any]", place: str) -> Column:
    if isinstance(series.dtype, pd.CategoricalDtype) or series.dtype == object:
        series = series.astype(object).infer_objects()
    kind = series.dtype.kind
    label = encode(name, place)
    if kind == "M":
        # The date is the one on the local clock.
        days = series.dt.tz_localize(None).to_numpy().astype("datetime64[D]")
        return Column(label, DATE, np.where(np.isnat(days), np.nan, days.astype(np.int64)))
    if kind in "biuf":
        numbers = series.to_numpy(dtype=np.float64, na_value=np.nan, copy=True)
        if kind == "f" and getattr(series.dtype, "itemsize", 8) == 4:
            # In single precision 0.1 is 0.10000000149, but 0.1 is what was meant.
            numbers = numbers.astype(np.float32).astype(str).astype(np.float64)
        if kind in "bf" or not (np.abs(numbers) >= LARGEST_EXACT).any():
            return Column(label, BOOLEAN if kind == "b" else NUMBER, np.ascontiguousarray(numbers))
    return Column(label, TEXT, [b"" if absent else encode(cell_text(value), place)
                                for value, absent in zip(series, series.isna())])


@dataclass
class Table:
    """A copy of a frame, which later changes to that frame do not reach."""

    name: bytes
    rows: int
    columns: list[Column]

    @staticmethod
    def of(frame: pd.DataFrame, name: str, with_index: bool = True) -> "Table":
        place = f"<{name}>"
        if frame.columns.nlevels > 1:
            raise refusal(place, "this frame has several rows of column names",
                          "Give each column one name.")
        # Numbers that head both the rows and the columns are the labels of a matrix.
        is_matrix = (len(frame) == frame.shape[1] and not only_counts(frame.index)
                     and set(map(str, frame.index)) == set(map(str, frame.columns)))
        numbered = only_counts(frame.columns) and not is_matrix
        # read_csv calls a blank header "Unnamed: 0".
        names = ["" if numbered else re.sub(r"^Unnamed: \d+$", "", cell_text(label))
                 for label in frame.columns]
        columns = [_column(label, frame.iloc[:, at], place) for at, label in enumerate(names)]
        for level in reversed(range(frame.index.nlevels if with_index else 0)):
            index = frame.index.get_level_values(level)
            is_dated = isinstance(index, (pd.DatetimeIndex, pd.PeriodIndex))
            label = cell_text(index.name) if index.name is not None else "date" * is_dated
            # Other bare numbers only count the rows, and a column's name repeats that column.
            if label not in names if label else is_matrix or index.dtype.kind not in "iu":
                columns.insert(0, _column(label, index.to_series(), place))
        return Table(encode(name, place), len(frame), columns)

    def view(self) -> CTable:
        """It points into this object."""
        views = []
        for column in self.columns:
            view = CColumn(ctypes.sizeof(CColumn), column.type, column.name)
            if column.type == TEXT:
                view.texts = c_list(ctypes.c_char_p, column.cells)
            else:
                view.numbers = column.cells.ctypes.data_as(ctypes.POINTER(ctypes.c_double))
            views.append(ctypes.pointer(view))
        return CTable(ctypes.sizeof(CTable), 0, self.name, self.rows,
                      c_list(ctypes.POINTER(CColumn), views), len(views))


def _numbers(column: CColumn, rows: int, owner: TakenTable | None) -> Any:
    """The very numbers of the column if they have an owner, which they then keep alive."""
    if rows == 0:
        return np.empty(0)
    cells: Any = (ctypes.c_double * rows).from_address(ctypes.addressof(column.numbers.contents))
    cells.owner = owner
    numbers = np.frombuffer(cells)
    return numbers if owner else numbers.copy()


def _cells(column: CColumn, rows: int, owner: TakenTable | None) -> Any:
    if column.type == TEXT:
        cells = column.texts[:rows] if rows else []
        # Labels repeat, and most errors are empty, so each text is converted once.
        codes, distinct = pd.factorize(np.array(cells, dtype=object))
        return pd.array([decode(text) or None for text in distinct], dtype="string").take(codes)
    numbers = _numbers(column, rows, owner)
    if column.type == BOOLEAN:
        return pd.arrays.BooleanArray(numbers != 0, np.isnan(numbers))
    if column.type == DATE:
        days = np.floor(np.nan_to_num(numbers)).astype(np.int64).astype("datetime64[D]")
        days[np.isnan(numbers)] = np.datetime64("NaT", "D")
        return days.astype("datetime64[s]")
    return numbers


def to_frame(source: CTable | TakenTable, whole: str | None = None) -> pd.DataFrame:
    """A table that was taken is not copied. The column called `whole` is made of integers."""
    table, owner = (source.table, source) if isinstance(source, TakenTable) else (source, None)
    columns = [table.columns[index].contents for index in range(table.column_count)]
    cells = {decode(column.name): _cells(column, table.row_count, owner) for column in columns}
    if whole is not None:
        integers = cells[whole].view(np.int64)
        np.copyto(integers, cells[whole], casting="unsafe")
        cells[whole] = integers
    return pd.DataFrame(cells, copy=False)
