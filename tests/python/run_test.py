"""Whole studies: the shell's numbers, Python's types, and wrong input."""
import ast
import datetime
import html
import json
import os
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from common import ROOT, SCENARIOS, SIR, TEST_PLUGINS, in_new_python, sir_peak

import cordon

ESTIMATE_R = SCENARIOS / "estimate_r.yaml"


def counts():
    return pd.read_csv(SCENARIOS / "simulated/simulated_cases.csv", comment="#")


def refusal(*arguments, **options):
    with pytest.raises(cordon.InputError) as caught:
        cordon.run(*arguments, **options)
    return caught.value


def test_a_dict_and_a_text_give_the_closed_form():
    for scenario in SIR, json.dumps(SIR, indent=1):
        result = cordon.run(scenario, set={"model.parameters.r0": np.int8(3)})
        assert result["results"].peak[0] == pytest.approx(sir_peak(3), rel=1e-6)


@pytest.mark.parametrize("name", ["ages", "boarding_school", "compare_policies", "estimate_r",
                                  "front", "line_list", "lockdown", "own_model", "robust_ladder",
                                  "weekly_counts", "papers/toulouse_choices"])
def test_a_shipped_scenario_gives_the_files_and_numbers_of_the_shell(name, tmp_path):
    file = SCENARIOS / f"{name}.yaml"
    said = subprocess.run(["cordon", "run", file, "--no-report", "--out", tmp_path / "shell"],
                          check=True, capture_output=True, text=True).stderr
    result = cordon.run(file)
    result.save(tmp_path / "python", report=False)
    assert result.warnings == re.findall("^warning: (.*)", said, re.MULTILINE)
    assert set(result) == {table.stem for table in tmp_path.glob("shell/*.csv")}
    for table, frame in result.items():
        written = tmp_path / f"shell/{table}.csv"
        assert (tmp_path / f"python/{table}.csv").read_bytes() == written.read_bytes()
        numbers = frame.select_dtypes(float)
        expected = pd.read_csv(written, dtype=object)[list(numbers)].map(float)
        np.testing.assert_array_equal(numbers, expected)


def test_dates_truth_values_and_missing_values_are_those_of_pandas():
    with pytest.warns(cordon.CordonWarning, match="does not pin down") as heard:
        result = cordon.run(SCENARIOS / "lockdown.yaml", {"start_date": datetime.date(2020, 3, 1)})
    assert heard[0].filename == __file__
    assert result["trajectory"].date[1] == pd.Timestamp("2020-03-02")
    assert result["results"].converged.dtype == "boolean" and result["results"].converged.all()
    assert result["results"].error[0] is pd.NA


@pytest.mark.parametrize("change", [
    lambda frame: frame,
    lambda frame: frame.convert_dtypes(),
    lambda frame: frame.astype(object),
    lambda frame: frame.astype("category"),
    lambda frame: frame.sample(frac=1, random_state=1),
    lambda frame: frame.assign(date=pd.to_datetime(frame.date).dt.date),
    # Early on 2 March in Auckland it is still 1 March in UTC.
    lambda frame: frame.assign(date=pd.to_datetime(frame.date).dt.tz_localize("Pacific/Auckland")),
    lambda frame: frame.set_index("date"),
    lambda frame: frame.set_index("date", drop=False),
    lambda frame: pd.Series(frame.new_cases.values, pd.to_datetime(frame.date.values),
                            name="new_cases"),
])
def test_a_frame_gives_the_same_as_its_file(change):
    found = cordon.run(ESTIMATE_R, {"data": [{"file": change(counts())}]})["results"]
    pd.testing.assert_frame_equal(found.drop(columns="region"),
                                  cordon.run(ESTIMATE_R)["results"].drop(columns="region"))


def test_a_gap_and_a_number_like_thousands_mean_in_a_frame_what_they_do_in_a_file(tmp_path):
    frame = counts().astype({"new_cases": np.float32}).assign(region="NA")
    frame.loc[[30, 31], "new_cases"] = np.array([np.nan, 1.234], np.float32)
    frame.to_csv(tmp_path / "cases.csv", index=False)
    pd.testing.assert_frame_equal(
        *(cordon.run(ESTIMATE_R, {"data.0.file": file})["results"]
          for file in (frame, tmp_path / "cases.csv")))


def test_a_matrix_goes_by_its_labels_and_without_them_by_its_rows():
    def met_by_a(contacts):
        model = {"plugin": "compartments", "groups": ["a", "b"], "contacts": {"home": contacts},
                 "initial": {"X": pd.Series({"b": 10, "a": 1})}, "flows": {"X ->": "0 * X"},
                 "outputs": {"met": "home(X)"}}
        scenario = {"model": model, "horizon": 1, "metrics": {"a": "final(met.a)"}}
        return cordon.run(scenario)["results"].a[0]

    plain = np.array([[1, 2], [3, 4]])
    assert met_by_a(plain) == met_by_a({"file": plain}) == met_by_a(pd.DataFrame(plain)) == 21
    assert met_by_a({"file": pd.DataFrame(plain, ["b", "a"], ["b", "a"])}) == 34


