"""ladder.yaml with SciPy. Prints the seconds spent solving, then the deaths of each run."""
import sys
import time
from collections.abc import Callable, Sequence

from scipy.integrate import solve_ivp

Event = Callable[[float, Sequence[float], float], float]


def model(_time: float, y: Sequence[float], level: float) -> list[float]:
    infections = 2.65 / 15 * (1 - level) * y[0] * y[1]
    removals = y[1] / 15
    return [-infections, infections - removals, 0.995 * removals, 0.005 * removals]


def crossing(threshold: float, direction: int) -> Event:
    def event(_time: float, y: Sequence[float], _level: float) -> float:
        return y[1] - threshold
    vars(event).update(terminal=True, direction=direction)
    return event


def deaths(first: float, second: float) -> float:
    levels = [*sorted({first, second}, reverse=True), 0]
    now, y = 0.0, [0.999, 0.001, 0, 0]
    rung = 0 if y[1] >= levels[0] / 10 else len(levels) - 1
    while now < 1000:
        events = [crossing(levels[0] / 10 if rung > 0 else 2, 1), crossing(levels[rung] / 20, -1)]
        path = solve_ivp(model, (now, 1000), y, "DOP853", events=events, args=(levels[rung],),
                         rtol=1e-8, atol=1e-12)
        now, y = path.t[-1], path.y[:, -1]
        rung = 0 if len(path.t_events[0]) > 0 else min(rung + 1, len(levels) - 1)
    return float(y[3])


def main() -> None:
    count = int(sys.argv[1])
    levels = [(count - 1 + 999 * index) / (1000 * (count - 1)) for index in range(count)]
    start = time.process_time()
    results = [deaths(first, second) for first in levels for second in levels]
    print(time.process_time() - start, *results)


if __name__ == "__main__":
    main()
