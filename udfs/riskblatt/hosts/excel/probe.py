"""The doctor's test in a real Excel of its own, on copies of the templates. checks.py runs and times it."""

import json
import math
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils.datetime import to_excel

from riskblatt.files import bundled
from riskblatt.hosts.check import Check
from riskblatt.messages.message import Message, joined, term, verbatim
from riskblatt.messages.reading import in_german

#: Automation would otherwise run any macro, and pass where the user's own Excel blocks us.
_USERS_OWN_SECURITY = 2
_LONG_ROWS = 70_000
_HELP = Message("See the policies above, and Troubleshooting in install.md.")


def checks_in(app: Any, addin: Path, folder: Path) -> Iterator[Check]:
    app.AutomationSecurity, app.DisplayAlerts = _USERS_OWN_SECURITY, False
    loads = Path(app.StartupPath) == addin.parent
    yield Check(
        term("Start-up folder"),
        loads,
        verbatim(app.StartupPath)
        if loads
        else Message("{folder}, but the add-in is in {actual}", folder=app.StartupPath, actual=addin.parent),
    )
    # An Excel that a program starts does not load XLSTART.
    app.Workbooks.Open(str(addin))
    sheet = app.Workbooks.Add().Worksheets(1)
    try:
        problem = app.Run(f"'{addin.name}'!RbStartProblem")
    except Exception:
        yield Check(
            term("Macros"),
            False,
            Message("Excel does not run the add-in under your security settings. {help:message}", help=_HELP),
        )
        return
    yield Check(term("Macros"), True, Message("the add-in runs under your security settings"))
    yield Check("Python", not problem, verbatim(problem) if problem else Message("the add-in starts it"))
    if not problem:
        yield _error_value_check(app, sheet)
        yield _binding_check(app, folder)
        yield from _long_range_checks(app, app.Workbooks.Add().Worksheets(1))
        for name in bundled.TEMPLATES:
            yield _template_check(app, Path(shutil.copy(bundled.template(name), folder)), addin)


def _is_weight(value: object) -> bool:
    return isinstance(value, float) and round(value, 3) == 0.998


def _error_value_check(app: Any, sheet: Any) -> Check:
    formulas = {
        "A1": "=IRB_RW(0.007,0.5)",
        "A2": "=IRB_RW(2.28,0.5)",
        "A3": '=IFERROR(A2,"caught")',
        "A4": "=RISK_WHY(A2)",
    }
    for address, formula in formulas.items():
        sheet.Range(address).Formula = formula
    app.CalculateFull()
    weight, _, caught, why = (sheet.Range(address).Value2 for address in formulas)
    works = _is_weight(weight) and caught == "caught" and str(why).startswith("IRB_RW: pd")
    detail = (
        Message("a result, an error value and its reason")
        if works
        else Message("got {values}", values=repr((weight, caught, why)))
    )
    return Check(term("Functions"), works, detail)


def _binding_check(app: Any, folder: Path) -> Check:
    """On a workbook that the add-in does not take for one of ours."""
    plain = openpyxl.Workbook()
    plain.worksheets[0]["A1"] = "=IRB_RW(0.007,0.5)"
    plain.save(folder / "plain.xlsx")
    book = app.Workbooks.Open(str(folder / "plain.xlsx"))
    app.CalculateFull()
    binds = _is_weight(book.Worksheets(1).Range("A1").Value2)
    book.Close(False)
    detail = (
        Message("a plain formula binds on opening")
        if binds
        else Message("a workbook from another program needs Repair once")
    )
    return Check(term("Binding"), binds or None, detail)


def _long_range_checks(app: Any, sheet: Any) -> Iterator[Check]:
    sheet.Range(f"A1:A{_LONG_ROWS}").Value2 = 0.007
    sheet.Range(f"B1:B{_LONG_ROWS}").FormulaArray = f"=IRB_RW(A1:A{_LONG_ROWS},0.5)"
    sheet.Range("C1").Formula = "=IRB_AGGREGATE(A:A)"
    app.Calculate()
    last = sheet.Range(f"B{_LONG_ROWS}").Value2
    yield Check(
        term("Long result"),
        _is_weight(last),
        Message("row {long_rows:,} shows {last}", long_rows=_LONG_ROWS, last=repr(last)),
    )
    sheet.Range(f"A{_LONG_ROWS + 50}").Value2 = 10.0
    app.Calculate()
    total, expected = sheet.Range("C1").Value2, 0.007 * _LONG_ROWS + 10
    yield Check(
        term("Added rows"),
        _same(expected, total),
        Message("a whole column sums to {total}; {expected:g} is right", total=repr(total), expected=expected),
    )
    sheet.Parent.Close(False)


def _template_check(app: Any, copy: Path, addin: Path) -> Check:
    stored = openpyxl.load_workbook(copy, data_only=True)
    book = app.Workbooks.Open(str(copy))
    app.CalculateFull()
    as_opened = differences(stored, book)
    report = app.Run(f"'{addin.name}'!RbRepairActiveWorkbook")
    app.CalculateFull()
    repaired = differences(stored, book)
    book.Close(False)
    detail = Message(
        "{opened:,} cells differ as opened, {repaired:,} after Repair. {report}",
        opened=len(as_opened),
        repaired=len(repaired),
        report=report,
    )
    return Check(copy.name, not (as_opened or repaired), joined([detail, *(repaired or as_opened)[:3]]))


def differences(stored: Any, book: Any) -> list[Message]:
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
                    place = f"{sheet.title}!{cell.coordinate}"
                    found.append(
                        Message(
                            "  {place} is {value}, not {expected}",
                            place=place,
                            value=repr(value),
                            expected=repr(expected),
                        )
                    )
    return found


def _same(expected: object, value: object) -> bool:
    if isinstance(expected, int | float) and isinstance(value, float):
        return math.isclose(expected, value, rel_tol=1e-7, abs_tol=1e-9)
    if isinstance(expected, str) and isinstance(value, str):
        # A stored message may be in the other language.
        return in_german(expected) == in_german(value)
    return ("" if expected is None else expected) == ("" if value is None else value)


def _say(**message: object) -> None:
    print(json.dumps(message), flush=True)


def _tell(check: Check) -> None:
    _say(check=[check.name, check.passed, check.detail.shown()])


def main(addin: Path) -> None:
    import win32api
    import win32con
    import win32process
    from win32com.client import DispatchEx

    app = None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            # DispatchEx always starts a new Excel.
            app = DispatchEx("Excel.Application")
            process_id = win32process.GetWindowThreadProcessId(app.Hwnd)[1]
            process = win32api.OpenProcess(win32con.PROCESS_QUERY_INFORMATION, False, process_id)
            _say(excel=process_id)
            bits = 32 if win32process.IsWow64Process(process) else 64
            _say(
                check=Check(
                    "Excel",
                    True,
                    Message(
                        "version {version}, build {build}, {bits}-bit", version=app.Version, build=app.Build, bits=bits
                    ),
                )
            )
            for check in checks_in(app, addin, Path(folder)):
                _tell(check)
        except Exception as error:
            _say(
                check=Check(
                    "Excel",
                    False,
                    Message("{kind}: {error}. {help:message}", kind=type(error).__name__, error=error, help=_HELP),
                )
            )
        if app is not None:
            app.Quit()
            app = None
            time.sleep(2)
    _say(done=True)
    # Alive with its handle, until checks.py has ended an Excel that did not quit.
    time.sleep(30)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
