"""Points of the caller's own; and what outlives a pickle, a fork or Ctrl-C."""
import gc
import multiprocessing
import os
import pickle
import pty
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from common import SCENARIOS, SIR, in_new_python, sir_peak

import cordon

R0 = "model.parameters.r0"
ENDLESS = {"model": "sird_icu", "solver": {"max_step": 0.001, "max_steps": 1e9}}


def test_a_stochastic_model_takes_its_replicates_as_a_path():
    arrivals = {"model": {"plugin": "compartments", "initial": {"X": 0}, "flows": {"-> X": 50}},
                "horizon": 1, "solver": {"method": "gillespie"}, "metrics": {"count": "final(X)"}}
    draws = cordon.run(arrivals, set={"uncertainty": {"samples": 8, "keep_draws": True}})["draws"]
    rows = cordon.Simulator(arrivals, ["replicate"])({"replicate": draws["draw"]})
    assert list(rows["count"]) == list(draws["count"]) and rows["count"].nunique() > 1
    with pytest.warns(cordon.CordonWarning, match="as replicate 1"):
        cordon.Simulator(arrivals, ["horizon"])


def test_points_give_the_closed_form_and_a_failed_one_its_error():
    with pytest.warns(cordon.CordonWarning, match="1 of 3 points failed"):
        rows = cordon.Simulator(SIR, [R0])([2, np.nan, 3])
    assert list(rows.peak[[0, 2]]) == pytest.approx([sir_peak(2), sir_peak(3)], rel=1e-6)
    assert list(rows.error.isna()) == [True, False, True] and np.isnan(rows.peak[1])


def test_points_give_the_numbers_and_trajectories_of_a_sweep():
    scenario = {"model": "sird_icu", "policy": {"plugin": "lockdown", "start": 45, "length": 60},
                "objective": "herd_immunity", "start_date": "2020-03-01"}
    grid = {"model.r0": np.linspace(2, 4, 10), "policy.severity": np.linspace(0, 1, 10)}
    swept = cordon.run(scenario, {"sweep": grid})
    model = cordon.Simulator(scenario, list(grid), threads=3)
    points = swept["results"][list(grid)].to_numpy()
    pd.testing.assert_frame_equal(model(points), swept["results"].iloc[:, 2:], check_exact=True)
    courses = model.trajectories(points)
    pd.testing.assert_frame_equal(courses.iloc[:, 1:], swept["trajectory"].iloc[:, 2:],
                                  check_exact=True)
    assert list(courses.point.unique()) == list(range(100))
    assert len(model(points[:0])) == len(model.trajectories([])) == 0


def test_a_frame_owns_its_numbers_after_further_calls_and_the_end_of_its_simulator():
    model = cordon.Simulator(SIR, [R0])
    peaks, courses = model([2, 3]).peak.to_numpy(), model.trajectories([2, 3])
    model([4, 5])
    del model
    gc.collect()
    assert list(peaks) == pytest.approx([sir_peak(2), sir_peak(3)], rel=1e-6)
    assert courses.point.dtype == np.int64 and list(courses.point) == [0] * 1001 + [1] * 1001
    courses.loc[0, "S"] = 7
    assert list(pickle.loads(pickle.dumps(courses)).S[[0, 1001]]) == [7, 1 - 1e-9]


def test_named_columns_go_by_their_names():
    model = cordon.Simulator(SIR, ["horizon", R0])
    named = {"r0": 3, "horizon": 1000}
    for points in named, pd.Series(named), pd.DataFrame([named]), np.array([[1000, 3]]).T.T:
        pd.testing.assert_frame_equal(model(points), model([1000, 3]))
    assert list(model(pd.DataFrame([named], ["x"])).index) == ["x"]


def test_rows_and_series_keep_their_names_and_their_index():
    model = cordon.Simulator(SIR, ["horizon", R0])
    frame = pd.DataFrame({"r0": [3, 2], "horizon": [1000, 900]}, index=[1, 0])
    for points in (frame, frame.itertuples(), [row for _, row in frame.iterrows()],
                   {"r0": frame.r0, "horizon": frame.horizon.sort_values()}):
        assert model(points).peak.to_dict() == pytest.approx({1: sir_peak(3), 0: sir_peak(2)})
    for points in (list(frame.itertuples(index=False)), frame.to_dict("records"),
                   list(frame.to_records(index=False)),
                   frame[["horizon", "r0"]].set_axis(["V1", "V2"], axis=1),
                   frame[["horizon", "r0"]].set_axis(["days", "beta"], axis=1).to_numpy(),
                   {"r0": frame.r0.to_numpy(), "horizon": pd.Series([1000, 900], [7, 8])}):
        assert list(model(points).peak) == pytest.approx([sir_peak(3), sir_peak(2)])
    assert model.trajectories(frame).groupby("point").day.max().to_dict() == {1: 1000, 0: 900}
    twice = pd.concat([frame, frame])
    with pytest.raises(cordon.InputError, match="reset_index"):
        model.trajectories(twice)
    assert model.trajectories(twice.reset_index(drop=True)).point.nunique() == 4


def test_names_that_differ_only_in_case_stay_apart():
    study = {"model": {"plugin": "compartments", "parameters": {"N": 1, "n": 1},
                       "initial": {"X": "N"}, "flows": {"-> X": "2 * n"}},
             "horizon": 1, "metrics": {"x": "final(X)"}}
    model = cordon.Simulator(study, ["model.parameters.N", "model.parameters.n"])
    assert model({"n": 3, "N": 10}).x[0] == pytest.approx(16)
    with pytest.raises(cordon.InputError, match="Add model.parameters.n to"):
        cordon.Simulator(study, "model.parameters.N")({"n": 3})


