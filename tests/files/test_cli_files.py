"""Exports as banks have them, read from the command line."""

import datetime
import re
import shlex
from pathlib import Path

import pytest
import xlsxwriter
from click.testing import CliRunner
from pytest import approx

from riskblatt import functions as f
from riskblatt.files.selection import FileSheet
from riskblatt.files.xlsx import reader
from riskblatt.files.xlsx.cells import sheet_xml
from riskblatt.files.xlsx.package import Package
from riskblatt.files.xlsx_file import file_sheet
from riskblatt.hosts.cli import main
from support.calc import edit_parts

K = "Kunde;Verlust;PD\nA;100;1%\nB;200;2%\nC;300;1%\nD;450;2%\n"
HERFINDAHL = f.HERFINDAHL([100, 200, 300, 450])


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def call(line, content=None):
    """The numbers of the result, or the message."""
    if content:
        Path("k.csv").write_text(content, "utf-8")
    result = CliRunner().invoke(main, ["call", *shlex.split(line)], catch_exceptions=False)
    return result.stderr if result.exit_code else [float(each) for each in result.stdout.split()]


@pytest.mark.parametrize(
    ("content", "selector"),
    [
        (f"sep=;\n{K}", "B2:B5"),
        (f"Konto;DE00\nAnzahl;4\n{K}", "Verlust"),
        (f"Konto;4711\n\n{K}", "Verlust"),
        (f"Verlust\n{K}", "Verlust"),
        (K.replace("A;", '"Zur Post" GmbH;').replace("B;", '"B; ""b""";').replace("C;", '"C" ;'), "Verlust"),
        (K.replace("PD\n", "PD\n;in TEUR;%\n"), "Verlust"),
        (K.replace("Verlust", "2026"), "2026"),
        (K.replace("Verlust", "E"), "E"),
        (K.replace("Kunde", "B"), "B:B"),
    ],
)
def test_ordinary_files_are_read(content, selector):
    assert call(f"HERFINDAHL k.csv:{selector}", content) == approx([HERFINDAHL])


@pytest.mark.parametrize(
    ("content", "selector", "message"),
    [
        *(
            (K.replace("100", first), name, "row 2: ")
            for first in ("TEUR 1.500", "1.500,00 Soll", "strittig")
            for name in ("Verlust", "B")
        ),
        ("Verlust\nstrittig\n1\n2\n", "Verlust", "row 2: 'strittig'"),
        (K.replace("C;", "Kunde;Verlust;PD;Seite 2\nC;"), "Verlust", "(row|line) 4"),
        (K.replace("\n", ";\n").replace("C;", "Kunde;Verlust;PD;Seite 2\nC;"), "Verlust", "row 4: 'Verlust'"),
        (K.replace("Kunde", "B"), "B", "B:B for the letter, or A:A for the header"),
        (K.replace("Verlust", "2026"), "B", "2026 may be the column's header or its first value"),
        (K.replace("Verlust", "202612").replace("%", ""), "B", "202612 may be the column's header"),
    ],
)
def test_no_row_is_dropped_and_no_column_mistaken(content, selector, message):
    assert re.search(message, call(f"HERFINDAHL k.csv:{selector}", content))


def test_a_column_in_percent():
    content, expected = "Kunde;PD in %\nA;0,05\nB;0,25 %\nC;1\n", f.IRB_RW([0.0005, 0.0025, 0.01], 0.45)
    for selector in ("PD in %", "B", "B2:B4"):
        assert re.search("0.05 % or, as a fraction, 5 %.*--percent pd", call(f"IRB_RW 'k.csv:{selector}' 45%", content))
        assert call(f"IRB_RW 'k.csv:{selector}' 45 --percent pd --percent lgd") == approx(expected)
    assert call("IRB_RW 'k.csv:PD in %' 45% --percent 'pd in %' --decimal ,") == approx(expected)
    assert "names no argument" in call("IRB_RW 1% 45% --percent rate")
    assert "fits only a rate or a share" in call("GINI '1;2' --percent loss")


def workbook(rows, edit=lambda sheet, book: None, **options):
    with xlsxwriter.Workbook("k.xlsx", options) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        edit(sheet, book)


def test_only_a_real_percentage_format_settles_the_unit():
    for code, works in (("0.00%", True), ('0.00" %"', False), ("0.00", False)):
        workbook(
            [["PD in %"]], lambda sheet, book, code=code: sheet.write("A2", 0.05, book.add_format({"num_format": code}))
        )
        assert (call("IRB_RW 'k.xlsx:PD in %' 45%") == approx([f.IRB_RW(0.05, 0.45)])) == works


