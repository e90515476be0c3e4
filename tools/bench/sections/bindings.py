"""The cost of one call from Python, and whether calls leak memory."""
import statistics
from pathlib import Path

from timing import Bench, measure, print_table

import cordon

ONE = {"model": "sird_icu", "horizon": 300,
       "policy": {"plugin": "lockdown", "start": 45, "severity": 0.42, "length": 141}}


def one_run() -> object:
    return cordon.run(ONE)["results"]


def resident_megabytes() -> float:
    return int(Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0]) / 1024


def run(_: Bench) -> None:
    single = statistics.median(measure(one_run).wall for _ in range(200))
    before = resident_megabytes()
    for _turn in range(1000):
        one_run()
    print_table("From Python", ["From Python", "Result"], [
        ["`run` of one simulation, with its frame of results", f"{1000 * single:.1f} ms"],
        ["Memory gained in 1,000 further runs", f"{resident_megabytes() - before:.1f} MB"]])
