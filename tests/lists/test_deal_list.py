"""The deal list as exports have it."""

import datetime

import pandas as pd
import pytest
import xlsxwriter
from click.testing import CliRunner
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f
from riskblatt.cells.grid import Setting, TrimmedRange
from riskblatt.functions import dispatch
from riskblatt.hosts.cli import main
from support.calc import in_both_engines, recalculated
from support.tables import cell, column
from support.vba import Excel

TODAY, CURVE = "31.12.2026", [["1Y", 0.02], ["10Y", 0.03]]
HEADER = ["Geschäft", "Produkt", "Restschuld", "Zins", "Fälligkeit"]
ROWS = [["a", "endfällig", 100_000, 0.04, "31.12.2030"], ["b", "Annuität", 250_000, 0.005, "30.06.2029"]]


def total(deals):
    return cell(f.BOOK_VALUE_TABLE(deals, CURVE, TODAY), "Summe", "Barwert")


RIGHT = total([HEADER, *ROWS])


def changed(old, new, *cells):
    index = HEADER.index(old)
    return [[*row[:index], each, *row[index + 1 :]] for row, each in zip([HEADER, *ROWS], (new, *cells), strict=True)]


def added(header, *cells):
    return [[*row, each] for row, each in zip([HEADER, *ROWS], (header, *cells), strict=True)]


@pytest.mark.parametrize(
    "deals",
    [
        [row[::-1] for row in [HEADER, *ROWS]],
        [["Bestand per", "31.12.2026", None, None, None], [None] * 5, HEADER, ROWS[0], [None] * 5, ROWS[1]],
        [["DEAL", "product", "Balance", "Zins / interest rate", "maturity date"], *ROWS],
        changed("Zins", "Zins in %", 4, "0,5 %"),
        changed("Zins", "Zinssatz (bp)", "400", 50),
        changed("Restschuld", "Restschuld TEUR", 100, 250),
        changed("Restschuld", "Saldo in Mio. €", "0,1", 0.25),
        [["Beträge in TEUR", *[None] * 4], *changed("Restschuld", "Saldo", 100, 250)],
        [HEADER, [None, None, "EUR", "in %", None], *changed("Zins", "Zins", 4, 0.5)[1:]],
        changed("Fälligkeit", "fällig am", datetime.date(2030, 12, 31), 47299),
        changed("Geschäft", "Konto", "Total Energie Nord", 7),
        added("Berater", "#NV", "x"),
        added("Nr", 1, 2),
        added("Zahlungen p.a.", "1,00", "1.0"),
        changed("Produkt", "Produkt", "endfa\u0308llig", "Annuita\u0308t"),
        added("Währung", "EUR", "€"),
        pd.DataFrame(ROWS, columns=HEADER).set_index("Geschäft"),
        pd.DataFrame(ROWS, columns=HEADER).assign(Fälligkeit=pd.to_datetime(["2030-12-31", "2029-06-30"])),
    ],
)
def test_spellings_of_the_same_list(deals):
    assert total(deals) == approx(RIGHT)


@pytest.mark.parametrize(
    ("deals", "message"),
    [
        (ROWS, "no header row"),
        (changed("Zins", "Rate", 0.04, 0.005), "'Rate' is unclear"),
        (added("Sollzins", 0.04, 0.005), "'Zins' and 'Sollzins' both mean"),
        (added("Zinsbindng", "31.12.2027", None), "resembles Zinsbindung"),
        (added("Ablauf der Sollzinsbindung", "31.12.2027", None), "resembles Zinsbindung"),
        (added("Leistung p.a.", None, 9e4), "resembles Leistung"),
        (added("Tilgung in EUR", None, 0.5), "unit in 'Tilgung in EUR' does not fit"),
        (added("Währung", "EUR", "CHF"), "column 'Währung'"),
        (changed("Restschuld", "Rest", 1, 2), "lacks the column Restschuld"),
        (changed("Zins", "Notiz", 1, 2), "needs the column Zins"),
        (changed("Zins", "Zins", 4, 0.005), "row 2: 'a', column 'Zins': 4 would be 400 %"),
        (changed("Zins", "Zins in %", 400, 0.5), "with its header's unit it is 400 %"),
        (changed("Restschuld", "Restschuld", 1, True), "TRUE"),
        ([HEADER, *ROWS, ["Summe", "endfällig", 350_000, 0.015, "31.12.2030"]], "row 4: it is labelled 'Summe'"),
        ([HEADER, *ROWS, [None, None, 350_000, None, None]], "row 4: it is the sum"),
    ],
)
def test_lists_that_would_give_a_wrong_number(deals, message):
    with pytest.raises(InputError, match=message):
        total(deals)


