"""What we rely on in the embedded engine. Run this before its pinned version changes."""

import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.pivot import cache, table
from pytest import approx

from riskblatt import __version__
from riskblatt import functions as f
from riskblatt.engine.recalc import recalculate
from riskblatt.errors import HostError
from riskblatt.files.xlsx import package
from support.calc import in_both_engines, needs_libreoffice, parts, recalculated, riskblatt, workbook

DATA = {
    f"{column}{row}": value
    for column, values in {
        "A": [100, 200, 300, 450],
        "B": [0.01, 0.02, 0.01, 0.02],
        "C": ["AA", "B", "AA", "C"],
    }.items()
    for row, value in enumerate(values, 1)
}
AS_IN_EXCEL = {
    'IRB_RW_CRR3(IFERROR(XLOOKUP("AA",C1:C4,B1:B4)/10,0.02),0.45)': f.IRB_RW_CRR3(0.001, 0.45),
    "IFERROR(LET(_xlpm.x,A1,_xlpm.x*2),-1)": 200,
    "IFERROR(SUM(FILTER(A1:A4,B1:B4>0.015)),-1)": 650,
    "IFERROR(SUM(ANCHORARRAY(E1)),-1)": 2100,
    "COUNTA(UNIQUE(C1:C4))": 3,
    "SUM(IFS(A1:A4>250,1,TRUE,10))": 22,
    'SUM(SWITCH(C1:C4,"AA",1,"B",10,100))': 112,
    "SUM(CHOOSE({1,2},A1,A2))": 300,
    "SUM(--ISNUMBER(A1:C4))": 8,
    'SUMIF(B1:B4,">"&0.015,A1:A4)': 650,
    'TEXT(46387,"TT.MM.JJJJ")': "31.12.2026",
    'TEXT(1234.5,"#.##0,00")': "1.234,50",
    "Doppelt(A2)+Gewicht": 400 + f.IRB_RW(0.01, 0.5),
    "RISK_VERSION()": __version__,
}


def test_formulas_give_excels_results(tmp_path):
    spills = {f"G{row}": f"={formula}" for row, formula in enumerate(AS_IN_EXCEL, 1)} | {"E1": "=A1:A4*2"}
    names = {"Doppelt": "=_xlfn.LAMBDA(_xlpm.x,2*_xlpm.x)", "Gewicht": "=IRB_RW(S!$B$1,0.5)"}
    book, errors = recalculated(workbook(tmp_path / "a.xlsx", DATA, spills, names))
    assert errors == {}
    assert dict(zip(AS_IN_EXCEL, (cell.value for cell in book["S"]["G"]), strict=True)) == approx(AS_IN_EXCEL)


def test_functions_that_take_arrays_in_an_ordinary_formula(tmp_path):
    """All stand in row 2, where taking only that row of a range would give a plausible number."""
    expected = {
        'LOOKUP(2,1/(A1:A9<>""),A1:A9)': 450,
        'MAX(INDEX((C1:C4="AA")*A1:A4,0))': 300,
        "MATCH(TRUE,INDEX(A1:A4>250,0),0)": 3,
        "INDEX(FREQUENCY(A1:A4*2,{250,700}),2)": 2,
        "SLOPE(A1:A4*3,A1:A4)": 3,
        "MDETERM(A1:B2*{1,0;0,100})": 200,
        "IRR(A1:A2*{-1;1})": 1,
        "INDEX(OFFSET(A1,ROW()-1,0,3),2)": 300,
        'SUMPRODUCT(INDIRECT("A"&ROW()&":A4"))': 950,
        "SUMPRODUCT(N(OFFSET(A1,{0,2},0)))": 400,
        "XMATCH(TRUE,A1:A4>250)": 3,
        "XMATCH(A9,A1:A8)": 5,
        "XLOOKUP(A9,A:A,B:B,-1)": 0,
    }
    cells = {f"{letter}2": f"={formula}" for letter, formula in zip("EFGHIJKLMNOPQ", expected, strict=True)}
    book, errors = recalculated(workbook(tmp_path / "a.xlsx", DATA | cells))
    assert errors == {} and [book["S"][each].value for each in cells] == approx(list(expected.values()))


@in_both_engines
def test_a_spill_inside_a_larger_formula_grows(tmp_path, engine):
    source = workbook(tmp_path / "a.xlsx", DATA | {"D1": "=SUM(E1:E9)"}, {"E1:E2": "=IRB_RW_CRR3(B1:B4,0.45)*A1:A4"})
    assert recalculated(source, engine)[0]["S"]["D1"].value == approx(1115.82, abs=0.005)


def test_a_blocked_spill_is_a_spill_error(tmp_path):
    book, errors = recalculated(workbook(tmp_path / "a.xlsx", DATA | {"E3": "x"}, {"E1": "=A1:A4"}))
    assert (book["S"]["E1"].value, book["S"]["E3"].value, list(errors)) == ("#SPILL!", "x", ["S!E1"])


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ('=SUMIF(B1:B4,">0,015",A1:A4)', "locale"),
        ('=VALUE("1.500")', "locale"),
        ('=IFERROR("03.04.2026"+1,0)', "locale"),
        ("=IFERROR(MEIN_MAKRO(1),0)", "MEIN_MAKRO"),
        ("=E1+1", "circular"),
        ("=IFERROR(SUMPRODUCT(SUBTOTAL(9,OFFSET(A1,{0,1},0))),0)", "many references"),
    ],
)
def test_what_cannot_be_calculated_is_listed_with_its_dependents(tmp_path, formula, cause):
    source = workbook(tmp_path / "a.xlsx", DATA | {"E1": formula, "E2": "=IFERROR(E1*2,0)", "E3": "=A1"})
    book, errors = recalculated(source)
    assert list(errors) == ["S!E1", "S!E2"] and cause in errors["S!E1"]
    assert [cell.value for cell in book["S"]["E"][:3]] == ["#N/A", "#N/A", 100]