def test_labels_that_are_numbers_count_as_labels():
    def met_by_first(contacts, sizes):
        model = {"plugin": "compartments", "groups": [1, 2], "contacts": {"home": contacts},
                 "parameters": {"N": sizes}, "initial": {"X": "N"}, "flows": {"X ->": "0 * X"},
                 "outputs": {"met": "home(X)"}}
        scenario = {"model": model, "horizon": 1, "metrics": {"a": "final(met.1)"}}
        return cordon.run(scenario)["results"].a[0]

    rows = pd.DataFrame([[1, 2], [3, 4]], [1, 2], [1, 2])
    assert met_by_first(rows.iloc[::-1], pd.Series({2: 10, 1: 1})) == 21
    assert met_by_first(rows, pd.DataFrame({"group": [2, 1], "N": [10, 1]})) == 21


def test_weekly_periods_cover_their_weeks():
    days = counts().assign(date=lambda frame: pd.to_datetime(frame.date)).set_index("date")
    weeks = days[["new_cases"]].resample("W").sum()
    pd.testing.assert_frame_equal(
        *(cordon.run(ESTIMATE_R, {"data.0": source})["results"].drop(columns="region")
          for source in ({"file": weeks.to_period("W")}, {"file": weeks, "weekly": "ending"})))


def test_cases_come_from_a_frame():
    cases = pd.DataFrame({"model.parameters.r0": [2, 3]})
    peaks = cordon.run(SIR | {"cases": {"file": cases}})["results"].peak
    assert list(peaks) == pytest.approx([sir_peak(2), sir_peak(3)], rel=1e-6)


def test_a_wrong_dict_gets_the_message_of_the_shell_with_the_path_of_its_key(tmp_path):
    scenario = {"model": "sird_icu", "policy": {"plugin": "lockdown", "severty": 0.4}}
    (tmp_path / "s.yaml").write_text(json.dumps(scenario))
    shell = subprocess.run(["cordon", "check", tmp_path / "s.yaml"], capture_output=True, text=True)
    in_file, in_dict = refusal(tmp_path / "s.yaml"), refusal(scenario)
    assert str(in_file) == shell.stderr.strip() and in_file.line == 1
    assert str(in_dict) == f"policy.severty: {in_file.cause}\n  {in_file.remedy}"


def test_a_remedy_names_an_argument_in_place_of_a_flag_and_works(tmp_path):
    swept = SIR | {"sweep": {"model.parameters.r0": [2, 3]}}
    (warning,) = cordon.run(swept, {"model.parameters.r0": 4}).warnings
    removal = ast.literal_eval(re.search("set=(.*) in Python", warning)[1])
    result = cordon.run(swept, {"model.parameters.r0": 4} | removal)
    assert list(result["results"].peak) == pytest.approx([sir_peak(4)], rel=1e-6)

    (tmp_path / "taken").touch()
    with pytest.raises(cordon.InputError) as unwritable:
        result.save(tmp_path / "taken")
    unknown, absent = refusal({"model": "mine"}), refusal(SIR | {"cases": {"file": "absent.csv"}})
    assert "plugin_path" in unknown.remedy and "data_dir" in absent.remedy
    assert "--" not in f"{warning} {unknown} {absent} {unwritable.value.remedy}"


@pytest.mark.parametrize("value", [
    float("nan"), np.inf, pd.NaT, pd.NA, 1j, b"5", {5}, print, "5\0", "\ud800", 10 ** 400,
    datetime.timedelta(weeks=2), np.timedelta64(2, "W"), np.zeros((2, 2, 2)), pd.DataFrame()])
def test_no_value_crashes_the_interpreter(value):
    assert "horizon" in refusal(SIR | {"horizon": value}).place


def test_wrong_arguments_are_refused_by_name():
    endless = []
    endless.append(endless)
    assert refusal({"model": endless}).place.startswith("model.0")
    assert refusal({"model": {1: 2, "1": 3}}).cause == '"1" is given twice'
    assert refusal(7).place == refusal("a\0b").place == "scenario"
    assert refusal(SIR, set=["horizon=5"]).place == "set"
    assert refusal(ESTIMATE_R, {"data.0.file": {"a": [1]}}).cause == "a file cannot be this dict"
    assert refusal(SIR, threads=0).place == "threads"
    assert refusal(SIR, plugin_path="nowhere").place == "plugin_path"