def test_an_invalid_point_says_why_it_has_no_trajectory():
    with pytest.warns(cordon.CordonWarning, match="have no rows.*must be a finite number, not nan"):
        assert set(cordon.Simulator(SIR, [R0]).trajectories([np.nan, 2]).point) == {1}


@pytest.mark.parametrize("points", [
    {"days": 9, "beta": 3}, pd.DataFrame({1: [3], 0: [9]}), [{"r0": 3, "horizon": 9}, [9, 3]],
    {"r0": pd.Series([2, 3]), "horizon": pd.Series([9, 9], [1, 2])},
    [1, 2, 3], np.zeros((2, 3)), np.zeros((1, 1, 2)), [[1, 2], [3]], "ab", [["1", "2"]], [1j, 2],
    {"r0": 3, "days": 9}, pd.DataFrame({"horizon": ["a"], "r0": [1]}), None, print,
    [10 ** 400, 1]])
def test_wrong_points_are_refused(points):
    with pytest.raises(cordon.InputError, match="^points: "):
        cordon.Simulator(SIR, ["horizon", R0])(points)


@pytest.mark.parametrize("points", [{"model.gamma": 0.2}, {"r0": 2, "gamma": 0.2}])
def test_a_column_for_another_path_is_refused(points):
    with pytest.raises(cordon.InputError, match="Add model.gamma to them"):
        cordon.Simulator({"model": "sird_icu"}, "model.r0")(points)


def test_a_simulator_says_what_it_leaves_out():
    with pytest.warns(cordon.CordonWarning, match="keeps model.parameters.gamma at 0.5"):
        cordon.Simulator(SCENARIOS / "boarding_school.yaml", ["model.parameters.beta"])
    with pytest.raises(cordon.InputError, match="nothing gives policy.length a value"):
        cordon.Simulator(SCENARIOS / "lockdown.yaml", ["policy.severity"])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        cordon.Simulator(SCENARIOS / "lockdown.yaml", ["policy.severity"], {"policy.length": 90})
    with pytest.raises(cordon.InputError, match='Did you mean "r0"'):
        cordon.Simulator({"model": "sird_icu"}, ["model.ro"])


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_workers_take_simulators_and_return_results_and_errors(method, tmp_path):
    model = cordon.Simulator(SIR, [R0], threads=2)
    points = np.linspace(1.5, 3, 500)
    expected = model(points)
    with multiprocessing.get_context(method).Pool(2) as pool:
        pd.testing.assert_frame_equal(pool.map(model, [points] * 2)[1], expected)
        result = pool.apply(cordon.run, (SIR,))
        with pytest.raises(cordon.InputError) as caught:
            pool.apply(cordon.run, ({"modl": 1},))
    assert caught.value.place == "modl"
    result.save(tmp_path)
    assert pd.read_csv(tmp_path / "results.csv").peak[0] == pytest.approx(sir_peak(2), rel=1e-6)


def test_a_forked_child_uses_the_simulator_that_it_inherits():
    assert in_new_python("""
import os, cordon
model = cordon.Simulator({"model": "sird_icu"}, ["model.r0"], threads=4)
expected = model([2.5] * 999)
if os.fork() == 0:
    os._exit(0 if model([2.5] * 999).equals(expected) else 1)
print(os.wait()[1])""") == "0\n"


def test_threads_share_a_simulator():
    model = cordon.Simulator(SIR, [R0])
    values = np.linspace(2, 3, 40)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda r0: model(r0).peak[0], values)) == list(model(values).peak)


def test_a_pickle_finds_its_file_from_another_folder_and_refuses_a_changed_one(tmp_path,
                                                                               monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.yaml").write_text("model: {plugin: sird_icu}")
    model, result = cordon.Simulator("s.yaml", ["model.r0"]), cordon.run("s.yaml")
    kept = pickle.dumps((model, result))
    monkeypatch.chdir("/")
    pd.testing.assert_frame_equal(pickle.loads(kept)[0](2), model(2))
    (tmp_path / "s.yaml").write_text("model: {plugin: sird_icu, gamma: 0.5}")
    model, same = pickle.loads(kept)
    pd.testing.assert_frame_equal(same["trajectory"], result["trajectory"])
    for use in lambda: model(2), same.report:
        with pytest.raises(cordon.InputError, match="has changed since"):
            use()


def test_ctrl_c_stops_work_that_would_take_hours_and_the_interpreter_lives_on():
    # The timer's thread runs only if the GIL is free. On a terminal, progress shows meanwhile.
    terminal, stderr = pty.openpty()
    said = in_new_python(f"""
import os, signal, threading, cordon
signal.signal(signal.SIGINT, signal.default_int_handler)
model = cordon.Simulator({ENDLESS}, ["horizon"])
for work in (lambda: model([1e5] * 9999), lambda: cordon.run({ENDLESS}, {{"horizon": 9e5}})):
    threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        work()
    except KeyboardInterrupt:
        print("stopped", len(model(1)))""", stderr=stderr)
    assert said == "stopped 1\n" * 2
    assert b"cordon: working" in os.read(terminal, 4096)


def test_a_finished_job_keeps_no_thread_and_no_open_file():
    assert in_new_python("""
import os, time, cordon
def held():
    time.sleep(0.1)
    return len(os.listdir("/proc/self/task")), len(os.listdir("/proc/self/fd"))
before = held()
study = {"model": "sird_icu", "sweep": {"model.r0": {"from": 2, "to": 3, "count": 500}}}
results = [cordon.run(study, threads=4) for _ in range(5)]
print(held() == before)""") == "True\n"
