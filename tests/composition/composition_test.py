"""Models, solvers, policies and studies, crossed. Usage: composition_test.py CORDON [TEST]...

Any two words of different factors meet in some scenario, whose results must be those of
reference.py; or else the manual lists the pair as refused, and `cordon check` must refuse it.
"""

import csv
import itertools
import json
import math
import random
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import scenarios
from reference import REPORTS, Outbreak
from scenarios import EFFORT, FACTORS, R0, R0_DRAWS, R0_RANGE, REPLICATES, STRENGTH, STRENGTH_RANGE

Words = frozenset[str]
Row = dict[str, str]

CORDON = sys.argv.pop(1)
ROOT = Path(__file__).parents[2]
USUAL = ["dimensions", "continuous", "dop853", "lockdown", "plain", "sweep"]
NO_PAIRS = {frozenset({"sird_icu", "daily"})}  # That is a setting of a model in YAML.
TRUE_R0 = 3.3  # Whose outcome is the target.


def refused_pairs() -> dict[Words, str]:
    """Each pair of words in the manual's table, and what its refusal says."""
    section = (ROOT / "docs/limits.md").read_text().split("## What cannot be combined")[1]
    pairs: dict[Words, str] = {}
    for line in section.split("\n## ")[0].splitlines():
        if len(cells := line.split(" | ")) == 4 and "`" in cells[0]:
            sides = [re.findall(r"`(?:[\w.]+: )?(\w+)`", cell) for cell in cells[:2]]
            pairs |= {frozenset(pair): cells[2] for pair in itertools.product(*sides)}
    return pairs


def pairs_in(words: Words) -> set[Words]:
    return {frozenset(pair) for pair in itertools.combinations(words, 2)}


def is_slow(words: Words) -> bool:
    """A search or a fit over many groups by chance takes ten seconds, and its pairs meet apart."""
    return ("many_groups" in words and scenarios.is_stochastic(words)
            and words.isdisjoint({"sweep", "uncertainty"}))


def covering_design(refused: set[Words]) -> list[Words]:
    """Takes the choice that covers the most new pairs, until none is left."""
    everything = [frozenset(choice) for choice in itertools.product(*FACTORS)]
    choices = [(words, pairs) for words in everything
               if not (pairs := pairs_in(words)) & refused and not is_slow(words)]
    random.Random(1).shuffle(choices)
    left = {frozenset(pair) for one, other in itertools.combinations(FACTORS, 2)
            for pair in itertools.product(one, other)} - refused
    design = []
    while left:
        words, pairs = max(choices, key=lambda choice: len(choice[1] & left))
        assert pairs & left, f"no scenario can hold {left}"
        design.append(words)
        left -= pairs
    return design


def call_cordon(command: str, words: Words, folder: Path,
                target: float = 1) -> "subprocess.CompletedProcess[str]":
    (folder / "s.yaml").write_text(json.dumps(scenarios.scenario_of(words, target), indent=1))
    (folder / "reports.csv").write_text(
        "day,ill\n" + "".join(f"{day},{ill}\n" for day, ill in REPORTS.items()))
    (folder / "dated.csv").write_text(
        "date,ill\n" + "".join(f"2020-01-1{day},{ill}\n" for day, ill in REPORTS.items()))
    flags = ["--out", "out", "--no-report", "--threads", "1"] if command == "run" else []
    return subprocess.run([CORDON, command, "s.yaml", *flags], cwd=folder, capture_output=True,
                          text=True, timeout=120, check=False)


def midpoints(bounds: tuple[float, float], count: int) -> list[float]:
    return [bounds[0] + (bounds[1] - bounds[0]) * (k + 0.5) / count for k in range(count)]


