"""`riskblatt report` and its workbook."""

import csv
import datetime

import openpyxl
import pytest
from click.testing import CliRunner
from openxml_audit import OpenXmlValidator
from pytest import approx

from riskblatt import __version__
from riskblatt import functions as f
from riskblatt.files import bundled
from riskblatt.hosts.cli import main
from support.calc import recalculated, with_inputs
from support.tables import cell, column
from workbooks.builders.risikobericht import sample

PAGES = ("Engagements", "Kreditrisiko", "Zinsrisiko", "Liquidität", "Risikokosten")
TODAY, TIER1 = "31.12.2026", 9e6
CURVE = [["Laufzeit", "Satz in %"], ["6M", 2.5], ["1J", 2.6], ["10J", 3.1], ["30J", 3]]
SCALE = [["Rating", "PD in %"], *([grade, pd if pd == 100 else pd * 1.5] for grade, pd in sample.SCALE.items())]


def short_list():
    """In another order of columns than the template's."""
    rows = [list(sample.HEADER), *([f"K{row[0][-4:]}", *row[1:]] for row in sample.deals()[::7])]
    return [row[::-1] for row in rows]


def export(path, rows):
    def german(value):
        if isinstance(value, int | float):
            return f"{value:,.4f}".translate(str.maketrans(",.", ".,"))
        return f"{value:%d.%m.%Y}" if isinstance(value, datetime.date) else value

    with path.open("w", encoding="cp1252", newline="") as file:
        csv.writer(file, delimiter=";").writerows(map(german, row) for row in rows)
    return str(path)


def report(folder, deals, *more, name="out.xlsx", date=TODAY):
    words = [export(folder / "deals.csv", deals), folder / name, "--curve", export(folder / "curve.csv", CURVE)]
    words += ["--date", date, "--tier1", "9.000.000", *more]
    words += [] if "--previous" in more else ["--scale", export(folder / "scale.csv", SCALE)]
    result = CliRunner().invoke(main, ["report", *map(str, words)])
    return result, openpyxl.load_workbook(folder / name, data_only=True) if (folder / name).exists() else None


def summary(book, letter):
    first = next(each.row for each in book["Übersicht"]["A"] if each.value == "Risiko in TEUR") + 1
    return [book["Übersicht"][f"{letter}{row}"].value for row in range(first, first + 8)]


def test_from_a_csv_export_to_the_frozen_copy_and_the_next_quarter(tmp_path):
    deals = short_list()
    name = deals[0].index("Kunde")
    deals[95][name], deals[95][deals[0].index("Restschuld")] = '=HYPERLINK("x")', 5e7
    result, book = report(tmp_path, deals, "--frozen", tmp_path / "frozen.xlsx", "--institute", "=1+1")
    assert result.exit_code == 0 and "Calculated:" in result.stderr, result.output
    borrowers = f.BOOK_BORROWERS_TABLE(deals, TIER1, SCALE)
    expected = [
        column(borrowers, "Exposure")[column(borrowers, "Schwelle") != "Staat / sovereign"].max(),
        f.MIN1_DEFAULT_EL(column(borrowers, "Verlust"), column(borrowers, "PD"), 20),
        cell(f.BOOK_CREDIT_TABLE(deals, SCALE), "Summe", "Unerwarteter"),
        cell(f.BOOK_CAPITAL_TABLE(deals, TODAY, SCALE), "Nach", "Eigenmittel"),
        -column(f.BOOK_SHOCK_TABLE(deals, CURVE, TODAY), "Änderung").min(),
    ]
    figures = summary(book, "B")
    assert figures[:5] == approx([each / 1000 for each in expected]) and set(summary(book, "E")) == {"ohne Limit"}
    for page in ("Übersicht", *PAGES):
        institute, date, version, rows, volume = (each.value for each in book[page][3][:5])
        assert (institute, date.date(), version) == ("=1+1", sample.TODAY, __version__) and rows * volume > 0
        assert not book[page]["A4"].value and not book[page]["A5"].value
    assert [each.value for each in book["Prüfung"]["F"]].count("stimmt") == 5
    written = openpyxl.load_workbook(tmp_path / "frozen.xlsx")
    assert written["Geschäfte"].cell(96, name + 1).data_type == written["Einstellungen"]["B3"].data_type == "s"
    assert "R2:R1048576" in {str(each.sqref) for each in written["Geschäfte"].data_validations.dataValidation}
    assert summary(openpyxl.load_workbook(tmp_path / "frozen.xlsx", data_only=True), "B") == figures
    assert {each.id for each in OpenXmlValidator().validate(tmp_path / "frozen.xlsx").errors} <= {
        "Excel_InlineStrCells"
    }

    limits = {"B21": figures[0] * 0.9, "B22": figures[1] * 1.1, "B23": figures[2] * 2, "B24": "viel"}
    limited = with_inputs(tmp_path / "frozen.xlsx", tmp_path / "limits.xlsx", {"Einstellungen": limits})
    result, later = report(tmp_path, deals, "--previous", limited, name="next.xlsx", date="01.01.2027")
    assert summary(later, "E")[:4] == ["■ ROT", "▲ gelb", "○ grün", "Limit prüfen"], result.output
    assert summary(later, "F")[:7] == approx(figures[:7]) and later["Übersicht"]["A3"].value == "=1+1"