def test_a_merged_cell_counts_for_each_row_in_use():
    def merge(sheet, book):
        sheet.merge_range("B2:B5", "mortgage")
        sheet.merge_range("C2:C3", 100)

    workbook([["PD", "Klasse", "Betrag"], [0.01], [0.01], [0.01, None, 300]], merge)
    mortgage = f.IRB_RW_CRR3(0.01, 0.2, None, "mortgage")
    assert call("IRB_RW_CRR3 k.xlsx:PD 20% exposure_class=k.xlsx:Klasse") == approx([mortgage] * 3)
    assert call("IRB_RW_CRR3 k.xlsx:A3 20% exposure_class=k.xlsx:B3") == approx([mortgage])
    assert call("IRB_AGGREGATE k.xlsx:Betrag 1") == [400]
    assert "row 3: the cell is merged" in call("MIN1_DEFAULT_EL k.xlsx:Betrag k.xlsx:PD")


def test_formulas_that_were_saved_uncalculated_are_not_zero():
    workbook([["Verlust"], [5], ["=A2*2"]])
    assert "row 3: the cell holds a formula that was never calculated" in call("GINI k.xlsx:Verlust")
    workbook([["Verlust"], ["=0"]], lambda sheet, book: sheet.write_formula("A3", "=2+3", None, 5))
    assert call("IRB_AGGREGATE k.xlsx:Verlust") == [5]


def test_dates_of_a_1904_workbook():
    workbook([["Datum", "Zahl"], [datetime.date(2027, 1, 10), 44935]], date_1904=True, default_date_format="dd.mm.yyyy")
    assert call("LIQ_SURVIVAL_DAYS k.xlsx:Datum -1 31.12.2026") == [10]
    assert "1904" in call("LIQ_SURVIVAL_DAYS k.xlsx:Zahl -1 31.12.2026")


def strict(parts):
    for name in parts:
        parts[name] = (
            parts[name]
            .replace(b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main")
            .replace(
                b"schemas.openxmlformats.org/officeDocument/2006/relationships",
                b"purl.oclc.org/ooxml/officeDocument/relationships",
            )
        )


def empty_fill(parts):
    parts["xl/styles.xml"] = parts["xl/styles.xml"].replace(b"</fills>", b"<fill/></fills>")


@pytest.mark.parametrize("edit", [lambda parts: None, strict, empty_fill])
def test_workbooks_of_other_makes_with_a_second_sheet(edit):
    workbook(
        [["Verlust"], [100], [200], [300], [450]], lambda _, book: book.add_worksheet().write_row(0, 0, ["Info", 1])
    )
    edit_parts("k.xlsx", "other.xlsx", edit)
    assert call("HERFINDAHL other.xlsx:Verlust") == approx([HERFINDAHL])


def test_a_sheet_of_constants_reads_as_any_other(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"default_date_format": "dd.mm.yyyy"}) as book:
        page, percent = book.add_worksheet("S"), book.add_format({"num_format": "0%"})
        page.write_row("B2", ["R&D <1>", None, 1.5, True, datetime.date(2026, 12, 31)])
        page.write("A5", 0.03, percent)
        page.write_blank("C5", None, percent)
    quick = FileSheet(reader.Workbook(Package(tmp_path / "a.xlsx")).plain_rows("S")).rows
    monkeypatch.setattr(reader.Workbook, "plain_rows", lambda *_: None)
    usual = file_sheet(reader.Workbook(Package(tmp_path / "a.xlsx")), "S").rows
    assert [[(type(each), each) for each in row] for row in quick] == [
        [(type(each), each) for each in row] for row in usual
    ]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ('<c/><c><v>2</v></c><c t="inlineStr"><is><t>a r="B1" &lt;c</t></is></c>', [None, 2.0, 'a r="B1" <c']),
        ('<c r="B1"><v>2</v></c>\n<c><v>3</v></c><c r="E1" t="b"><v>1</v></c>', [None, 2.0, 3.0, None, True]),
        ('<c t="n" r="C1"><v>2</v></c>', [None, None, 2.0]),
        ('<c t="inlineStr"><is><r><t>in </t></r><r><t>runs</t></r></is></c>', ["in runs"]),
    ],
)
def test_a_sheet_keeps_each_cell_in_its_column_however_it_is_stored(tmp_path, cells, expected):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet("S")
    package = Package(tmp_path / "a.xlsx")
    package.parts[package.sheets["S"]] = sheet_xml(f'<sheetData><row r="1">{cells}</row></sheetData>')
    assert list(file_sheet(reader.Workbook(package), "S").rows) == [expected]
