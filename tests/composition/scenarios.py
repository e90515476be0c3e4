"""The outbreak of reference.py as a scenario, for any choice of a word from each factor."""

from typing import Any

from reference import END, EVERY, FIRST_ILL, FIXED_STEP, GAMMA, HORIZON, PEOPLE, REPORT_SD, START

Tree = dict[str, Any]

MODELS = ["compartments", "sird_icu", "dimensions", "many_groups"]
TIMES = ["continuous", "daily"]
SOLVERS = ["dop853", "dopri5", "euler", "binomial", "gillespie"]
POLICIES = ["lockdown", "schedule", "trigger", "ladder", "feedback", "free_form", "staged_lift"]
USES = ["plain", "each", "every"]
STUDIES = ["sweep", "uncertainty", "targets", "likelihood", "bayes", "global", "nelder_mead",
           "gradient", "objectives"]
FACTORS = [MODELS, TIMES, SOLVERS, POLICIES, USES, STUDIES]

R0, R0_RANGE, R0_DRAWS = 4, (1, 7), [2, 5]
STRENGTH, STRENGTH_RANGE = 0.6, (0.1, 0.9)
EFFORT = 1.5  # The objective is EFFORT x^2, less the people spared.
REPLICATES = 2048


def labels_of(words: frozenset[str]) -> list[str]:
    """The outbreak is in the last region. From 40 groups on, a run has its own loops."""
    count = 40 if "many_groups" in words else 2 if "dimensions" in words else 0
    return [f"r{k}" for k in range(1, count)] + ["here"] * (count > 0)


def model_of(words: frozenset[str]) -> Tree:
    if "sird_icu" in words:
        return {"plugin": "sird_icu", "r0": "parameters.r", "gamma": GAMMA,
                "i0": FIRST_ILL / PEOPLE, "population": PEOPLE}
    hazard = f"r * {GAMMA} * (1 - mitigation) * I / {PEOPLE}"
    model: Tree = {"plugin": "compartments", "initial": {"S": PEOPLE - FIRST_ILL, "I": FIRST_ILL}}
    if labels := labels_of(words):
        # The first region has a different outbreak, which passes no threshold.
        model["dimensions"] = {"region": labels}
        model["initial"] = {state: {"here": people, "r1": 1, "others": 0}
                            for state, people in model["initial"].items()}
        model["controls"] = {"mitigation": {"by": "region"}}
        if "staged_lift" in words:
            model["controls"] = {name: {"by": "region", "combine": "product"}
                                 for name in ("release", "mixing", "output")}
            hazard = hazard.replace("(1 - mitigation)", "release * mixing") + " + 0 * output"
    model["flows"] = {"S -> I": f"S * ({hazard})", "I ->": f"{GAMMA} * I"}
    if "daily" in words:
        model["daily"] = True
        model["flows"] = {"S -> I": f"S * (1 - exp(-{hazard}))", "I ->": f"I * (1 - exp(-{GAMMA}))"}
    return model


def people(words: frozenset[str], state: str) -> str:
    if "sird_icu" in words:
        return f"({PEOPLE} * {state})"
    return state + ".here" if labels_of(words) else state


def policy_of(words: frozenset[str]) -> Tree:
    s, i = (state if "each" in words else people(words, state) for state in "SI")
    labels = labels_of(words) or ["here"]
    settings: dict[str, Tree] = {
        "lockdown": {"start": START, "length": END - START, "severity": "x", "follow_up": "x / 4"},
        "schedule": {"steps": [{"day": START, "level": "x"}, {"day": END, "level": 0}],
                     "ramp": True},
        "free_form": {"from": START, "to": END, "levels": ["x", "x / 2"]},
        "feedback": {"start": START, "length": END - START, "level": f"x * {s} / 4"},
        "trigger": {"watch": i, "start_above": 2.3, "stop_below": 1.6, "level": "x"},
        "ladder": {"levels": ["x", "x / 2"], "start_limit": f"x * {i} / 2.3",
                   "continue_limit": f"x * {i} / 1.9"},
        "staged_lift": {
            "plans": [{"plan": plan, "group": label, "release": release}
                      for plan, release in (("L0", 0.2), ("L1", 0.5)) for label in labels],
            "economies": [{"economy": "E1", "group": label, "follows_release": 1, "offset": 0}
                          for label in labels],
            "plan": "L1", "option": "O1", "start": 1, "length": 1,
            "release": None if "each" in words else {"here": "1 - x"},
            **{name: 0 for name in ("hospital", "icu", "severe", "hospital_beds", "icu_beds")}}}
    (plugin,) = words.intersection(POLICIES)
    return {"plugin": plugin, **settings[plugin],
            **({"each": "region"} if "each" in words else {}),
            **({"every": EVERY} if "every" in words else {})}


