"""The workloads with MEmilio's Python package, whose models are compiled C++."""
from typing import Any

import memilio.simulation as mio
import numpy as np
from memilio.simulation import osecir, oseir, oseir_metapop
from tables import AGES

from .workloads import DAYS, Array, CannotRun, Solver, Workload

METHODS = ("Cash-Karp", "Fehlberg")
ONE_AT_A_TIME = True

GROUPS = [mio.AgeGroup(age) for age in range(AGES)]


def recovered(path: Any) -> Array:
    """The last value is a view, so the path must stay alive while it is read."""
    return path.get_last_value()[3::4].sum()


def seasonal(_: Workload) -> Any:
    """SECIR has the seasonal cosine, and is an SEIR model if nobody gets symptoms."""
    model, group, state = osecir.Model(1), GROUPS[0], osecir.InfectionState
    model.populations[group, state.Susceptible] = 1e6 - 10
    model.populations[group, state.InfectedNoSymptoms] = 10
    p = model.parameters
    p.TimeExposed[group], p.TimeInfectedNoSymptoms[group] = 3, 5
    p.RecoveredPerInfectedNoSymptoms[group] = p.RelativeTransmissionNoSymptoms[group] = 1
    p.ContactPatterns.cont_freq_mat[0].baseline = np.ones((1, 1))
    p.Seasonality.value = 0.3
    rows = [1 + int(each) for each in (state.Susceptible, state.Exposed, state.InfectedNoSymptoms,
                                       state.Recovered)]

    def run(point: Array, integrator: Any) -> Array:
        p.TransmissionProbabilityOnContact[group], p.StartDay = point[0], 365 - point[1]
        simulation = osecir.Simulation(model, 0, 1)
        simulation.integrator = integrator
        # MEmilio interpolates only linearly, so its steps have to end on each day.
        for day in range(1, DAYS + 1):
            simulation.advance(day)
        path = simulation.result.as_ndarray()
        return path[rows][:, np.searchsorted(path[0], np.arange(DAYS + 1) - 1e-9)].T
    return run


def ages(work: Workload) -> Any:
    model, state = oseir.Model(AGES), oseir.InfectionState
    p = model.parameters
    p.ContactPatterns.cont_freq_mat[0].baseline = work.tables["meets"]
    for group, people in zip(GROUPS, work.tables["people"]):
        model.populations[group, state.Susceptible] = people - people / 1e5
        model.populations[group, state.Infected] = people / 1e5
        p.TimeExposed[group] = 3

    def run(point: Array, integrator: Any) -> Array:
        for group in GROUPS:
            p.TransmissionProbabilityOnContact[group], p.TimeInfected[group] = point
        return recovered(oseir.simulate(0, DAYS, 1, model, integrator))
    return run


def regions(work: Workload) -> Any:
    people, seeds = work.tables["people"], work.tables["seeds"]
    model, state = oseir_metapop.Model(*people.shape), oseir_metapop.InfectionState
    p = model.parameters
    for (region, age), seed in np.ndenumerate(seeds):
        place = mio.Region(region), GROUPS[age]
        model.populations[(*place, state.Susceptible)] = people[region, age] - seed
        model.populations[(*place, state.Infected)] = seed
        p.TransmissionProbabilityOnContact[place] = work.points[0, 0]
        p.TimeExposed[place], p.TimeInfected[place] = 3, 5
    model.set_commuting_strengths(work.tables["goes"].toarray())
    p.ContactPatterns.cont_freq_mat[0].baseline = work.tables["meets"]

    def run(_: Array, integrator: Any) -> Array:
        return recovered(oseir_metapop.simulate(0, DAYS, 1, model, integrator))
    return run


def prepare(work: Workload, method: str) -> Solver:
    if work.name == "ladder":
        raise CannotRun("its measures last a set time, and it locates no thresholds")
    mio.set_log_level(mio.LogLevel.Off)
    run = {"seasonal": seasonal, "ages": ages, "regions": regions}[work.name](work)
    core = {"Cash-Karp": mio.RungeKuttaCashKarp54IntegratorCore,
            "Fehlberg": mio.RKIntegratorCore}[method]
    # A simulation takes its integrator for its own, so each run needs a new one.
    return lambda rtol, atol: lambda points: np.array(
        [run(point, core(atol, rtol, 1e-9, DAYS)) for point in points])
