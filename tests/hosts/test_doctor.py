"""The doctor. Excel is a stand-in here that answers with a template's stored values."""

from contextlib import nullcontext
from datetime import date
from types import SimpleNamespace
from unittest.mock import MagicMock

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel

from riskblatt.hosts import bundled, doctor
from riskblatt.hosts.excel import checks
from riskblatt.hosts.excel.installer import Installation
from support.calc import needs_libreoffice, riskblatt


def stand_in_excel(spoil):
    def open_book(path):
        if path.endswith(".xlam"):
            return None
        book = openpyxl.load_workbook(path, data_only=True)

        def value2(cell):
            value = to_excel(cell.value) if isinstance(cell.value, date) else cell.value
            return spoil(float(value)) if isinstance(value, int | float) else value

        def worksheet(name):
            return SimpleNamespace(
                Range=lambda cells: SimpleNamespace(Value2=[list(map(value2, row)) for row in book[name][cells]])
            )

        return MagicMock(Worksheets=worksheet)

    answers = {"A1": 0.99777, "A2": -2146826273, "A3": "caught", "A4": "enter 2.28 %", "A5": "No error."}
    app = MagicMock()
    app.api.Workbooks.Open = open_book
    app.api.Workbooks.Add().Worksheets(1).Range = lambda cell: SimpleNamespace(Value2=answers[cell])
    return lambda visible: nullcontext(app)


@pytest.mark.parametrize(
    ("spoil", "passes"), [(float, True), (lambda value: value * 1.00001, False), (lambda _: -2146826259, False)]
)
def test_templates_pass_only_with_their_stored_values(monkeypatch, spoil, passes):
    monkeypatch.setattr(checks.xw, "App", stand_in_excel(spoil))
    results = list(checks.excel_checks(bundled.EXCEL_ADDIN))
    assert [each.passed for each in results] == [True, True, *[passes] * len(bundled.TEMPLATES)]


def test_an_excel_that_does_not_start_is_reported(monkeypatch):
    monkeypatch.setattr(checks.xw, "App", MagicMock(side_effect=OSError("Invalid class string")))
    (result,) = checks.excel_checks(bundled.EXCEL_ADDIN)
    assert str(result).startswith("Excel: FAILED - OSError: Invalid class string")


def test_a_missing_installation_and_a_missing_file_are_reported(tmp_path, monkeypatch):
    environment, _, addin = checks.installation_checks(Installation(tmp_path, tmp_path))
    assert environment.passed is addin.passed is False
    monkeypatch.setattr(bundled, "EXCEL_ADDIN", tmp_path / "riskblatt.xlam")
    assert [check.name for check in doctor.package_checks() if not check.passed] == ["Files"]


@needs_libreoffice
def test_the_command_reports_on_libreoffice():
    assert "LibreOffice: ok - quickstart recalculated with 0 errors" in riskblatt("doctor").stdout
