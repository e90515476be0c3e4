"""Cordon finds which restrictions to take against an epidemic, when, and how hard.

    result = cordon.run("lockdown.yaml", set={"model.r0": 3})
    result["results"]

A scenario is the path of a YAML file, its text, or the same tree as a dict. A data frame may stand
wherever a file can.
"""
from ._errors import CordonWarning, InputError, RunError
from ._library import prefix, version
from ._simulator import Simulator
from ._study import Result, check, plugins, run

__version__ = version()
__all__ = ["CordonWarning", "InputError", "Result", "RunError", "Simulator", "check", "plugins",
           "prefix", "run"]
