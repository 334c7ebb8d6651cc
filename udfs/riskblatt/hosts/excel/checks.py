"""The doctor's checks on Windows: the installation, and real Excel recalculating every template."""

import math
import shutil
import sys
import tempfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

import openpyxl
import xlwings as xw
from openpyxl.utils.datetime import to_excel

from riskblatt.hosts import bundled
from riskblatt.hosts.doctor import Check
from riskblatt.hosts.excel.installer import Installation

_AGAIN = "Close Excel and run install.ps1 again."


def installation_checks(installation: Installation) -> Iterator[Check]:
    current, addin = installation.current(), installation.addin
    in_use = current is not None and current.resolve() == Path(sys.prefix).resolve()
    yield Check(
        "Environment",
        in_use,
        str(current) if in_use else f"the add-in is set to {current}, but this is {sys.prefix}. {_AGAIN}",
    )
    dlls = sorted(path.name for path in Path(sys.prefix).glob(f"xlwings??-{xw.__version__}.dll"))
    yield Check("xlwings DLL", bool(dlls), ", ".join(dlls) or f"missing in {sys.prefix}. {_AGAIN}")
    matches = addin.is_file() and addin.read_bytes() == bundled.EXCEL_ADDIN.read_bytes()
    yield Check("Add-in", matches, str(addin) if matches else f"{addin} is missing or of another version. {_AGAIN}")


def excel_checks(addin: Path) -> Iterator[Check]:
    """Runs in an Excel of its own on copies, so the user's open workbooks are not touched."""
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, xw.App(visible=False) as app:
            yield Check("Excel", True, f"version {app.api.Version}, build {app.api.Build}, {app.api.OperatingSystem}")
            # An Excel that a program starts does not load XLSTART.
            app.api.Workbooks.Open(str(addin))
            yield _error_value_check(app)
            for name in bundled.TEMPLATES:
                yield _template_check(app, Path(shutil.copy(bundled.template(name), folder)), addin)
    except Exception as error:
        yield Check("Excel", False, f"{type(error).__name__}: {error}. See Troubleshooting in docs/install.md.")


def _error_value_check(app: Any) -> Check:
    sheet = app.api.Workbooks.Add().Worksheets(1)
    formulas = {
        "A1": "=IRB_RW(0.007,0.5)",
        "A2": "=IRB_RW(2.28,0.5)",
        "A3": '=IFERROR(A2,"caught")',
        "A4": "=RISK_WHY(A2)",
        "A5": "=RISK_WHY(A1)",
    }
    for address, formula in formulas.items():
        sheet.Range(address).Formula = formula
    app.api.CalculateFull()
    weight, _, caught, why, why_not = (sheet.Range(address).Value2 for address in formulas)
    works = isinstance(weight, float) and round(weight, 3) == 0.998 and caught == "caught" and "2.28 %" in str(why)
    return Check(
        "Functions",
        works,
        "a result, an error value and its reason" if works else f"got {weight!r}, {caught!r}, {why!r}, {why_not!r}",
    )


def _template_check(app: Any, copy: Path, addin: Path) -> Check:
    stored = openpyxl.load_workbook(copy, data_only=True)
    book = app.api.Workbooks.Open(str(copy))
    app.api.CalculateFull()
    as_opened = differences(stored, book)
    app.api.Run(f"'{addin.name}'!RbRepairActiveWorkbook")
    app.api.CalculateFull()
    repaired = differences(stored, book)
    book.Close(False)
    detail = f"{len(as_opened)} cells differ as opened, {len(repaired)} after Repair"
    return Check(copy.name, not repaired, "; ".join([detail, *repaired[:3]]))


def differences(stored: Any, book: Any) -> list[str]:
    """The cells whose value in Excel is not the one stored in the template."""
    found = []
    for sheet in stored:
        # One row more than is used, so that Value2 is never a single value.
        corner = sheet.cell(sheet.max_row + 1, sheet.max_column).coordinate
        calculated = book.Worksheets(sheet.title).Range(f"A1:{corner}").Value2
        for row, values in zip(sheet.iter_rows(min_row=1, min_col=1), calculated, strict=False):
            for cell, value in zip(row, values, strict=True):
                expected = to_excel(cell.value) if isinstance(cell.value, date) else cell.value
                if not _same(expected, value):
                    found.append(f"{sheet.title}!{cell.coordinate} is {value!r}, not {expected!r}")
    return found


def _same(expected: object, value: object) -> bool:
    if isinstance(expected, int | float) and isinstance(value, float):
        return math.isclose(expected, value, rel_tol=1e-7, abs_tol=1e-9)
    return ("" if expected is None else expected) == ("" if value is None else value)