class Composition(unittest.TestCase):
    words: Words  # Of the scenario in hand.

    def outbreak(self, r0: float = R0, x: float = STRENGTH) -> Outbreak:
        (policy,) = self.words.intersection(scenarios.POLICIES)
        return Outbreak(self.words, policy, r0, x)

    def own_error(self) -> float:
        """That of the reference. Cordon's search for a threshold may split Euler's step once more,
        which moves a result by a hundredth of that method's own error."""
        return 1e-3 if "euler" in self.words and self.outbreak().reacts else 1e-4

    def check_spared(self, found: float, *outbreaks: Outbreak) -> float:
        """Allows four Monte Carlo errors, and the reference's own error. Returns that margin."""
        means, variances = zip(*(outbreak.spared() for outbreak in outbreaks))
        margin = 4 * math.sqrt(sum(variances) / len(variances) / REPLICATES) + self.own_error()
        self.assertAlmostEqual(found, sum(means) / len(means), delta=margin)
        return margin

    def check_sweep(self, rows: list[Row]) -> None:
        points = itertools.product(R0_DRAWS, STRENGTH_RANGE)
        for row, (r0, x) in zip(rows, points, strict=True):
            self.check_spared(float(row["spared"]), self.outbreak(r0, x))

    def check_uncertainty(self, rows: list[Row]) -> None:
        self.check_spared(float(rows[0]["spared"]), *map(self.outbreak, R0_DRAWS))

    def check_targets(self, rows: list[Row]) -> None:
        self.check_spared(self.outbreak(TRUE_R0).spared()[0],
                          self.outbreak(float(rows[0]["parameters.r"])))

    def check_likelihood(self, rows: list[Row]) -> None:
        fitted = self.outbreak(float(rows[0]["parameters.r"]))
        reached = math.log(fitted.likelihood())
        best = max(math.log(self.outbreak(r0).likelihood()) for r0 in midpoints(R0_RANGE, 30))
        margin = 10 * self.own_error()
        self.assertAlmostEqual(float(rows[0]["log_likelihood"]), reached, delta=margin)
        self.assertGreater(reached, best - margin)
        self.check_spared(float(rows[0]["spared"]), fitted)

    def check_bayes(self, rows: list[Row]) -> None:
        # A threshold makes a deterministic likelihood jump, where chance would smooth it.
        grid = midpoints(R0_RANGE, 10 if scenarios.is_stochastic(self.words) else 60)
        weights = [self.outbreak(r0).likelihood() for r0 in grid]
        mean, square = (sum(w * r0 ** k for w, r0 in zip(weights, grid)) / sum(weights)
                        for k in (1, 2))
        sd = math.sqrt(square - mean ** 2)
        # 400 effective draws give a mean to 0.05 sd, and an sd to 4%.
        self.assertEqual(rows[0]["fit_converged"], "true")
        self.assertAlmostEqual(float(rows[0]["parameters.r"]), mean, delta=0.15 * sd)
        self.assertAlmostEqual(float(rows[0]["parameters.r_se"]), sd, delta=0.1 * sd)
        self.assertAlmostEqual(float(rows[0]["log_evidence"]),
                               math.log(sum(weights) / len(grid)), delta=0.1)
        self.check_spared(float(rows[0]["spared"]), self.outbreak(float(rows[0]["parameters.r"])))

    def check_optimum(self, rows: list[Row]) -> None:
        def loss(x: float) -> float:
            return EFFORT * x ** 2 - self.outbreak(x=x).spared()[0]
        x = float(rows[0]["parameters.x"])
        margin = self.check_spared(EFFORT * x ** 2 - float(rows[0]["objective"]),
                                   self.outbreak(x=x))
        self.assertLess(loss(x), min(map(loss, midpoints(STRENGTH_RANGE, 8))) + margin)

    def check_front(self, rows: list[Row]) -> None:
        front = [(float(row["parameters.x"]), float(row["spared"])) for row in rows]
        margin = max(self.check_spared(spared, self.outbreak(x=x)) for x, spared in front[::4])
        # Twelve points leave gaps, but none of a quarter of the range.
        for x in midpoints(STRENGTH_RANGE, 4):
            self.assertGreater(max(spared for effort, spared in front if effort <= x + 0.2),
                               self.outbreak(x=x).spared()[0] - margin)

    def test_each_pair_meets_the_reference(self) -> None:
        checks = {"sweep": self.check_sweep, "uncertainty": self.check_uncertainty,
                  "targets": self.check_targets, "likelihood": self.check_likelihood,
                  "bayes": self.check_bayes, "objectives": self.check_front}
        for self.words in covering_design(set(refused_pairs()) | NO_PAIRS):
            with self.subTest(sorted(self.words)), tempfile.TemporaryDirectory() as name:
                ran = call_cordon("run", self.words, Path(name), self.outbreak(TRUE_R0).spared()[0])
                self.assertEqual(ran.returncode, 0, ran.stderr)
                (study,) = self.words.intersection(scenarios.STUDIES)
                lines = (Path(name) / "out/results.csv").read_text().splitlines()
                checks.get(study, self.check_optimum)(list(csv.DictReader(lines)))

    def test_each_pair_that_the_manual_lists_is_refused_before_it_runs(self) -> None:
        self.assertTrue(refused_pairs())
        for pair, refusal in refused_pairs().items():
            words = pair | {usual for usual, factor in zip(USUAL, FACTORS)
                            if pair.isdisjoint(factor)}
            with self.subTest(sorted(pair)), tempfile.TemporaryDirectory() as name:
                checked = call_cordon("check", words, Path(name))
                self.assertEqual(checked.returncode, 2)
                self.assertIn(refusal, checked.stderr)

    def test_every_shipped_policy_and_solver_is_crossed(self) -> None:
        self.assertCountEqual(scenarios.POLICIES,
                              (path.name for path in (ROOT / "plugins/policies").iterdir()))
        self.assertIn(f'"{" ".join(scenarios.SOLVERS)}"',
                      (ROOT / "framework/scenario/keys.hpp").read_text())


if __name__ == "__main__":
    unittest.main()
