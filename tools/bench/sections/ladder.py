"""The ladder as a whole process, beside the first release, Boost.Odeint, SciPy and deSolve."""
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from timing import HERE, Bench, Command, ladder_grid, measure, print_table, race, script

LEVELS = 500  # On each axis. The start of the process is then about 2% of the quickest row.
CHECKED_LEVELS = 100
INTERPRETED_LEVELS = 12
RTOL = 1e-8
MODELS = {"C++": "ladder.yaml", "YAML": "ladder_compartments.yaml"}


@dataclass
class Variant:
    program: Path
    model: str
    instruction_set: str
    method: str = "dop853"
    rtol: float = RTOL

    def command(self, bench: Bench, levels: int) -> Command:
        return bench.run(HERE / MODELS[self.model], *ladder_grid(levels),
                         f"solver.instruction_set={self.instruction_set}",
                         f"solver.method={self.method}", f"solver.rtol={self.rtol}",
                         program=self.program)

    def errors(self, bench: Bench, reference: list[float]) -> list[float]:
        return errors_of(bench.results(self.command(bench, CHECKED_LEVELS), "deaths"), reference)


def numbers_from(command: Command) -> list[float]:
    return [float(word) for word in measure(command).result.split()]


def odeint_deaths(bench: Bench, levels: int, rtol: float = 1e-13) -> list[float]:
    return numbers_from(bench.baseline("ladder_odeint", levels, rtol, 1))


def errors_of(deaths: list[float], reference: list[float]) -> list[float]:
    return [abs(found / right - 1) for found, right in zip(deaths, reference, strict=True)]


def worst(errors: list[float]) -> str:
    wrong = sum(error > 1e-6 for error in errors)
    return f"{max(errors):.0e}" + (f" (over 1e-6 in {wrong} of {len(errors):,})" if wrong else "")


def interpreted_peers(skipped: list[str]) -> dict[str, Command]:
    """Each prints the seconds that it spent solving, and then the deaths."""
    peers = {"SciPy `solve_ivp`, DOP853": script("ladder_scipy.py", INTERPRETED_LEVELS)}
    if shutil.which("Rscript") and subprocess.run(["Rscript", "-e", "library(deSolve)"],
                                                  capture_output=True).returncode == 0:
        peers["R deSolve, `lsodar`"] = ["Rscript", str(HERE / "peers/ladder_desolve.R"),
                                        str(INTERPRETED_LEVELS)]
    else:
        skipped.append("deSolve, which is not installed")
    return peers


def run(bench: Bench) -> None:
    reference = odeint_deaths(bench, CHECKED_LEVELS)
    skipped = [] if bench.first else ["the first release, whose commit is not in this checkout"]
    variants: dict[str, Variant] = {}
    rivals: dict[str, str] = {}
    for model in MODELS:
        for width in bench.instruction_sets():
            name = f"Cordon, {model}, {width}"
            own = variants[name] = Variant(bench.cordon, model, width)
            if bench.first:
                rivals[name] = f"First release, {model}, {width}"
                first = variants[rivals[name]] = Variant(bench.first, model, width)
                # No speed is bought with error: the worst is held to the first release's, within
                # the factor by which it scatters from one tolerance to the next.
                allowed = 1.5 * max(first.errors(bench, reference))
                while max(own.errors(bench, reference)) > allowed and own.rtol > RTOL / 100:
                    own.rtol /= 2
    widest = bench.instruction_sets()[0]
    variants[f"Cordon, C++, {widest}, order 5"] = Variant(bench.cordon, "C++", widest, "dopri5")

    odeint = "Boost.Odeint, by hand"
    costs = race({odeint: bench.baseline("ladder_odeint", LEVELS, RTOL)} | {
        name: variant.command(bench, LEVELS) for name, variant in variants.items()}, bench.rounds)
    each = {name: cost.seconds / LEVELS ** 2 for name, cost in costs.items()}
    errors = {name: variant.errors(bench, reference) for name, variant in variants.items()}
    errors[odeint] = errors_of(odeint_deaths(bench, CHECKED_LEVELS, RTOL), reference)
    for name, command in interpreted_peers(skipped).items():
        seconds, *deaths = numbers_from(command)
        each[name] = seconds / len(deaths)
        errors[name] = errors_of(deaths, odeint_deaths(bench, INTERPRETED_LEVELS))
    print_table(
        "The ladder",
        ["Tool", "Microseconds a run", "Times Odeint's speed", "Times the first release's",
         "`rtol`", "Worst relative error"],
        ([name, f"{1e6 * seconds:,.2f}", f"{each[odeint] / seconds:.2g}",
          f"{each[rivals[name]] / seconds:.2f}" if name in rivals else "",
          f"{variants[name].rtol if name in variants else RTOL:.2g}", worst(errors[name])]
         for name, seconds in each.items()), skipped)
