"""What all sections share: timing, Cordon's command line, and Markdown tables.

Contestants take turns, and each one's best time counts, so that ratios hold on a busy machine.
"""
import csv
import importlib.util
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

Command = list[str]
Name = TypeVar("Name")


@dataclass
class Cost:
    seconds: float  # Of CPU time, in all threads and child processes.
    wall: float
    megabytes: float = 0  # A process's peak.
    result: Any = None  # What a process printed, or a function returned.


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def measure(work: Command | Callable[[], object]) -> Cost:
    """Times a whole process, or a call in this one."""
    if callable(work):
        began, used = time.perf_counter(), cpu_seconds()
        result = work()
        return Cost(cpu_seconds() - used, time.perf_counter() - began, result=result)
    # GNU time finds the peak, since a child of this process would count this one's memory too.
    with tempfile.NamedTemporaryFile("r") as peak:
        command, own = ["/usr/bin/time", "-f", "%M", "-o", peak.name, *work], time.process_time()
        cost = measure(lambda: subprocess.run(command, capture_output=True, text=True))
        if cost.result.returncode != 0:
            raise RuntimeError(f"{' '.join(work)} failed:\n{cost.result.stderr}")
        return Cost(cost.seconds - (time.process_time() - own), cost.wall, int(peak.read()) / 1024,
                    cost.result.stdout)


def race(works: Mapping[Name, Command | Callable[[], object]], rounds: int,
         by_wall: bool = False) -> dict[Name, Cost]:
    """Each one's best turn: by CPU time, or by the clock for work on several cores."""
    best: dict[Name, Cost] = {}
    for _ in range(rounds):
        for name, work in works.items():
            cost = measure(work)
            best[name] = min(best.get(name, cost), cost,
                             key=lambda turn: turn.wall if by_wall else turn.seconds)
    return best


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]],
                skipped: Sequence[str] = ()) -> None:
    print(f"\n## {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |", flush=True)
    if skipped:
        print("\nSkipped: " + "; ".join(skipped) + ".", flush=True)


def installed(module: str) -> bool:
    return importlib.util.find_spec(module) is not None


def script(name: str, *arguments: object) -> Command:
    """The command that runs a file of peers/."""
    return [sys.executable, str(HERE / "peers" / name), *map(str, arguments)]


def column(file: Path, name: str) -> list[float]:
    with file.open() as table:
        return [float(row[name]) for row in csv.DictReader(table)]


@dataclass
class Bench:
    """A section is a function of one of these."""

    cordon: Path
    first: Path | None  # The program of the first release.
    baselines: Path  # The folder of the compiled C++ baselines.
    folder: Path  # Scratch.
    rounds: int
    parts: list[str] = field(default_factory=list)  # Of the section, if only some are wanted.

    def chosen(self, names: Iterable[str]) -> list[str]:
        known = list(names)
        if unknown := set(self.parts) - set(known):
            sys.exit(f"There is no part {min(unknown)!r}. Choose from: {', '.join(known)}")
        return self.parts or known

    @property
    def out(self) -> Path:
        return self.folder / "out"

    @property
    def data(self) -> Path:
        return Path(os.environ.get("CORDON_DATA_DIR", ".")).resolve()

    def run(self, scenario: Path, *changes: str, threads: int = 1, report: bool = False,
            program: Path | None = None) -> Command:
        """The command that runs a scenario into `out`."""
        return [str(program or self.cordon), "run", str(scenario), "--out", str(self.out),
                "--quiet", f"--threads={threads}", *([] if report else ["--no-report"]),
                *(f"--set={change}" for change in changes)]

    def baseline(self, name: str, *arguments: object) -> Command:
        return [str(self.baselines / f"bench_{name}"), *map(str, arguments)]

    def results(self, command: Command, name: str, file: str = "results.csv") -> list[float]:
        measure(command)
        return column(self.out / file, name)

    def instruction_sets(self) -> list[str]:
        """Those that this processor has, widest first."""
        version = measure([str(self.cordon), "--version"]).result
        names = ["avx512", "avx2", "portable"]
        return names[next(index for index, name in enumerate(names) if name in version):]


def ladder_grid(levels: int) -> list[str]:
    """The changes that give ladder.yaml so many levels on each axis."""
    return [f"sweep.policy.levels.{axis}.count={levels}" for axis in (0, 1)]
