"""The doctor. Excel is a stand-in here that answers with a template's stored values."""

import json
import subprocess
import sys
from datetime import date
from types import SimpleNamespace
from unittest.mock import MagicMock

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel

from riskblatt.files import bundled
from riskblatt.hosts import doctor
from riskblatt.hosts.excel import checks, policies, probe
from riskblatt.hosts.excel.installer import Installation
from support.calc import needs_libreoffice, riskblatt


def stand_in_excel(spoil):
    def open_book(path):
        if path.endswith(".xlam"):
            return None
        if path.endswith("plain.xlsx"):
            return MagicMock(Worksheets=lambda _: SimpleNamespace(Range=lambda _: SimpleNamespace(Value2=0.99777)))
        book = openpyxl.load_workbook(path, data_only=True)

        def value2(cell):
            value = to_excel(cell.value) if isinstance(cell.value, date) else cell.value
            return spoil(float(value)) if isinstance(value, int | float) else value

        def worksheet(name):
            return SimpleNamespace(
                Range=lambda cells: SimpleNamespace(Value2=[list(map(value2, row)) for row in book[name][cells]])
            )

        return MagicMock(Worksheets=worksheet)

    answers = {
        "A1": 0.99777,
        "A2": -2146826273,
        "A3": "caught",
        "A4": "IRB_RW: pd: 2,28 wären 228 %.",
        "B70000": 0.99777,
        "C1": 500.0,
    }
    app = MagicMock(StartupPath=str(bundled.EXCEL_ADDIN.parent))
    app.Run.return_value = ""
    app.Workbooks.Open = open_book
    app.Workbooks.Add().Worksheets(1).Range = lambda cell: SimpleNamespace(Value2=answers.get(cell))
    return app


@pytest.mark.parametrize(
    ("spoil", "passes"), [(float, True), (lambda value: value * 1.00001, False), (lambda _: -2146826259, False)]
)
def test_templates_pass_only_with_their_stored_values(tmp_path, spoil, passes):
    app = stand_in_excel(spoil)
    results = {each.name: each.passed for each in probe.checks_in(app, bundled.EXCEL_ADDIN, tmp_path)}
    assert [results.pop(f"{name}.xlsx") for name in bundled.TEMPLATES] == [passes] * len(bundled.TEMPLATES)
    assert all(results.values()) and {"Binding", "Long result", "Added rows"} < set(results)
    assert app.AutomationSecurity == 2


@pytest.mark.parametrize(("answer", "name"), [(OSError("macros are disabled"), "Macros"), (["no DLL"], "Python")])
def test_blocked_macros_and_a_python_that_does_not_start_end_the_test(tmp_path, answer, name):
    app = stand_in_excel(float)
    app.Run.side_effect = answer
    assert list(probe.checks_in(app, bundled.EXCEL_ADDIN, tmp_path))[-1][:2] == (name, False)


def test_a_test_that_hangs_ends_its_own_excel_and_no_other(monkeypatch):
    ours, other = (subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"]) for _ in range(2))
    monkeypatch.setattr(checks, "SECONDS_PER_STEP", 3)
    hanging = f"import time; print('{json.dumps({'excel': ours.pid})}', flush=True); time.sleep(60)"
    (result,) = checks.excel_checks(bundled.EXCEL_ADDIN, [sys.executable, "-c", hanging])
    assert result.passed is False and "no answer" in str(result.detail)
    assert ours.wait(10) != 0 and other.poll() is None
    other.kill()


def test_the_doctor_does_not_import_xlwings():
    code = "import sys, riskblatt.hosts.doctor as d, riskblatt.hosts.excel.checks, riskblatt.hosts.excel.probe; "
    assert (
        subprocess.call([sys.executable, "-c", code + "list(d.package_checks()); exit('xlwings' in sys.modules)"]) == 0
    )


def test_a_policy_overrides_the_users_setting_and_is_reported():
    security = r"Microsoft\Office\16.0\Excel\Security"
    registry = {
        (rf"HKEY_CURRENT_USER\Software\{security}", "VBAWarnings"): 4,
        (rf"HKEY_CURRENT_USER\Software\Policies\{security}", "VBAWarnings"): 3,
    }
    (found,) = policies.policy_checks(lambda *key: registry.get(key), is_signed=False)
    assert "must be signed or in a trusted place; the add-in is not signed" in str(found.detail)


def test_a_missing_installation_and_a_missing_file_are_reported(tmp_path, monkeypatch):
    environment, _, addin = checks.installation_checks(Installation(tmp_path, tmp_path))
    assert environment.passed is addin.passed is False
    monkeypatch.setattr(bundled, "EXCEL_ADDIN", tmp_path / "riskblatt.xlam")
    assert [check.name for check in doctor.package_checks() if not check.passed] == ["Files"]


@needs_libreoffice
def test_the_command_reports_on_libreoffice():
    assert "LibreOffice: ok - quickstart recalculated with 0 errors" in riskblatt("doctor").stdout
