"""An installed wheel, away from the checkout. tools/wheel runs these."""
import os
import re
import subprocess
import zipfile

from common import in_new_python

import cordon


def test_the_main_job_runs_in_python_and_in_the_shell(tmp_path):
    assert "site-packages" in cordon.prefix().parts
    file = cordon.prefix() / "share/cordon/scenarios/lockdown.yaml"
    cordon.run(file).save(tmp_path / "python")
    subprocess.run(["cordon", "run", file, "--out", "shell"], cwd=tmp_path, check=True)
    assert len({table.read_bytes() for table in tmp_path.glob("*/results.csv")}) == 1


def test_the_tutorial_runs_in_the_shell_and_in_python(tmp_path):
    page = (cordon.prefix() / "share/doc/cordon/docs/tutorial.md").read_text()
    shell, python = ("\n".join(re.findall(f"```{language}\n(.*?)```", page, re.DOTALL))
                     for language in ("sh", "python"))
    subprocess.run(["bash", "-euc", shell], cwd=tmp_path, check=True)
    assert "policy.severity" in in_new_python(python, cwd=tmp_path)
    assert len(list(tmp_path.glob("results/*/report.html"))) >= 2


def test_each_library_that_it_carries_has_its_licence_and_its_source():
    licences = cordon.prefix() / "share/doc/cordon/licences"
    sources = (licences / "sources.txt").read_text().splitlines()
    assert len(sources) == len(list(cordon.prefix().parents[1].glob("cordon_epi.libs/*")))
    assert "LGPL" in next(licences.glob("libnlopt*.txt")).read_text()


def test_a_new_plugin_builds_against_the_headers_and_loads(tmp_path):
    subprocess.run("cordon new model flu --lang c && cmake -S flu -B build && cmake --build build",
                   shell=True, cwd=tmp_path, check=True)
    result = cordon.run(tmp_path / "flu/scenario.yaml", plugin_path=tmp_path / "build")
    assert result["results"].error.isna().all()


def test_a_workbook_is_read_where_the_system_has_no_libarchive(tmp_path):
    rows = [["model.r0", "model.gamma"], [2, 0.1], [3, 0.2]]
    cell = '<c t="inlineStr"><is><t>{}</t></is></c>'
    cells = "".join(f"<row>{''.join(map(cell.format, row))}</row>" for row in rows)
    with zipfile.ZipFile(tmp_path / "cases.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/workbook.xml", '<workbook xmlns:r="r"><sheets>'
                      '<sheet name="A" sheetId="1" r:id="a"/></sheets></workbook>')
        book.writestr("xl/_rels/workbook.xml.rels", '<Relationships><Relationship Id="a" '
                      'Type="x/worksheet" Target="worksheets/sheet1.xml"/></Relationships>')
        book.writestr("xl/worksheets/sheet1.xml",
                      f"<worksheet><sheetData>{cells}</sheetData></worksheet>")
    (tmp_path / "s.yaml").write_text("{model: sird_icu, cases: {file: cases.xlsx}}")
    (tmp_path / "libarchive.so.13").write_text("The loader finds this first, and gives up.")
    without = {"cwd": tmp_path, "env": os.environ | {"LD_LIBRARY_PATH": str(tmp_path)}}
    subprocess.run(["cordon", "run", "s.yaml"], check=True, **without)
    assert in_new_python("""
import cordon
print(cordon.run("s.yaml")["results"]["model.r0"].tolist())
print({"site-packages" in line for line in open("/proc/self/maps") if "libarchive" in line})
""", **without) == "[2.0, 3.0]\n{True}\n"
