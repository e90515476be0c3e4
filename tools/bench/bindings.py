"""Times the Python package beside the shell, and watches its memory. Prints a Markdown table."""
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from compare import HERE, Bench, print_table

import cordon

SIDE = 317  # A grid of just over 100,000 points.
ONE = {"model": "sird_icu", "horizon": 300,
       "policy": {"plugin": "lockdown", "start": 45, "severity": 0.42, "length": 141}}


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def one_run() -> object:
    return cordon.run(ONE)["results"]


def resident_megabytes() -> float:
    return int(Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0]) / 1024


def main() -> None:
    levels = np.linspace(0.001, 1, SIDE)
    points = np.stack(np.meshgrid(levels, levels, indexing="ij"), axis=-1).reshape(-1, 2)
    model = cordon.Simulator(HERE / "ladder.yaml", ["policy.levels.0", "policy.levels.1"],
                             threads=1, quiet=True)
    with tempfile.TemporaryDirectory() as folder:
        sweep = Bench(Path(folder), SIDE, 1).ladder(SIDE)
        laps = [(seconds(lambda: model(points)),
                 seconds(lambda: subprocess.run(sweep, check=True, stderr=subprocess.DEVNULL)))
                for _ in range(5)]
    own, shell = np.min(laps, axis=0)
    single = np.median([seconds(one_run) for _ in range(200)])
    before = resident_megabytes()
    for _ in range(1000):
        one_run()
    print_table("From Python", [
        ["Work", "Result"],
        [f"`Simulator` on {len(points):,} points of the ladder, on one thread",
         f"{own / shell:.2f} times as long as the shell's sweep"],
        ["`run` of one simulation, with its frame of results", f"{1000 * single:.1f} ms"],
        ["Memory gained in 1,000 further runs", f"{resident_megabytes() - before:.1f} MB"]])


if __name__ == "__main__":
    main()
