"""Studies on two and on sixteen MPI ranks, and a projection to 1,000 cores."""
import csv
import filecmp
import hashlib
import json
import math
import os
import shutil
import time
from dataclasses import dataclass, replace
from pathlib import Path

from tables import write_by_age
from timing import HERE, ROOT, Bench, Command, ladder_grid, measure, print_table, race

LADDER = HERE / "ladder.yaml"
PARTITIONED = "output.partitioned=true"
CORES = 1000
ROWS = 100_000_000
PIECES = 12_000  # Into which Cordon cuts so many rows.


def mpirun(*words: str) -> Command:
    root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return ["mpirun", "--oversubscribe", *root, *words]


def posterior_by_age(bench: Bench) -> tuple[Path, list[str]]:
    """Three values of ages.yaml, fitted to 200 days of counts that the model itself gave."""
    write_by_age(bench.folder)
    scenario = bench.folder / "ages.yaml"
    changes = ["sweep=null", "horizon=200", "start_date=2021-01-01", "model.initial.I=N * seed",
               "model.parameters.seed=1e-5", "solver.rtol=1e-9"]
    measure(bench.run(scenario, *changes))
    with (bench.out / "trajectory.csv").open() as course:
        counts = [f"{row['date']},{round(float(row['I']) / 100)}" for row in csv.DictReader(course)]
    (bench.folder / "ill.csv").write_text("\n".join(["date,ill", *counts, ""]))
    return scenario, [*changes, f"data=[{{file: {bench.folder / 'ill.csv'}}}]", """calibrate={
        method: bayes, draws: 64000, fit: {I / 100: {column: ill, likelihood: poisson}},
        vary: {model.parameters.q: {min: 0.02, max: 0.08},
               model.parameters.duration: {min: 3, max: 8},
               model.parameters.seed: {min: 1e-6, max: 1e-4, scale: log}}}"""]


def same_tables(one: Path, other: Path) -> bool:
    return all(filecmp.cmp(file, other / file.name, shallow=False) for file in one.glob("*.csv"))


def print_ranks(bench: Bench) -> None:
    studies = {
        "A sweep of 6 million ladders": (LADDER, ladder_grid(2450)),
        "A search under uncertainty": (ROOT / "scenarios/robust_ladder.yaml",
                                       ["cases=null", "uncertainty.samples=4096"]),
        "A posterior of a model with 16 ages": posterior_by_age(bench)}
    rows = []
    for name, (scenario, changes) in studies.items():
        on = {ranks: replace(bench, folder=bench.folder / str(ranks)) for ranks in (1, 2, 16)}
        commands = {ranks: (mpirun("-n", str(ranks)) if ranks > 1 else [])
                    + own.run(scenario, *changes) for ranks, own in on.items()}
        costs = race({ranks: commands[ranks] for ranks in (1, 2)}, min(bench.rounds, 2), True)
        measure(commands[16])
        rows.append([name, f"{costs[1].wall:.2f} s", f"{costs[2].wall:.2f} s",
                     f"{costs[1].wall / costs[2].wall:.2f}",
                     *("same" if same_tables(on[1].out, on[ranks].out) else "DIFFERENT"
                       for ranks in (2, 16))])
    print_table("Two ranks against one", ["Study", "One rank", "Two ranks", "Speed-up",
                                          "Bytes on 2 ranks", "On 16"], rows)


@dataclass
class LeaderCosts:
    """Of rank 0, in seconds."""

    launch: float  # Starting and ending the launcher, MPI and the processes.
    setup: float
    per_rank: float
    per_piece: float
    ending: float