def test_a_wrong_frame_is_refused_with_its_row():
    frame = counts().astype(object)
    frame.loc[1, "new_cases"] = "many"
    assert str(refusal(ESTIMATE_R, {"data.0.file": frame})).startswith("<set data.0.file>, row 2:")
    assert "no row of data" in refusal(ESTIMATE_R, {"data.0.file": counts()[:0]}).cause


def test_a_failed_row_has_its_error_and_a_warning():
    with pytest.warns(cordon.CordonWarning, match="1 of 2 rows failed"):
        result = cordon.run(SIR, {"sweep": {"model.parameters.r0": [2, 1e300]}})
    assert list(result["results"].error.isna()) == [True, False]


def test_results_that_the_scenario_does_not_keep_are_not_shown_as_a_sample():
    assert "results" not in cordon.run(SIR, {"output.results": False})


def test_limits_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("CORDON_MAX_HORIZON", "10")
    assert "CORDON_MAX_HORIZON" in refusal(SIR).remedy


def test_check_says_when_it_is_incomplete(tmp_path):
    assert cordon.check(SIR)
    with pytest.warns(cordon.CordonWarning, match="cordon data fetch"):
        assert not cordon.check(SCENARIOS / "papers/europe_mobility_r.yaml", data_dir=tmp_path)


def test_a_notebook_gets_the_report_in_a_sandbox_and_text_stays_text():
    labels = ['"><b>', "=1+1", "a, b\n& 東京"]
    result = cordon.run(SIR | {"title": '"><script>alert(1)</script>',
                               "cases": [{"name": label} for label in labels]})
    assert list(result["results"]["case"]) == labels
    page = re.fullmatch('<iframe sandbox="allow-scripts" srcdoc="([^"<]*)" [^<>]*></iframe>',
                        result._repr_html_())
    assert html.unescape(page[1]) == result.report()
    assert "<script>alert" not in result.report() and "<b>" not in result.report()
    assert all(html.escape(label) in result.report() for label in labels)


def test_saving_from_another_folder_records_and_spares_what_was_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cordon.run(SIR, {"sweep": {"horizon": [900, 1000]}}).save(".")
    result = cordon.run(SIR, {"cases": {"file": "results.csv", "bind": {"horizon": "horizon"}}})
    os.mkdir("elsewhere")
    monkeypatch.chdir("elsewhere")
    with pytest.raises(cordon.InputError, match="this run reads this file"):
        result.save("..")
    result.save("out")
    assert (tmp_path / "elsewhere/out/report.html").exists()


def test_own_plugins_load_by_argument_or_by_variable(monkeypatch):
    assert "my_plugin" not in set(cordon.plugins().id)
    assert len(cordon.run({"model": "my_plugin"}, plugin_path=TEST_PLUGINS / "model_c")) == 2
    monkeypatch.setenv("CORDON_PLUGIN_PATH", str(TEST_PLUGINS / "model_c"))
    assert "my_plugin" in set(cordon.plugins().id)
    assert "severity" in set(cordon.plugins("lockdown").name)


@pytest.mark.parametrize("fault, words", [("load_crash", "crashed"), ("load_exit", "ended the")])
def test_a_library_that_breaks_as_it_loads_spares_the_interpreter(fault, words):
    assert words in refusal({"model": "faulty"}, plugin_path=TEST_PLUGINS / fault).remedy


def test_a_rebuilt_plugin_is_loaded_anew_while_a_result_holds_the_old_one(tmp_path):
    shutil.copy(TEST_PLUGINS / "model_c/model_c.so", tmp_path / "own.so")
    held = cordon.run({"model": "my_plugin"}, plugin_path=tmp_path)
    (tmp_path / "own.so").unlink()
    shutil.copy(TEST_PLUGINS / "policy_c/policy_c.so", tmp_path / "own.so")
    assert cordon.plugins(plugin_path=tmp_path).set_index("id").kind["my_plugin"] == "policy"
    assert "my_plugin" in held.report()


def examples_of(page):
    text = (ROOT / "docs" / page).read_text()
    return "\n".join(re.findall("```python\n(.*?)```", text, re.DOTALL))


def test_the_examples_of_the_manual_run(tmp_path):
    (tmp_path / "scenarios").symlink_to(SCENARIOS)
    assert in_new_python(examples_of("python.md"), cwd=tmp_path)


def test_the_tutorial_finds_the_true_r0_and_meets_its_constraint_with_no_warning(tmp_path):
    strict = "import cordon, warnings; warnings.simplefilter('error', cordon.CordonWarning)\n"
    in_new_python(strict + examples_of("tutorial.md"), cwd=tmp_path)
    row = pd.read_csv(tmp_path / "results/robust_py/results.csv").iloc[0]
    assert abs(row["model.parameters.r0"] - 1.5) < 2 * row["model.parameters.r0_se"]
    assert 7990 < row["peak_q95"] <= 8000
