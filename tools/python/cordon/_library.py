"""libcordon, as <cordon/cordon.h> declares it. ctypes releases the GIL during each call."""
import ctypes
import functools
import os
import shutil
import subprocess
import weakref
from ctypes import POINTER, c_char_p, c_double, c_int32, c_size_t, c_uint32, c_void_p
from pathlib import Path
from typing import Any

FILE, YAML, JSON = range(3)
DONE, REFUSED, FAILED, CANCELLED, BUSY = range(5)
NUMBER, TEXT, DATE, BOOLEAN = range(4)
NO_REPORT = TRAJECTORIES = 1


class CColumn(ctypes.Structure):
    """The first fields of cordon_column, which are all that is needed here."""

    _fields_ = [("size", c_uint32), ("type", c_uint32), ("name", c_char_p),
                ("numbers", POINTER(c_double)), ("texts", POINTER(c_char_p))]


class CTable(ctypes.Structure):
    _fields_ = [("size", c_uint32), ("flags", c_uint32), ("name", c_char_p),
                ("row_count", c_size_t), ("columns", POINTER(POINTER(CColumn))),
                ("column_count", c_size_t)]


class CRequest(ctypes.Structure):
    _fields_ = [("size", c_uint32), ("scenario_format", c_uint32), ("scenario", c_char_p),
                ("changes", c_char_p), ("tables", POINTER(POINTER(CTable))), ("folder", c_char_p),
                ("data_dir", c_char_p), ("plugin_path", POINTER(c_char_p)),
                ("environment", POINTER(c_char_p)), ("checksum", c_char_p), ("threads", c_size_t)]


class CFailure(ctypes.Structure):
    _fields_ = [("size", c_uint32), ("flags", c_uint32), ("message", c_char_p),
                ("place", c_char_p), ("line", c_size_t), ("column", c_size_t),
                ("cause", c_char_p), ("remedy", c_char_p)]


# What each cordon_job_NAME returns, and what it takes after the job.
_FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "open": (c_void_p,),
    "close": (None,),
    "start_check": (None,),
    "start_run": (None,),
    "start_save": (None, c_char_p, c_uint32),
    "start_report": (None,),
    "start_simulator": (None, POINTER(c_char_p)),
    "start_points": (None, POINTER(CTable), c_uint32),
    "start_plugins": (None, c_char_p),
    "poll": (c_int32, c_double, POINTER(c_double)),
    "cancel": (None,),
    "error": (POINTER(CFailure),),
    "table": (POINTER(CTable), c_size_t),
    "take_table": (POINTER(CTable), c_size_t),
    "notes": (POINTER(CTable),),
    "text": (c_char_p,),
    "checksum": (c_char_p,),
}


@functools.cache
def prefix() -> Path:
    """The installation in use. Its share/cordon/scenarios holds the scenarios that ship."""
    own = Path(__file__).resolve().parent / "prefix"
    if own.is_dir():
        return own
    # The package's source in a checkout has no build of its own.
    program = shutil.which("cordon")
    if program is None:
        raise ImportError("there is no Cordon here or on the PATH. In its checkout, run: "
                          "pip install .")
    answer = subprocess.run([program, "--prefix"], check=True, stdout=subprocess.PIPE).stdout
    return Path(os.fsdecode(answer[:-1]))


def _load() -> ctypes.CDLL:
    library = ctypes.CDLL(str(prefix() / "lib/libcordon.so.1"))
    library.cordon_version.restype = c_char_p
    library.cordon_table_free.restype = None
    library.cordon_table_free.argtypes = [POINTER(CTable)]
    for name, (returns, *takes) in _FUNCTIONS.items():
        function = getattr(library, "cordon_job_" + name)
        function.restype, function.argtypes = returns, [c_void_p, *takes]
    return library


lib = _load()


class TakenTable:
    """A table from cordon_job_take_table, which is freed when nothing refers to this any more."""

    def __init__(self, pointer: Any) -> None:
        if not pointer:
            raise MemoryError
        self.table: CTable = pointer.contents
        # At exit, an array of its numbers may still be in use.
        weakref.finalize(self, lib.cordon_table_free, pointer).atexit = False


def version() -> str:
    return decode(lib.cordon_version())


def decode(text: bytes | None) -> str:
    return (text or b"").decode(errors="replace")


def c_list(kind: Any, items: list[Any]) -> Any:
    """An array that ends with a null pointer, and keeps its items alive."""
    return (kind * (len(items) + 1))(*items)