def time_leader(bench: Bench, changes: list[str], journal: Path, report: bool) -> LeaderCosts:
    """Rank 0 is the real program. The other stands in for 999, and computes nothing."""
    task = "\n".join([hashlib.sha256(LADDER.read_bytes()).hexdigest(), *changes])
    shutil.rmtree(bench.out, ignore_errors=True)
    offset = time.time() - time.monotonic()
    cost = measure(mpirun("-n", "1", *bench.run(LADDER, *changes, report=report), ":", "-n", "1",
                          *bench.baseline("many_ranks", journal, CORES, bench.out.resolve(), task)))
    agreed, started, supplied, finished, pieces = map(float, cost.result.split())
    # The last thing that a run does is to remove its drafts from the folder.
    ended = bench.out.stat().st_mtime - offset
    # Supplying a rank takes three messages. Its start and its end take four more.
    return LeaderCosts(cost.wall - (ended - agreed), started - agreed,
                       (supplied - started) / (CORES - 1) * 7 / 3, (finished - supplied) / pieces,
                       ended - finished)


def print_projection(bench: Bench) -> None:
    whole = bench.run(LADDER)
    apart = replace(bench, folder=bench.folder / "apart")

    def run_apart() -> None:
        apart.folder = bench.folder / f"apart{time.monotonic_ns()}"  # With no parts to replace.
        measure(apart.run(LADDER, PARTITIONED))

    costs = race({"whole": whole, "apart": run_apart}, bench.rounds, True)
    manifest = json.loads((apart.out / "manifest.json").read_text())
    # CPU time leaves out one core's waits for the disk, which would flatter the projection.
    per_row = costs["whole"].seconds / manifest["rows"]
    per_part = max(costs["apart"].wall - costs["whole"].wall,
                   costs["apart"].seconds - costs["whole"].seconds, 0) / manifest["parts"]["count"]

    # Runs of a moment, enough to have pieces for all ranks and as large a sample as the real study.
    changes = [PARTITIONED, *ladder_grid(3465), "horizon=0.01"]
    shard = replace(bench, folder=bench.folder / "shard")
    measure([*shard.run(LADDER, *changes, threads=2), "--shard=1/1"])
    turns = {report: [time_leader(bench, changes, shard.out / "pieces.bin", report)
                      for _ in range(2 * bench.rounds)] for report in (False, True)}
    leader = LeaderCosts(*(min(vars(turn)[name] for turn in turns[False])
                           for name in vars(turns[False][0])))
    report = min(turn.ending for turn in turns[True]) - leader.ending

    piece = ROWS / PIECES * per_row + per_part
    terms = {
        f"Rows and their files, at {per_row * 1e6:.2f} µs a row and {per_part * 1e6:.0f} µs a file":
            PIECES * piece / (CORES - 1),
        "Idle ranks at the end: one piece": piece,
        "Each rank's last sync: a batch of 32 files": 32 * per_part,
        "Set-up, on every rank at once": leader.setup,
        f"Rank 0's messages, at {leader.per_rank * 1e6:.1f} µs a rank": CORES * leader.per_rank,
        # It takes the other summaries while the ranks compute, unless it cannot keep up.
        f"Rank 0's summaries, at {leader.per_piece * 1e6:.1f} µs for each of {PIECES:,} pieces: "
        "the last of each rank, and any backlog":
            max(CORES * leader.per_piece, PIECES * (leader.per_piece - piece / (CORES - 1))),
        "The best row, the manifest and the commit": leader.ending}
    alone = ROWS * per_row + leader.setup + leader.ending
    total = math.fsum(terms.values())
    rows = [[name, f"{seconds * 1e3:.0f}", ""] for name, seconds in terms.items()]
    for name, one, many in (
            ("**All of Cordon's own work, with `--no-report`**", alone, total),
            ("With the report", alone + report, total + report),
            ("With that and `mpirun`, as it is for two ranks", alone + report,
             total + report + leader.launch)):
        rows.append([name, f"{many * 1e3:.0f}", f"{one / many:.0f}"])
    print_table(f"A projection: 100 million ladder rows, {alone:.0f} s on one core, on 1,000 cores",
                ["Cost", "Milliseconds", "Projected speed-up"], rows)


def run(bench: Bench) -> None:
    module = bench.cordon.parent.parent / "lib/cordon/cordon_mpi.so"
    if not (shutil.which("mpirun") and module.exists()):
        print_table("Ranks", ["Study"], [], ["all, since this build has no MPI"])
        return
    parts = {"ranks": print_ranks, "projection": print_projection}
    for name in bench.chosen(parts):
        parts[name](bench)