def test_a_percentage_format_is_not_scaled_twice_and_a_computed_array_cannot_tell():
    cells = changed("Zins", "Zins in %", 4.0, 0.005)
    formatted = TrimmedRange(cells, 1_048_576, 5, Setting(percentages=[(2, 3, 1, 1)]))
    header, *values = (row[0] for row in dispatch.call("BOOK_PV", [formatted, CURVE, TODAY]))
    assert header is None and sum(values) == approx(RIGHT)
    assert "computed array" in str(dispatch.first_reason(dispatch.call("BOOK_PV", [cells, CURVE, TODAY])))


@pytest.mark.parametrize(
    ("deals", "message"),
    [
        (changed("Zins", "Zins", 0.25, 0.5), "row 3: 'b', column 'Zins': 0.5 can mean 0.5 % or, as a fraction, 50 %"),
        (added("Spread", "0,75", None), "0.75 can mean 0.75 %"),
        (added("Tilgung", None, 1), "1 can mean 1 % or, as a fraction, 100 %"),
        (added("Typ", "Aktiva", "Passiva"), "row 3: 'Passiva' stands in a column that is not known.*Seite"),
        ([*added(None, None, None), [*[None] * 5, "PASSIVA"], [*ROWS[0], None]], "row 4: 'PASSIVA' stands"),
        (added("FX", "EUR", "USD"), "'USD' stands.*Währung"),
        (added("Modus", "monatlich", "jährlich"), "row 2: 'monatlich' stands.*Zahlungen p.a."),
        (added("Basis", "30/360", "act/360"), "'act/360' stands.*Zinsmethode"),
        ([*added("Seite", "Aktiva", "Passiva"), *[[*ROWS[0], None]] * 2], "row 4: .*only at the top of each block"),
    ],
)
def test_what_would_give_a_plausible_wrong_value_is_refused(deals, message):
    with pytest.raises(InputError, match=message) as error:
        total(deals)
    assert f.RISK_GERMAN(str(error.value)).startswith("Geschäfte, Zeile")


def test_the_cures_for_those_work():
    assert total(changed("Zins", "Zins in %", 40, 0.5)) > total(changed("Zins", "Zins", 0.3, 0.005))
    typed = added("Typ", "Aktiva", "Passiva")
    assert total([[*row, side] for row, side in zip(typed, ("Seite", "A", "A"), strict=True)]) == RIGHT
    sides = [*added("Seite", None, "Passiva"), *[[*ROWS[0], None]] * 2]
    assert list(f.BOOK_PV(sides, CURVE, TODAY)[1:] > 0) == [True, False, True, True]


