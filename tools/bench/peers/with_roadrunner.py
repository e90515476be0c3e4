"""The workloads as SBML, which libroadrunner compiles once and then resets for each run."""
import ast
from collections.abc import Mapping, Sequence

import numpy as np
import roadrunner
from tables import AGES

from .workloads import DAYS, Array, CannotRun, Solve, Solver, Workload

METHODS = ("CVODE Adams", "CVODE BDF")
ONE_AT_A_TIME = True

OPERATORS = {ast.Add: "plus", ast.Sub: "minus", ast.USub: "minus", ast.Mult: "times",
             ast.Div: "divide", ast.GtE: "geq", ast.Lt: "lt"}
TIME = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>'


def mathml(formula: str) -> str:
    """Of a formula in Python's syntax, whose functions have their names in MathML."""
    def apply(name: str, *operands: ast.expr) -> str:
        return f"<apply><{name}/>{''.join(map(write, operands))}</apply>"

    def write(node: ast.expr) -> str:
        if isinstance(node, ast.BinOp):
            return apply(OPERATORS[type(node.op)], node.left, node.right)
        if isinstance(node, ast.UnaryOp):
            return apply(OPERATORS[type(node.op)], node.operand)
        if isinstance(node, ast.Compare):
            return apply(OPERATORS[type(node.ops[0])], node.left, node.comparators[0])
        if isinstance(node, ast.Call):
            return apply(ast.unparse(node.func), *node.args)
        if isinstance(node, ast.IfExp):
            return (f"<piecewise><piece>{write(node.body)}{write(node.test)}</piece>"
                    f"<otherwise>{write(node.orelse)}</otherwise></piecewise>")
        text = ast.unparse(node)
        if isinstance(node, ast.Constant):
            return f"<cn>{text}</cn>"
        return TIME if text == "t" else f"<ci>{text}</ci>"

    tree = ast.parse(formula, mode="eval").body
    return f'<math xmlns="http://www.w3.org/1998/Math/MathML">{write(tree)}</math>'


def sbml(parameters: Sequence[str], states: Mapping[str, tuple[float, str]],
         terms: Mapping[str, str], switches: Sequence[tuple[str, str]] = ()) -> str:
    """Each state has its first value and its rate. A switch has a condition and a new `level`."""
    def listed(kind: str, items: Sequence[str]) -> str:
        return f"<listOf{kind}>{''.join(items)}</listOf{kind}>" if items else ""

    values = dict.fromkeys([*parameters, *terms], 1.0) | {
        name: float(first) for name, (first, _) in states.items()}
    return (
        '<?xml version="1.0" encoding="UTF-8"?>'
        '<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>'
        + listed("Parameters", [f'<parameter id="{name}" value="{value!r}" constant="false"/>'
                                for name, value in values.items()])
        + listed("Rules", [
            *(f'<assignmentRule variable="{name}">{mathml(term)}</assignmentRule>'
              for name, term in terms.items()),
            *(f'<rateRule variable="{name}">{mathml(rate)}</rateRule>'
              for name, (_, rate) in states.items())])
        + listed("Events", [
            '<event useValuesFromTriggerTime="true"><trigger initialValue="true" persistent="true">'
            f'{mathml(condition)}</trigger><listOfEventAssignments><eventAssignment '
            f'variable="level">{mathml(level)}</eventAssignment></listOfEventAssignments></event>'
            for condition, level in switches])
        + "</model></sbml>")


def seir(group: str, people: float, seed: float, duration: str) -> dict[str, tuple[float, str]]:
    return {f"S{group}": (people - seed, f"-infections{group}"),
            f"E{group}": (0, f"infections{group} - E{group} / 3"),
            f"I{group}": (seed, f"E{group} / 3 - I{group} / {duration}"),
            f"R{group}": (0, f"I{group} / {duration}")}


def document(work: Workload) -> str:
    if work.name == "ladder":
        return sbml(["high", "low", "level"],
                    {"S": (0.999, "-infections"), "I": (0.001, "infections - I / 15"),
                     "R": (0, "0.995 / 15 * I"), "D": (0, "0.005 / 15 * I")},
                    {"infections": "2.65 / 15 * (1 - level) * S * I"},
                    [("I >= high / 10", "high"), ("I < level / 20", "low if low < level else 0")])
    if work.name == "seasonal":
        return sbml(["beta", "peak"], seir("", 1e6, 10, "5"), {
            "infections": f"beta * (1 + 0.3 * cos({2 * np.pi / 365} * (t - peak))) * S * I / 1e6"})
    if work.name == "regions":
        # Written out cell by cell, 1, 2 and 4 regions took 0.5, 1.4 and 6 s in version 2.12.
        raise CannotRun("it has no arrays, and compiling grows as the square of the cells")
    people, meets = work.tables["people"], work.tables["meets"]
    states: dict[str, tuple[float, str]] = {}
    terms = {}
    for age in range(AGES):
        states |= seir(str(age), people[age], people[age] / 1e5, "duration")
        met = ", ".join(f"{weight} * I{other}" for other, weight in enumerate(meets[age] / people))
        terms[f"infections{age}"] = f"q * S{age} * plus({met})"
    return sbml(["q", "duration"], states, terms)


def prepare(work: Workload, method: str) -> Solver:
    roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)
    runner = roadrunner.RoadRunner(document(work))
    runner.timeCourseSelections = {"ladder": ["D"], "seasonal": list("SEIR"),
                                   "ages": [f"R{age}" for age in range(AGES)]}[work.name]
    model, integrator = runner.model, runner.integrator
    integrator.stiff = method == "CVODE BDF"
    indices = np.arange(3 if work.name == "ladder" else 2, dtype=np.int32)

    def run(values: Array) -> Array:
        model.reset()
        model.setGlobalParameterValues(indices, values)
        if work.name == "seasonal":
            return runner.simulate(0, DAYS, DAYS + 1)
        return runner.simulate(0, 1000 if work.name == "ladder" else DAYS, 2)[-1].sum()

    def sweep(points: Array) -> Array:
        if work.name == "ladder":
            high = points.max(axis=1)
            points = np.column_stack([high, points.min(axis=1), high * (0.001 >= high / 10)])
        return np.array([run(values) for values in points])

    def solver(rtol: float, atol: float) -> Solve:
        integrator.relative_tolerance, integrator.absolute_tolerance = rtol, atol
        return sweep
    return solver
