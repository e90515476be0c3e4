"""Uses every documented name of the Python package. X falls from 100 at `rate` for 10 days."""
import math
import pickle
import tempfile
import warnings
from pathlib import Path

import pandas as pd

import cordon

SCENARIO = {
    "model": {"plugin": "compartments", "parameters": {"rate": 0.1}, "initial": {"X": 100},
              "flows": {"X ->": "rate * X"}},
    "horizon": 10,
    "metrics": {"left": "final(X)"},
}
RATE = "model.parameters.rate"
OPTIONS = {"plugin_path": [], "data_dir": Path(__file__).parent, "quiet": True}


def is_left(values, *rates):
    return len(values) == len(rates) and all(
        math.isclose(value, 100 * math.exp(-10 * rate), rel_tol=1e-6)
        for value, rate in zip(values, rates))


result = cordon.run(scenario=SCENARIO, set={RATE: 0.2}, threads=1, **OPTIONS)
assert isinstance(result, cordon.Result) and {"results", "trajectory"} <= set(result)
assert is_left(result["results"]["left"], 0.2)
assert result.warnings == [] and isinstance(result.notes, list)
assert "</html>" in result.report()
assert is_left(pickle.loads(pickle.dumps(result))["results"]["left"], 0.2)
with tempfile.TemporaryDirectory() as folder:
    result.save(folder=folder, report=False)
    assert is_left(pd.read_csv(Path(folder, "results.csv"))["left"], 0.2)

cases = {"cases": {"file": pd.DataFrame({RATE: [0.1, 0.3]})}}
assert is_left(cordon.run(SCENARIO | cases)["results"]["left"], 0.1, 0.3)
assert cordon.check(scenario="cordon: 1\nmodel: sird_icu", set={"horizon": 9}, **OPTIONS) is True
assert cordon.check(Path(__file__).parent / "../scenarios/values.yaml") is True

model = cordon.Simulator(scenario=SCENARIO, paths=[RATE], set=None, threads=1, **OPTIONS)
assert is_left(model([[0.1], [0.3]])["left"], 0.1, 0.3)
assert is_left(pickle.loads(pickle.dumps(model))(points={"rate": [0.4]})["left"], 0.4)
course = model.trajectories(points=pd.DataFrame({RATE: [0.1, 0.3]}))
assert is_left(course["X"][(course["point"] == 1) & (course["day"] == 10)], 0.3)

assert "lockdown" in set(cordon.plugins(plugin_path=[])["id"])
assert "severity" in set(cordon.plugins(id="lockdown")["name"])
assert (cordon.prefix() / "bin/cordon").exists() and "." in cordon.__version__

try:
    cordon.check("cordon: 1\nmodel: sird_icu\nhorizn: 9")
except cordon.InputError as error:
    assert error.place and error.line == 3 and "horizn" in error.cause and "horizon" in error.remedy
else:
    raise AssertionError("a misspelt key was taken")
assert issubclass(cordon.InputError, ValueError) and issubclass(cordon.RunError, RuntimeError)

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    failed = cordon.run(SCENARIO, {"model.flows": {"X ->": 1000}})
assert failed["results"]["error"].notna().all()
assert failed.warnings and any(one.category is cordon.CordonWarning for one in caught)
