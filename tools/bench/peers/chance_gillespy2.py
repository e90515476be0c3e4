#!/usr/bin/python3
"""The runs of chance_gillespie.yaml by GillesPy2's compiled exact solver.

Prints the CPU seconds of the runs, without the compiling, and the mean number ever infected.
"""
import os
import statistics

import gillespy2

PEOPLE = 10_000


def main() -> None:
    model = gillespy2.Model(name="sir")
    model.add_parameter([gillespy2.Parameter(name="contact", expression=0.2 / PEOPLE),
                         gillespy2.Parameter(name="recovery", expression=0.1)])
    model.add_species([gillespy2.Species(name=name, initial_value=size)
                       for name, size in (("S", PEOPLE - 10), ("I", 10), ("R", 0))])
    model.add_reaction([
        gillespy2.Reaction(name="infect", reactants={"S": 1, "I": 1}, products={"I": 2},
                           rate="contact"),
        gillespy2.Reaction(name="recover", reactants={"I": 1}, products={"R": 1}, rate="recovery")])
    model.timespan(gillespy2.TimeSpan([0, 1000]))
    solver = gillespy2.SSACSolver(model=model)
    before = sum(os.times()[:4])
    runs = solver.run(number_of_trajectories=1000, seed=1)
    seconds = sum(os.times()[:4]) - before
    print(seconds, statistics.fmean(PEOPLE - run["S"][-1] for run in runs))


if __name__ == "__main__":
    main()
