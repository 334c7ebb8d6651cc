"""Excel's saved results as a witness against the engine."""

import os
import re

import openpyxl
import pytest
import xlsxwriter

from riskblatt.engine import adapter
from riskblatt.engine.recalc import recalculate
from riskblatt.files import saving
from support.calc import add_part, edit_parts
from support.reports import run


def as_excel_saved(tmp_path, cells, settings=b"", names=None, sheet="S"):
    """A formula comes with its saved result."""
    with xlsxwriter.Workbook(tmp_path / "raw.xlsx") as book:
        page = book.add_worksheet(sheet)
        for place, each in cells.items():
            page.write_formula(place, each[0], None, each[1]) if isinstance(each, tuple) else page.write(place, each)
        for name, formula in (names or {}).items():
            book.define_name(name, formula)

    def edit(content):
        content["xl/workbook.xml"] = re.sub(
            rb"<calcPr[^>]*>", b'<calcPr calcId="191029"%s/>' % settings, content["xl/workbook.xml"]
        )

    return edit_parts(tmp_path / "raw.xlsx", tmp_path / "in.xlsx", edit)


#: Excel's B1 is not the engine's. C1 and D1 follow from it as Excel saved them.
FAULT = {"A1": 0.01, "B1": ("=A1*2", 0.03), "C1": ("=B1+0", 0.03), "D1": ("=IRB_RW(C1,0.5)", 9), "E1": ("=D1*2", 18)}


def test_only_the_formula_at_fault_is_disputed(tmp_path):
    findings = recalculate(as_excel_saved(tmp_path, FAULT), tmp_path / "out.xlsx")
    assert list(map(str, findings.disputed)) == [
        "S!B1  disputed: Excel saved 0.03, and from the same cells the engine gets 0.02."
    ]
    assert (findings.changed, findings.exit_code) == (3, 0)


def test_a_formula_that_follows_our_call_is_tested_too(tmp_path):
    cells = {"D1": ("=IRB_RW(0.01,0.5)", 9), "E1": ("=D1*2", 17)}
    assert "S!E1  disputed: Excel saved 17, and from the same cells the engine gets 18" in str(
        recalculate(as_excel_saved(tmp_path, cells), tmp_path / "out.xlsx").disputed[0]
    )


@pytest.mark.parametrize(
    ("cells", "settings"),
    [
        (FAULT, b' calcMode="manual"'),
        (FAULT, b' fullCalcOnLoad="1"'),
        (FAULT, b' calcCompleted="0"'),
        ({"A1": ("=TODAY()", 5), "A2": ("=A1+1", 6), "A3": ("=Jetzt", 7)}, b""),
    ],
)
def test_what_proves_nothing(tmp_path, cells, settings):
    findings = recalculate(as_excel_saved(tmp_path, cells, settings, {"Jetzt": "=NOW()"}), tmp_path / "out.xlsx")
    assert findings.changed and not findings.disputed


def test_strict_gives_3_and_freeze_refuses_only_what_feeds_our_calls(tmp_path):
    source = as_excel_saved(tmp_path, FAULT)
    assert [
        run("recalc", source, tmp_path / f"{n}.xlsx", *more).exit_code for n, more in enumerate(([], ["--strict"]))
    ] == [0, 3]
    refused = run("freeze", source, tmp_path / "a.xlsx")
    assert refused.exit_code == 1 and "S!B1" in refused.output and "--keep-disputed" in refused.output
    assert run("freeze", source, tmp_path / "a.xlsx", "--keep-disputed").exit_code == 0
    assert "Strittig / disputed" in [
        each.value for each in openpyxl.load_workbook(tmp_path / "a.xlsx")["riskblatt"]["A"]
    ]
    aside = run("freeze", as_excel_saved(tmp_path, FAULT | {"C1": 0.03}), tmp_path / "b.xlsx")
    assert aside.exit_code == 0 and "S!B1  disputed" in aside.output


@pytest.mark.parametrize(("half", "month"), [("1,5 Jahre", "März"), ("1.5 Jahre", "März"), ("1.5 Jahre", "March")])
def test_texts_stay_in_the_locale_that_saved_them(tmp_path, half, month):
    cells = {
        "A1": 2,
        "B1": ('=1.5&" Jahre"', half),
        "B2": ('=TEXT(46096,"MMMM")', month),
        "B3": ('=COUNTIF(A1,">"&1.5)', 1),
    }
    findings = recalculate(as_excel_saved(tmp_path, cells), tmp_path / "out.xlsx")
    assert (findings.changed, findings.disputed, findings.exit_code) == (0, [], 0)


def test_a_sheet_is_not_the_name_that_it_shares(tmp_path):
    source = as_excel_saved(
        tmp_path,
        {"A1": 1, "B1": ("=SUM(RW!A1:A2)", 1), "B2": ("=RW", 0)},
        names={"RW": "=IRB_RW(0.01,0.5)"},
        sheet="RW",
    )
    assert run("freeze", source, tmp_path / "out.xlsx").exit_code == 0
    assert [each.data_type for each in openpyxl.load_workbook(tmp_path / "out.xlsx")["RW"]["B"]] == ["f", "n"]


@pytest.mark.parametrize("command", ["recalc", "freeze"])
def test_macros_are_not_lost_without_a_word(tmp_path, command):
    source = edit_parts(
        as_excel_saved(tmp_path, {"A1": 1}),
        tmp_path / "a.xlsm",
        lambda content: add_part(content, "vbaProject.bin", "vbaProject", b"", "vba"),
    )
    assert "lacks the workbook's macros" in run(command, source, tmp_path / "out.xlsx").output


def test_a_read_only_folder_and_a_lack_of_memory_are_clear_refusals(tmp_path, monkeypatch):
    def fail(error):
        def failing(*_, **__):
            raise error

        return failing

    source = as_excel_saved(tmp_path, FAULT)
    for name in ("write_bytes", "unlink"):
        monkeypatch.setattr(saving.Path, name, fail(OSError(30, os.strerror(30))))
    assert "Cannot write" in run("recalc", source, tmp_path / "out.xlsx").output
    monkeypatch.setattr(adapter, "calculate", fail(MemoryError()))
    assert "not enough memory" in run("recalc", source, tmp_path / "out.xlsx").output
