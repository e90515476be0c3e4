"""A job of the library: its tasks, with progress and Ctrl-C, and how it outlives its process."""
import contextlib
import ctypes
import os
import sys
import threading
import time
import warnings
import weakref
from collections.abc import Iterator
from typing import Any

from ._errors import CordonWarning, InputError, RunError
from ._library import BUSY, DONE, REFUSED, CTable, TakenTable, c_list, decode, lib
from ._request import Request

POLL_SECONDS = 0.1  # The longest that Ctrl-C goes unnoticed.
PATIENCE_SECONDS = 1  # Shorter work shows no progress.


class _ProgressLine:
    def __init__(self, quiet: bool) -> None:
        self.quiet, self.started, self.width = quiet, time.monotonic(), 0

    def show(self, share: float) -> None:
        seconds = time.monotonic() - self.started
        if self.quiet or seconds < PATIENCE_SECONDS or sys.stderr is None or not (
                "ipykernel" in sys.modules or sys.stderr.isatty()):
            return
        self._write(f"cordon: {share:.0%} done, about {seconds * (1 - share) / share:.0f} s left"
                    if share > 0 else f"cordon: working, {seconds:.0f} s so far")

    def clear(self) -> None:
        if self.width > 0:
            self._write("")

    def _write(self, text: str) -> None:
        print("\r" + text.ljust(self.width), end="\r", file=sys.stderr, flush=True)
        self.width = len(text)


def warn(text: str) -> None:
    """Points at the caller's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and (
            frame.f_globals.get("__package__") == __package__
            or frame.f_globals.get("__name__") == "contextlib"):
        level, frame = level + 1, frame.f_back
    warnings.warn(text, CordonWarning, stacklevel=level)


class Job:
    def __init__(self, request: Request, quiet: bool, checksum: bytes | None = None) -> None:
        self._handle = request.open(checksum)
        self._quiet = quiet
        self.warnings: list[str] = []
        self.notes: list[str] = []
        # At exit, another thread may still be using the job.
        weakref.finalize(self, lib.cordon_job_close, self._handle).atexit = False

    def do(self, task: str, *arguments: Any, tell: bool = True) -> None:
        """Does cordon_job_start_TASK to its end. `tell` passes its warnings and notes on."""
        line, share = _ProgressLine(self._quiet), ctypes.c_double()
        try:
            getattr(lib, "cordon_job_start_" + task)(self._handle, *arguments)
            while (state := lib.cordon_job_poll(self._handle, POLL_SECONDS, share)) == BUSY:
                line.show(share.value)
        except BaseException:
            lib.cordon_job_cancel(self._handle)
            while lib.cordon_job_poll(self._handle, POLL_SECONDS, None) == BUSY:
                pass
            raise
        finally:
            line.clear()
        self._take_notes(tell)
        if state != DONE:
            raise self._error(state)

    def _take_notes(self, tell: bool) -> None:
        table = lib.cordon_job_notes(self._handle).contents
        severities, texts = (table.columns[index].contents.texts for index in (0, 1))
        self.warnings, self.notes = (
            [decode(texts[row]) for row in range(table.row_count) if severities[row] == severity]
            for severity in (b"warning", b"note"))
        if tell:
            for text in [] if self._quiet else self.notes:
                print("note:", text, file=sys.stderr)
            for text in self.warnings:
                warn(text)

    def _error(self, state: int) -> Exception:
        failure = lib.cordon_job_error(self._handle).contents
        if state != REFUSED:
            return RunError(decode(failure.message))
        error = InputError(decode(failure.message))
        error.place, error.cause, error.remedy = map(
            decode, (failure.place, failure.cause, failure.remedy))
        error.line, error.column = failure.line, failure.column
        return error

    def tables(self) -> dict[str, CTable]:
        """They last until the next task."""
        found: dict[str, CTable] = {}
        while table := lib.cordon_job_table(self._handle, len(found)):
            found[decode(table.contents.name)] = table.contents
        return found

    def take_table(self) -> TakenTable:
        """The only table of the last task."""
        return TakenTable(lib.cordon_job_take_table(self._handle, 0))

    def text(self) -> str:
        return decode(lib.cordon_job_text(self._handle))

    def checksum(self) -> bytes:
        return bytes(lib.cordon_job_checksum(self._handle))


class KeptJob:
    """A job after its first task. Its pickle holds the request, and that task is then done again.

    The library refuses to do it again if the scenario, its data or a plugin has changed.
    """

    def __init__(self, request: Request, quiet: bool, paths: list[bytes] | None = None) -> None:
        """Loads a simulator if there are `paths`, and else runs the study."""
        self._request, self._quiet, self._paths = request, quiet, paths
        self._checksum: bytes | None = None
        self._job: Job | None = None
        self._lock, self._process = threading.Lock(), os.getpid()
        with self.use() as job:
            self._checksum = job.checksum()

    @contextlib.contextmanager
    def use(self) -> Iterator[Job]:
        if self._process != os.getpid():
            # A task that was under way at a fork has left its threads behind.
            self._job = None if self._lock.locked() else self._job
            self._lock, self._process = threading.Lock(), os.getpid()
        with self._lock:
            if self._job is None:
                self._job = self._load()
            yield self._job

    def _load(self) -> Job:
        job = Job(self._request, self._quiet, self._checksum)
        if self._paths is None:
            job.do("run", tell=self._checksum is None)
        else:
            job.do("simulator", c_list(ctypes.c_char_p, self._paths), tell=self._checksum is None)
        return job

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_job": None, "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _lock=threading.Lock(), _process=os.getpid())
