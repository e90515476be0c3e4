"""An SIR outbreak among six people under each policy, solved without Cordon.

So few people have few states. So the law of a stochastic run is followed exactly, and with it the
likelihood, by the forward algorithm. A deterministic run is a law with one state.
"""

import math
from collections import defaultdict
from typing import Callable, Iterator, NamedTuple

PEOPLE, FIRST_ILL, GAMMA, HORIZON = 6, 2, 0.6, 4
FIXED_STEP = 0.25  # Of euler and binomial.
FINE_STEP = 0.125  # Of the Runge-Kutta method here.
START, END = 0.7, 3.3  # Of timed measures, and between the steps of every solver.
EVERY = 2
REPORTS, REPORT_SD = {1: 2.9, 2: 2.4, 3: 2.1, 4: 1.0}, 0.6  # The ill, by day.


class Decision(NamedTuple):
    """A policy's memory. Until the next, its level is base + by_time t + by_susceptible S."""
    base: float = 0
    by_time: float = 0
    by_susceptible: float = 0

    def level(self, t: float, s: float) -> float:
        return self.base + self.by_time * t + self.by_susceptible * s


State = tuple[float, float, Decision]  # S, I and the policy's memory.
Law = dict[State, float]


def decide(policy: str, x: float, t: float, i: float, last: Decision) -> Decision:
    """What each policy does at strength x, as the manual describes it."""
    is_due = START <= t < END
    if policy == "lockdown":
        return Decision(x if is_due else x / 4 if t >= END else 0)
    if policy == "schedule":
        slope = -x / (END - START)
        return Decision(-slope * END, slope) if is_due else Decision()
    if policy == "free_form":
        return Decision((x if t < 2 else x / 2) if is_due else 0)
    if policy == "feedback":
        return Decision(by_susceptible=x / 4 if is_due else 0)
    if policy == "trigger":
        return Decision(x if i > 2.3 or (last.base > 0 and i >= 1.6) else 0)
    if policy == "ladder":
        highest = x if i >= 2.3 else last.base
        return Decision(min(highest, x if i >= 1.9 else x / 2 if i >= 0.95 else 0))
    assert policy == "staged_lift"
    return Decision(0 if t < 1 else 0.8 if t < 2 else x)


