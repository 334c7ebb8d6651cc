"""A fixed array whose result has another size. openpyxl makes a fixed array of every dynamic one."""

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from riskblatt.engine.recalc import recalculate
from support.calc import workbook
from support.reports import run

LARGE_LOANS = "=FILTER(A1:A4,A1:A4>10)"


def edited_with_openpyxl(tmp_path, formula, changes):
    cells = {"A1": 20, "A2": 30, "A3": 5, "A4": 5, "D1": "=SUM(B1:B4)", "E1": formula}
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", cells, {"B1:B2": LARGE_LOANS}))
    for cell, content in changes.items():
        book["S"][cell] = content
    book.save(tmp_path / "edited.xlsx")
    return tmp_path / "edited.xlsx"


@pytest.mark.parametrize("command", ["recalc", "freeze"])
@pytest.mark.parametrize("call", ["=GINI(B1:B4)", "=GINI(ANCHORARRAY(B1))", "=IRB_AGGREGATE(D1)"])
def test_rows_that_are_lost_on_the_way_to_our_call_give_3(tmp_path, command, call):
    result = run(command, edited_with_openpyxl(tmp_path, call, {"A3": 40}), tmp_path / "out.xlsx")
    assert result.exit_code == 3 and "S!B1:B2 is cut off: its result has 3 rows" in result.output
    assert "rows may be lost" in result.output
    if command == "freeze":
        assert "is cut off" in str(list(openpyxl.load_workbook(tmp_path / "out.xlsx")["riskblatt"].values))


@pytest.mark.parametrize(
    ("cells", "array", "formula", "remark", "exit_code"),
    [
        ("B1:B2", "=IRB_RW(A1:A4/1000,0.5)", "=1", "S!B1:B2 is cut off", 3),
        ("B1:B1", "=TRANSPOSE(A1:A2)", "=GINI(B1:C1)", "S!B1 is cut off", 3),
        ("B1:B2", "=_xlfn._xlws.FILTER(A1:A4,A1:A4>25)", "=GINI(B1:B2)", "S!B1:B2 repeats its result", 3),
        # Excel gives the same, and nothing of ours rests on it.
        ("B1:B1", LARGE_LOANS, "=GINI(A1:A4)", "S!B1 is cut off", 0),
        ("B1:B2", LARGE_LOANS, "=GINI(B1:B2)", None, 0),
        ("B1:B2", '=IF(A1:A4>10,A1:A4,"")', "=GINI(B1:B2)", None, 0),
    ],
)
def test_which_arrays_are_remarked_on_and_which_give_3(tmp_path, cells, array, formula, remark, exit_code):
    source = edited_with_openpyxl(tmp_path, formula, {"B1": ArrayFormula(cells, array)})
    findings = recalculate(source, tmp_path / "out.xlsx")
    about_arrays = [str(each)[: len(remark or "")] for each in findings.remarks if str(each).startswith("S!")]
    assert (about_arrays, findings.exit_code) == ([remark] if remark else [], exit_code)
