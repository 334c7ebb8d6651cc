"""`riskblatt install` in a profile of LibreOffice's own making, and the functions as they behave in Calc itself."""

import json
import os
import shutil
import sys

import pytest
from pytest import approx

from riskblatt import functions as f
from riskblatt.hosts.libreoffice import office
from support.calc import needs_libreoffice, riskblatt

pytestmark = [
    needs_libreoffice,
    pytest.mark.skipif(sys.platform != "linux", reason="moves the profile with XDG_CONFIG_HOME"),
]

MY_MODULE = (
    '<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1" '
    'script:language="StarBasic">{}</script:module>'
)
# Runs inside LibreOffice: enters formulas as a user would, and reports value, error code and text of each.
TYPIST = """
import json, os, sys, uno

def main(*_):
    desktop, results = XSCRIPTCONTEXT.getDesktop(), []
    try:
        hidden = uno.createUnoStruct("com.sun.star.beans.PropertyValue", "Hidden", 0, True, 0)
        sheet = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, (hidden,)).Sheets[0]
        for row, formula in enumerate(json.loads(os.environ["FORMULAS"])):
            if formula == "kill":
                sys.modules["riskblatt_bridge"]._worker.kill()
            cell = sheet.getCellByPosition(0, row)
            cell.Formula = formula
            results.append([cell.Value, cell.getError(), cell.String])
    finally:
        with open(os.environ["RESULTS"], "w") as file:
            json.dump(results, file)
        desktop.terminate()
"""


@pytest.fixture(scope="module")
def fresh_profile(tmp_path_factory):
    home = tmp_path_factory.mktemp("fresh")
    environment = os.environ | {"XDG_CONFIG_HOME": str(home)}
    assert riskblatt("install", env=environment).returncode == riskblatt("uninstall", env=environment).returncode == 0
    return home


@pytest.fixture
def profile(fresh_profile, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(shutil.copytree(fresh_profile, tmp_path / "Jürgen Müller")))
    folder = office.user_profile()
    (folder / "user/basic/Standard/Module1.xba").write_text(
        MY_MODULE.format("Function MEINS()\nMEINS = 42\nEnd Function")
    )
    (folder / "user/Scripts/python").mkdir(parents=True, exist_ok=True)
    (folder / "user/Scripts/python/typist.py").write_text(TYPIST)
    return folder


def typed(profile, *formulas):
    variables = {"FORMULAS": json.dumps(formulas), "RESULTS": str(profile.parent / "results.json")}
    office.run_headless(profile, ["vnd.sun.star.script:typist.py$main?language=Python&location=user"], 120, variables)
    return json.loads((profile.parent / "results.json").read_text())


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_functions_work_beside_the_users_macros_and_survive_the_worker(profile):
    assert riskblatt("install").returncode == 0
    weight, mine, skipped, why, default, zero, _, again = typed(
        profile,
        "=IRB_RW(0.007;0.5)",
        "=MEINS()",
        '=IRB_RW(0.007;0.5;;"corporate")',
        "=RISK_WHY(A3)",
        '=IRB_RW(0.007;0.5;"";"corporate")',
        '=IRB_RW(0.007;0.5;"0")',
        "kill",
        "=IRB_RW(0.007;0.5)",
    )
    assert [weight[0], default[0], again[0]] == approx([f.IRB_RW(0.007, 0.5)] * 3)
    assert (mine[0], zero[0]) == approx((42, f.IRB_RW(0.007, 0.5, 0)))
    assert skipped[1] and "cannot tell a skipped argument from 0" in why[2]


@pytest.mark.parametrize(
    ("broken", "advice"), [("pythonpath/riskblatt_settings.py", "Python does not answer"), ("entry.py", "cannot run")]
)
def test_a_broken_installation_gives_an_error_value_and_says_what_to_do(profile, broken, advice):
    riskblatt("install")
    script = profile / "user/Scripts/python/riskblatt" / broken
    script.write_text(script.read_text().replace("PYTHON = '", "PYTHON = '/gone").replace("def serve", "def gone"))
    result, why = typed(profile, "=IRB_RW(0.007;0.5)", "=RISK_WHY(A1)")
    assert result[2] == "#NUM!" and advice in why[2]


def test_install_twice_and_uninstall_restore_the_profile_byte_for_byte(profile):
    before = files(profile)
    assert riskblatt("install", "--refresh").returncode == 0 and files(profile) == before
    riskblatt("install")
    installed = files(profile)
    assert [path.name for path in before if installed[path] != before[path]] == ["script.xlb"]
    assert riskblatt("install").returncode == 0 and files(profile) == installed
    assert riskblatt("uninstall").returncode == 0 and files(profile) == before


@pytest.mark.parametrize(
    ("path", "content", "message"),
    [
        ("user/basic/Standard/Module1.xba", MY_MODULE.format("Function Gini(x)\nEnd Function"), "already defines Gini"),
        ("user/basic/Standard/riskblatt.xba", MY_MODULE.format(""), "module named riskblatt"),
        (".lock", "", "LibreOffice is running"),
    ],
)
def test_install_refuses_rather_than_touch_what_is_the_users(profile, path, content, message):
    (profile / path).write_text(content)
    before, result = files(profile), riskblatt("install")
    riskblatt("uninstall")
    assert result.returncode == 1 and message in result.stderr and files(profile) == before