class Outbreak:
    def __init__(self, words: frozenset[str], policy: str, r0: float, x: float) -> None:
        self.policy, self.beta, self.x = policy, r0 * GAMMA / PEOPLE, x
        self.is_daily, self.is_held = "daily" in words, "every" in words
        self.reacts = policy in ("trigger", "ladder") and not (self.is_daily or self.is_held)
        self.words = words

    def hazard(self, t: float, state: State) -> float:
        s, i, decision = state
        return self.beta * (1 - decision.level(t, s)) * i

    def decided(self, t: float, state: State) -> State:
        s, i, last = state
        if self.is_held and t % EVERY != 0:
            return state
        decision = decide(self.policy, self.x, t, i, last)
        return s, i, Decision(decision.level(t, s)) if self.is_held else decision

    def euler(self, t: float, h: float, state: State) -> State:
        s, i, decision = state
        infected = h * self.hazard(t, state) * s
        return s - infected, i + infected - h * GAMMA * i, decision

    def runge_kutta(self, t: float, h: float, state: State) -> State:
        def slopes(t: float, y: list[float]) -> list[float]:
            infections = self.hazard(t, (y[0], y[1], state[2])) * y[0]
            return [-infections, infections - GAMMA * y[1]]
        s, i = runge_kutta(slopes, t, h, list(state[:2]))
        return s, i, state[2]

    def switching(self, t: float, h: float, state: State) -> State:
        """A step, split by bisection where the policy reacts."""
        step = self.euler if "euler" in self.words else self.runge_kutta

        def has_switched(part: float) -> bool:
            return self.decided(t, step(t, part, state))[2] != state[2]
        if not self.reacts or not has_switched(h):
            return step(t, h, state)
        low, high = 0.0, h
        while high - low > 1e-10:
            middle = (low + high) / 2
            low, high = (low, middle) if has_switched(middle) else (middle, high)
        return self.switching(t + high, h - high, self.decided(t, step(t, high, state)))

    def chain(self, t: float, h: float, state: State) -> Iterator[tuple[State, float]]:
        """A step of the chain binomial, or for a deterministic daily model its mean."""
        s, i, decision = state
        catches = -math.expm1(-h * self.hazard(t if self.is_daily else t + h / 2, state))
        recovers = -math.expm1(-h * GAMMA)
        law = binomial if "binomial" in self.words else lambda n, p: [(n * p, 1.0)]
        recoveries = law(i, recovers)
        for infected, first in law(s, catches):
            for recovered, second in recoveries:
                yield (s - infected, i + infected - recovered, decision), first * second

    def master_equation(self, t: float, h: float, law: Law) -> Law:
        states = list(law)
        places = {state: k for k, state in enumerate(states)}
        moves = []
        for k, (s, i, decision) in enumerate(states):  # The list grows meanwhile.
            for infects in (False, True)[:0 if i == 0 else 2 if s > 0 else 1]:
                to = (s - 1, i + 1, decision) if infects else (s, i - 1, decision)
                to = self.decided(t, to) if self.reacts else to
                if places.setdefault(to, len(states)) == len(states):
                    states.append(to)
                rate = self.hazard(0, states[k]) * s if infects else GAMMA * i
                trend = -self.beta * decision.by_time * i * s if infects else 0
                moves.append((k, places[to], rate, trend))

        def slopes(t: float, chances: list[float]) -> list[float]:
            change = [0.0] * len(chances)
            for source, target, rate, trend in moves:
                flow = (rate + trend * t) * chances[source]
                change[source] -= flow
                change[target] += flow
            return change
        return dict(zip(states, runge_kutta(slopes, t, h, [law.get(one, 0) for one in states])))

    def advance(self, t: float, h: float, law: Law) -> Law:
        decided = added_up((self.decided(t, state), chance) for state, chance in law.items())
        if "gillespie" in self.words:
            return self.master_equation(t, h, decided)
        if self.is_daily or "binomial" in self.words:
            return added_up((to, chance * share) for state, chance in decided.items()
                            for to, share in self.chain(t, h, state))
        return {self.switching(t, h, state): chance for state, chance in decided.items()}

    def times(self) -> list[float]:
        has_steps = bool(self.words & {"euler", "binomial"})
        step = 1 if self.is_daily else FIXED_STEP if has_steps else FINE_STEP
        is_timed = self.policy in ("lockdown", "schedule", "free_form", "feedback")
        switches = [START, END] if is_timed and not (self.is_daily or self.is_held) else []
        return sorted([k * step for k in range(round(HORIZON / step) + 1)] + switches)

    def follow(self, is_observed: bool) -> Law:
        """The law at the horizon. If the reports weigh it, its total is their likelihood."""
        law: Law = {(PEOPLE - FIRST_ILL, FIRST_ILL, Decision()): 1}
        times = self.times()
        for t, end in zip(times, times[1:]):
            law = self.advance(t, end - t, law)
            if is_observed and end in REPORTS:
                law = {state: chance * normal_density(REPORTS[int(end)] - state[1])
                       for state, chance in law.items()}
        return law

    def spared(self) -> tuple[float, float]:
        """The mean and the variance of S at the horizon."""
        law = self.follow(False)
        mean = sum(chance * state[0] for state, chance in law.items())
        return mean, sum(chance * (state[0] - mean) ** 2 for state, chance in law.items())

    def likelihood(self) -> float:
        return sum(self.follow(True).values())


def runge_kutta(slopes: Callable[[float, list[float]], list[float]], t: float, h: float,
                y: list[float]) -> list[float]:
    stages = [slopes(t, y)]
    for part in (h / 2, h / 2, h):
        stages.append(slopes(t + part, [v + part * k for v, k in zip(y, stages[-1])]))
    return [v + h * (a + 2 * b + 2 * c + d) / 6 for v, a, b, c, d in zip(y, *stages)]


def binomial(n: float, p: float) -> list[tuple[float, float]]:
    return [(k, math.comb(int(n), k) * p ** k * (1 - p) ** (n - k)) for k in range(int(n) + 1)]


def normal_density(error: float) -> float:
    return math.exp(-(error / REPORT_SD) ** 2 / 2) / (REPORT_SD * math.sqrt(2 * math.pi))


def added_up(parts: Iterator[tuple[State, float]]) -> Law:
    law: Law = defaultdict(float)
    for state, chance in parts:
        law[state] += chance
    return law