def test_the_command_counts_changes_and_exits_with_3_for_a_formula_left_out(tmp_path):
    result = riskblatt("recalc", workbook(tmp_path / "a.xlsx", {"A1": "=1+1", "A2": "=NIX()"}), tmp_path / "b.xlsx")
    assert result.returncode == 3 and "1 cells differ" in result.stdout and "S!A1  was 0, is 2" in result.stdout


def test_only_the_results_differ(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        page, chart = book.add_worksheet("S"), book.add_chart({"type": "line"})
        page.write_column("A1", [1, 2])
        page.write_dynamic_array_formula("B1", "=A1:A2*2", book.add_format({"bold": True}))
        chart.add_series({"values": "=S!$A$1:$A$2"})
        book.add_chartsheet().set_chart(chart)
    recalculate(tmp_path / "a.xlsx", tmp_path / "b.xlsx")
    before, after = parts(tmp_path / "a.xlsx"), parts(tmp_path / "b.xlsx")
    assert list(before) == list(after)
    assert [name for name in before if before[name] != after[name]] == ["xl/worksheets/sheet1.xml"]
    assert b's="1" cm="1"><f t="array" ref="B1:B2">A1:A2*2</f><v>2</v>' in after["xl/worksheets/sheet1.xml"]


def test_a_pivot_table_stays_as_it_was_saved(tmp_path):
    """Its saved sum is stale on purpose: a pivot table that was laid out anew would show 1,050."""
    cells = DATA | {"E1": "Summe", "E2": 700, "G1": '=E2+GETPIVOTDATA("Summe",E1)'}
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", cells))
    pivot = table.TableDefinition(
        "Pivot",
        cacheId=1,
        dataCaption="Werte",
        location=table.Location("E1:E2", 1, 1, 0),
        pivotFields=[table.PivotField(dataField=True)],
        rowItems=[table.RowColItem()],
        colItems=[table.RowColItem()],
        dataFields=[table.DataField("Summe", 0)],
    )
    source = cache.CacheSource("worksheet", worksheetSource=cache.WorksheetSource("A1:A4", sheet="S"))
    pivot.cache = cache.CacheDefinition(cacheSource=source, cacheFields=[cache.CacheField(name="Betrag")])
    book["S"].add_pivot(pivot)
    book.save(tmp_path / "a.xlsx")
    result = riskblatt("recalc", tmp_path / "a.xlsx", tmp_path / "b.xlsx")
    before, after = parts(tmp_path / "a.xlsx"), parts(tmp_path / "b.xlsx")
    assert result.returncode == 0 and "Pivot tables" in result.stdout
    assert openpyxl.load_workbook(tmp_path / "b.xlsx", data_only=True)["S"]["G1"].value == 1400
    assert [before[name] == after[name] for name in before if "pivot" in name] == [True] * 3


def test_a_file_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(package, "MAX_UNPACKED", 2**20)
    with zipfile.ZipFile(workbook(tmp_path / "a.xlsx", {}), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/large.xml", bytes(2**21))
    with pytest.raises(HostError, match="unpacks to 2 MiB"):
        recalculate(tmp_path / "a.xlsx", tmp_path / "b.xlsx")


@needs_libreoffice
def test_libreoffice_refuses_a_function_that_it_lacks(tmp_path):
    source = workbook(tmp_path / "a.xlsx", DATA, {"E1": "=IFERROR(SUM(ANCHORARRAY(F1)),0)", "F1": "=A1:A4"})
    with pytest.raises(HostError, match="uses A1#, which this LibreOffice lacks"):
        recalculated(source, "libreoffice")
    assert list(tmp_path.iterdir()) == [source]


def test_look_ups_in_whole_columns(tmp_path):
    cells = {f"A{row}": f"K{row % 150}" for row in range(3, 300)} | {f"B{row}": row for row in range(3, 300)}
    expected = {
        'VLOOKUP("k7",A:B,2,FALSE)': 7,
        'VLOOKUP("K14?",A:B,2,0)': 140,
        "VLOOKUP(20.5,B:B,1)": 20,
        'IFERROR(VLOOKUP("7",A:B,2,0),-1)': -1,
        'MATCH("K1",A:A,0)': 151,
        "MATCH(1E+99,B:B)": 299,
        'XLOOKUP("K7",A2:A900,B2:B900)': 7,
        'XLOOKUP("K7",A:A,B:B,,0,-1)': 157,
        'XLOOKUP("x",A:A,B:B,-1)': -1,
        'IFERROR(XLOOKUP("K7",A1:A900,B1:B800),-1)': -1,
        "MATCH(400,E:E,0)": 2,
    }
    cells |= {f"D{row}": f"={formula}" for row, formula in enumerate(expected, 1)}
    book, errors = recalculated(workbook(tmp_path / "a.xlsx", cells, {"E1": "=B3:B4*100"}))
    assert errors == {} and [cell.value for cell in book["S"]["D"][: len(expected)]] == list(expected.values())