@pytest.mark.parametrize(
    ("header", "terms", "same"),
    [
        ("Laufzeit in Monaten", (6, "12", 120), ("6M", "1Y", "10Y")),
        ("Tage", (30, 365, 10950), ("30T", "365T", "10950T")),
    ],
)
def test_a_curve_may_count_in_months_or_days(header, terms, same):
    rates, dates = (0.02, 0.025, 0.03), ["30.06.2027", "31.12.2033"]
    numbered, named = (
        [[title, "Satz"], *zip(each, rates, strict=True)] for title, each in ((header, terms), ("", same))
    )
    assert list(f.CURVE_DF(numbered, TODAY, dates)) == list(f.CURVE_DF(named, TODAY, dates))
    assert f.CURVE_BY_YEAR([header, *terms], ["Satz", *rates]) == approx(f.CURVE_BY_YEAR(same, rates))
    with pytest.raises(InputError, match=r"curve, row 2: 0\.5 can mean 0\.5 %"):
        f.CURVE_DF([["1Y", 0.25], ["10Y", 0.5]], TODAY, dates)


def test_a_merged_cell_counts_for_its_rows():
    cells = added("Seite", "Passiva", None)
    merged = TrimmedRange(cells, 3, 6, Setting(merged=[(2, 5, 1, "Passiva")]))
    assert total(merged) == approx(-RIGHT)


def test_the_check_table_says_what_was_read():
    deals = [[*row, side] for row, side in zip(added("Berater", "x", "y"), ("Seite", None, "P"), strict=True)]
    table = f.BOOK_CHECK_TABLE(deals)
    assert [cell(table, each, "Volumen") for each in ("Zeilen", "Aktiva", "Passiva")] == [350_000, 100_000, 250_000]
    assert cell(table, "Ignoriert", "Hinweis") == "Berater"
    assert cell(table, "Fehlende Spalten: Kreditrisiko", "Hinweis") == "Rating (PD), LGD"
    assert {"Zinsmethode / day count: 30/360", "Seite / side: Aktiva"} < set(column(table, "Hinweis"))
    faulty = f.BOOK_CHECK_TABLE(changed("Fälligkeit", "Fälligkeit", "bald", "30.06.2020"), TODAY)
    assert cell(faulty, "Abgelehnt", "Zeilen") == 2 and cell(faulty, "Aktiva", "Volumen").startswith("unvollständig")


@in_both_engines
def test_in_a_workbook(tmp_path, engine):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        data, page = book.add_worksheet("D"), book.add_worksheet("S")
        header, *rows = changed("Zins", "Zins in %", 4, None)
        data.add_table("A1:E3", {"name": "Liste", "columns": [{"header": each} for each in header], "data": rows})
        data.write("D3", 0.005, book.add_format({"num_format": "0.0%"}))
        # LibreOffice 7.4 does not read [#All], whatever the function.
        for row, deals in enumerate(["D!A:E", "Liste[#All]" if engine == "embedded" else "D!A1:E3"]):
            page.write_dynamic_array_formula(row, 0, row, 0, f'=SUM(BOOK_PV({deals},{{1,0.02;10,0.03}},"{TODAY}"))')
    assert [each.value for each in recalculated(tmp_path / "a.xlsx", engine)[0]["S"]["A"]] == approx([RIGHT] * 2)


def test_through_the_add_in():
    excel = Excel()
    excel.put(1, changed("Zins", "Zins in %", 4, 0.005))
    excel.run('Range("D3").NumberFormat = "0.0%"')
    _, (first,), (second,) = excel.call(f'BOOK_PV(Range("A:E"), {excel.put(8, CURVE)}, "{TODAY}")')
    assert first + second == approx(RIGHT)


def test_from_a_file(tmp_path):
    lines = [
        HEADER,
        ["a", "endfällig", "100.000", "4", "31.12.2030"],
        ["b", "Annuität", "250.000", "0,5", "30.06.2029"],
    ]
    (tmp_path / "a.csv").write_text("\n".join(map(";".join, lines)), "cp1252")
    words = ["call", "BOOK_PV", str(tmp_path / "a.csv"), "1Y;2%|10Y;3%", TODAY, "--decimal", ",", "--percent", "Zins"]
    assert sum(map(float, CliRunner().invoke(main, words).stdout.split())) == approx(RIGHT)
