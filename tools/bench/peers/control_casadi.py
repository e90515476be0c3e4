#!/usr/bin/python3
"""scenarios/flatten_the_curve.yaml or lockdown_budget.yaml, by CasADi and Ipopt.

It uses direct multiple shooting with exact derivatives, and prints the objective. Usage:
control_casadi.py NAME STEPS, with so many Runge-Kutta steps in each of the 100 pieces. The bound on
the peak holds at the end of each step.
"""
import sys

import casadi as ca

BETA, GAMMA, PIECES = 0.5, 0.25, 100


def piece(steps: int) -> ca.Function:
    """One day of S, I and the cases, and I after each step."""
    def slope(y: ca.SX) -> ca.SX:
        infections = BETA * (1 - level) * y[0] * y[1]
        return ca.vertcat(-infections, infections - GAMMA * y[1], infections)

    start, level, h = ca.SX.sym("y", 3), ca.SX.sym("u"), 1 / steps
    y, infected = start, []
    for _ in range(steps):
        k1 = slope(y)
        k2 = slope(y + h / 2 * k1)
        k3 = slope(y + h / 2 * k2)
        y = y + h / 6 * (k1 + 2 * k2 + 2 * k3 + slope(y + h * k3))
        infected.append(y[1])
    return ca.Function("piece", [start, level], [y, ca.vertcat(*infected)])


def main() -> None:
    name, advance = sys.argv[1], piece(int(sys.argv[2]))
    first = [0.99, 0.01, 0]
    opti = ca.Opti()
    states, levels = opti.variable(3, PIECES + 1), opti.variable(1, PIECES)
    ends, infected = advance.map(PIECES)(states[:, :-1], levels)
    opti.subject_to([states[:, 0] == first, states[:, 1:] == ends, opti.bounded(0, levels, 0.5)])
    if name == "flatten_the_curve":
        opti.minimize(ca.sum2(levels))
        opti.subject_to(ca.vec(infected) <= 0.1)
    else:
        opti.minimize(states[2, -1])
        opti.subject_to(ca.sum2(levels) <= 10)
    opti.set_initial(states, ca.horzcat(first, advance.mapaccum(PIECES)(first, 0)[0]))
    opti.solver("ipopt", {"print_time": False}, {"print_level": 0, "sb": "yes"})
    print(opti.solve().value(opti.f))


if __name__ == "__main__":
    main()