def test_the_check_sheet_names_ignored_columns_below_many_errors(tmp_path):
    header, *rows = short_list()
    for row in rows[:15]:
        row[header.index("Produkt")] = "Aval"
    _, book = report(tmp_path, [[*header, "days"], *([*row, 1] for row in rows)])
    lines = [str(each.value) for each in book["Prüfung"]["A"]]
    errors = [each for each in lines if each.startswith("Fehler: Zeile")]
    assert len(errors) == 12 and "'Aval' passt nicht. Erwartet wird eines von bullet / endfällig" in errors[0]
    assert {"Anzahl (weitere stehen im Blatt Rechnung)", "Ignoriert: days"} < set(lines)
    assert "Spalte: KSA-Gewicht in % = KSA-Gewicht" in "".join(lines) and "Vorgabe: Verbund: keine Angabe" in "".join(
        lines
    )


def test_a_page_says_which_columns_it_lacks(tmp_path):
    deals = short_list()
    gone = [deals[0].index(each) for each in ("Rating", "LGD in %")]
    result, book = report(tmp_path, [[each for n, each in enumerate(row) if n not in gone] for row in deals])
    assert result.exit_code == 0 and "Kreditrisiko: Nicht gerechnet" in result.stdout
    assert book["Kreditrisiko"]["A4"].value.endswith("fehlen die Spalten: Rating (PD), LGD")
    assert [each == "fehlt" for each in summary(book, "B")] == [True] * 4 + [False] * 2 + [True, False]
    assert "unvollständig" in book["Übersicht"]["A4"].value


def test_a_bad_row_is_never_skipped(tmp_path):
    deals = short_list()
    deals[9][deals[0].index("Restschuld")] = "k.A."
    result, book = report(tmp_path, deals, "--frozen", tmp_path / "frozen.xlsx")
    assert result.exit_code == 3 and not (tmp_path / "frozen.xlsx").exists()
    assert set(summary(book, "B")) == {"fehlt"} and set(summary(book, "E")) == {"? offen"}
    reason = "Zeile 10: 'K0057', Spalte 'Restschuld': 'k.A.' passt nicht. Erwartet wird eine Zahl."
    assert all(reason in book[page]["A4"].value for page in PAGES)
    assert any(str(each.value).startswith(f"Fehler: {reason}") for each in book["Prüfung"]["A"])


@pytest.mark.parametrize("where", ["column", "header"])
def test_a_list_in_francs_is_never_labelled_as_euros(tmp_path, where):
    header, *rows = short_list()
    in_header = [[each.replace("Restschuld", "Restschuld CHF") for each in header], *rows]
    _, book = report(tmp_path, in_header if where == "header" else [[*header, "Whg"], *([*row, "Fr."] for row in rows)])
    texts = [str(each.value) for page in ("Übersicht", *PAGES, "Prüfung") for row in book[page] for each in row]
    assert "Risiko in TCHF" in texts and not [each for each in texts if "EUR" in each]
    assert any("gelten für den Euro" in each for each in texts)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--previous", bundled.template("risikobericht")], "is not before --date"),
        (["--previous", bundled.template("pohl")], "is no riskblatt report"),
        (["--percent", "Kupon"], "names no column"),
        (["--frozen", bundled.template("pohl")], "exists and is left"),
    ],
)
def test_what_is_refused_writes_nothing(tmp_path, more, message):
    result, book = report(tmp_path, short_list(), *more)
    assert result.exit_code == 1 and message in result.stderr and book is None


def test_the_sample_is_marked_while_one_of_its_rows_is_left(tmp_path):
    labels = {f"A{row}": f"K{row}" for row in range(2, len(sample.deals()) + 1)}
    source = with_inputs(bundled.template("risikobericht"), tmp_path / "a.xlsx", {"Geschäfte": labels})
    assert "enthalten: Geschäfte, Kurve" in recalculated(source)[0]["Zinsrisiko"]["A5"].value
