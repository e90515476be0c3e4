"""Cordon beside diffrax, Numba, libroadrunner and MEmilio, on four workloads at equal error.

Each tool lives in a process of its own, since several bring their own LLVM. One works at a time.
"""
import importlib
import importlib.metadata
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, replace

import numpy as np
from peers import workloads
from peers.workloads import CannotRun, Workload
from timing import HERE, Bench, installed, measure, print_table, race

# A tool's name, its module in peers/, and its distribution.
PEERS = {"Numba": ("numba", "numba"), "diffrax": ("diffrax", "diffrax"),
         "libroadrunner": ("roadrunner", "libroadrunner"),
         "MEmilio": ("memilio", "memilio-simulation")}
ERROR = 1e-6
# Tools that test thresholds only at the ends of steps miss a rare peak at any tolerance.
SHARE_WITHIN = 0.99
TOLERANCES = [10.0 ** (-half / 2) for half in range(4, 25)]


@dataclass
class Entry:
    method: str
    rtol: float
    error: float  # That of SHARE_WITHIN of the runs.
    worst: float
    seconds: float  # For one run.


class Contestant:
    """One tool on one workload, in that tool's process."""

    current: "Contestant"

    def __init__(self, module: str, work: Workload) -> None:
        self.tool, self.work = importlib.import_module(f"peers.with_{module}"), work
        self.checked = np.ascontiguousarray(work.points[::work.stride])
        # A loop in Python gains nothing from more points, so the checked ones give its speed.
        self.points = self.checked if hasattr(self.tool, "ONE_AT_A_TIME") else work.points
        found = [best for best in map(self.loosest, self.tool.METHODS) if best]
        if not found:
            raise CannotRun(f"no tolerance gives an error of {ERROR:.0e}")
        self.entry, self.solve = min(found, key=lambda best: best[0].seconds)

    def loosest(self, method: str) -> tuple[Entry, workloads.Solve] | None:
        """Loosens the tolerance while the answer stays right, or tightens it until it is."""
        solver = self.tool.prepare(self.work, method)

        def solve_at(index: int) -> workloads.Solve:
            rtol = TOLERANCES[index]
            solve: workloads.Solve = solver(rtol, rtol * self.work.atol_per_rtol)
            return solve

        def entry_at(index: int) -> Entry | None:
            found = solve_at(index)(self.checked)
            if hasattr(self.tool, "as_array"):
                found = self.tool.as_array(self.work, found)
            errors = self.work.errors(found)
            error = float(np.quantile(errors, SHARE_WITHIN, method="higher"))
            entry = Entry(method, TOLERANCES[index], error, errors.max(), 0)
            return entry if error <= ERROR else None

        index = sum(rtol > 1.01 * self.work.first_rtol for rtol in TOLERANCES)
        entry = entry_at(index)
        # The error does not rise steadily with the tolerance, so only two misses in a row end this.
        tried = index - 1
        while entry and tried >= max(0, index - 2):
            if looser := entry_at(tried):
                index, entry = tried, looser
            tried -= 1
        while not entry:
            index += 1
            if index == len(TOLERANCES):
                return None
            entry = entry_at(index)
        solve = solve_at(index)
        entry.seconds = self.seconds(solve)
        return entry, solve

    def seconds(self, solve: workloads.Solve) -> float:
        return measure(lambda: solve(self.points)).seconds / len(self.points)


def enter(module: str, work: Workload) -> Entry:
    Contestant.current = Contestant(module, work)
    return Contestant.current.entry


def take_turn() -> float:
    return Contestant.current.seconds(Contestant.current.solve)


def keep_to_one_core() -> None:
    """JAX sizes its pools of threads by the cores that it may use."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def contest(bench: Bench, work: Workload) -> tuple[dict[str, Entry], list[str]]:
    """Each tool's entry with its best time, and why the others have none."""
    tools = {"Cordon": ("cordon", work)}
    if work.name == "ladder":
        tools["Cordon, model in C++"] = ("cordon", replace(work, scenario=HERE / "ladder.yaml"))
    tools |= {name: (module, work) for name, (module, _) in PEERS.items() if installed(module)}
    entries, processes, skipped = {}, {}, []
    with ExitStack() as stack:
        for name, arguments in tools.items():
            processes[name] = stack.enter_context(ProcessPoolExecutor(
                1, multiprocessing.get_context("spawn"), keep_to_one_core))
            try:
                entries[name] = processes[name].submit(enter, *arguments).result()
            except (CannotRun, ImportError) as reason:
                if name not in PEERS:
                    raise
                skipped.append(f"{name} on `{work.name}`, since {reason}")
        for _ in range(bench.rounds):
            for name, entry in entries.items():
                # One that is this far behind needs no finer timing.
                if entry.seconds < 10 * entries["Cordon"].seconds:
                    entry.seconds = min(entry.seconds, processes[name].submit(take_turn).result())

    own = entries["Cordon"]
    solver = (f"solver={{method: {own.method}, rtol: {own.rtol}, "
              f"atol: {own.rtol * work.atol_per_rtol}}}")
    whole = race({"": bench.run(work.scenario, solver, *work.changes)}, bench.rounds)[""]
    entries["Cordon, whole process"] = replace(own, seconds=whole.seconds / len(work.points))
    return dict(sorted(entries.items(), key=lambda item: item[0][:6] != "Cordon")), skipped


def run(bench: Bench) -> None:
    rows = []
    skipped = [f"{name}, which is not installed" for name, (module, _) in PEERS.items()
               if not installed(module)]
    for name in bench.chosen(workloads.WORKLOADS):
        entries, missing = contest(bench, workloads.WORKLOADS[name](bench))
        skipped += missing
        for tool, entry in entries.items():
            version = f" {importlib.metadata.version(PEERS[tool][1])}" if tool in PEERS else ""
            rows.append([f"`{name}`", tool + version, f"{entry.method}, {entry.rtol:.0e}",
                         f"{entry.error:.0e}", f"{entry.worst:.0e}", f"{1e6 * entry.seconds:,.1f}",
                         f"{entry.seconds / entries['Cordon'].seconds:.2f}"])
    print_table("Against other tools", ["Workload", "Tool", "Method, `rtol`", "Error", "Worst",
                                        "Microseconds a run", "Times Cordon's time"], rows, skipped)