def is_stochastic(words: frozenset[str]) -> bool:
    return bool(words & {"binomial", "gillespie"})


def add_study(words: frozenset[str], scenario: Tree, target: float) -> None:
    def vary(name: str, bounds: tuple[float, float]) -> Tree:
        return {"vary": {"parameters." + name: {"min": bounds[0], "max": bounds[1]}}}
    if "sweep" in words:
        scenario["sweep"] = {"parameters.r": R0_DRAWS, "parameters.x": list(STRENGTH_RANGE)}
    if "uncertainty" in words:
        scenario["uncertainty"] = {"samples": REPLICATES,
                                   "draw": {"parameters.r": {"choice": R0_DRAWS}}}
    if "targets" in words:
        scenario["calibrate"] = {**vary("r", R0_RANGE), "targets": {"spared": target}}
    for method in words & {"likelihood", "bayes"}:
        scenario["data"] = {"file": "reports.csv", "readings": ["ill"]}
        scenario["calibrate"] = {**vary("r", R0_RANGE), "method": method,
                                 "fit": {people(words, "I"): {"column": "ill", "sd": REPORT_SD}}}
    if words & {"global", "nelder_mead", "gradient", "objectives"}:
        scenario["optimize"] = {**vary("x", STRENGTH_RANGE), "evaluations": 100}
        scenario["objective"] = {"plugin": "formula", "minimize": f"{EFFORT} * x^2 - spared"}
    for method in words & {"global", "nelder_mead", "gradient"}:
        scenario["optimize"]["method"] = method
    if "objectives" in words:
        del scenario["objective"]
        scenario["optimize"]["points"] = 12
        scenario["objectives"] = {"effort": {"plugin": "formula", "minimize": "x"},
                                  "loss": {"plugin": "formula", "minimize": "-spared"}}


def add_extras(words: frozenset[str], scenario: Tree) -> None:
    """What the manual's table of refusals names besides the factors."""
    if words & {"fitted", "forecast", "delay", "filtered"}:
        add_study(words | {"likelihood"}, scenario, 0)
    if "fitted" in words:
        scenario["uncertainty"] = {"draw": "fitted", "sensitivity": "sensitivity" in words}
    if "forecast" in words:
        scenario["calibrate"]["forecast"] = 7
    if "delay" in words:
        scenario["calibrate"]["fit"] = {"I": {"column": "ill", "delay": 1}}
    if "time_unit" in words:
        scenario |= {"time_unit": "week", "start_date": "2020-01-01",
                     "data": {"file": "dated.csv", "readings": ["ill"]}}
    if "sum" in words:
        scenario["calibrate"]["vary"] = {"model.initial.I.*": {"min": 0, "max": 3, "sum": 3}}
    if "filtered" in words:
        scenario["uncertainty"] = {"start": "filtered"}


def scenario_of(words: frozenset[str], target: float) -> Tree:
    (method,) = words.intersection(SOLVERS)
    scenario: Tree = {
        "parameters": {"r": R0, "x": STRENGTH}, "model": model_of(words),
        "policy": policy_of(words), "horizon": HORIZON, "solver": {"method": method},
        "metrics": {"spared": f"final({people(words, 'S')})"}, "output": {"trajectory": False}}
    if method == "euler" or (method == "binomial" and "daily" not in words):
        scenario["solver"]["step"] = FIXED_STEP
    if is_stochastic(words):
        scenario["uncertainty"] = {"samples": REPLICATES}
    add_study(words, scenario, target)
    add_extras(words, scenario)
    return scenario
