"""Inputs on which two mechanisms for one job would disagree."""

import pytest
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f
from riskblatt.book.vocabulary import BOOK_PRODUCTS, CLASSES
from riskblatt.files.sources import Sources
from riskblatt.functions.book.page_tables import MOST_ROWS
from support.reports import EXAMPLES, figures, page_rows, quarter, rows_of, run, saved, tables_of

HEADER = ["Liste", "Spalte", "Schlüssel", "Feld", "Wert"]
MAPPING = [
    HEADER,
    ["L", "Nr", "", "Geschäft", ""],
    ["L", "Saldo", "", "Restschuld", ""],
    ["L", "", "", "Produkt", "Kasse"],
]


def test_what_we_wrote_reads_back_whatever_a_list_is_called(tmp_path):
    rows = [
        [cell.replace("Hauptbuch", "Summen und Salden") for cell in row] for row in rows_of(EXAMPLES / "zuordnung.csv")
    ]
    mapping, first = saved(tmp_path / "zuordnung.csv", rows), tmp_path / "q3.xlsx"
    assert quarter(EXAMPLES / "2026-09", first, "--mapping", mapping).exit_code == 0
    assert run("recalc", first, tmp_path / "again.xlsx").exit_code == 0
    assert figures(tmp_path / "again.xlsx") == approx(figures(first))
    following = quarter(EXAMPLES / "2026-12", tmp_path / "q4.xlsx", "--previous", first)
    assert following.exit_code == 0 and "Compared with the last report" in following.output


def test_in_our_own_list_only_a_row_that_the_user_added_can_be_a_total():
    header = ["Geschäft", "Restschuld", "Quellliste", "Quellzeile"]
    ours = [header, ["a", 5, "L", 2], ["b", 7, "L", 3], ["Summe", 12, "Summe", 4]]
    assert f.BOOK_CHECK_TABLE(ours).iloc[1, 1] == 0
    for source in (None, "L", "Summe"):
        assert f.BOOK_CHECK_TABLE([*ours[:3], ["Summe", 12, source, None]]).iloc[1, 1] == 1


def fullest_list():
    """Every product on each side that it may have, every class, nine sectors, four currencies and a default."""
    header = "Geschäft;Kunde;Seite;Produkt;Restschuld;Zins;Fälligkeit;Zinsbindung;Ablauf p.M.;PD;LGD"
    rows = [[*header.split(";"), "Forderungsklasse", "KSA-Gewicht", "Branche", "Währung", "Devisenkurs"]]
    classes = [words[1] for words in CLASSES.spellings.values()]

    def add(side, product, balance=1000, pd=0.01, currency=("EUR", None)):
        n, has_dates = len(rows), product not in ("Kasse", "Beteiligung")
        dates = ["31.12.2029" if has_dates else None, "30.06.2027" if product == "Swap" else None]
        run_off = 0.02 if product in ("täglich fällig", "Kreditlinie") else None
        rate = None if product == "zinsunabhängig" else 0.03
        terms = [side, product, balance + 7 * n * n, rate, *dates, run_off]
        rows.append([f"G{n}", f"K{n}", *terms, pd, 0.4, classes[n % len(classes)], 1, f"B{n % 9}", *currency])

    for side in ("Aktiva", "Passiva"):
        for _, product, *_ in BOOK_PRODUCTS.spellings.values():
            if side == "Aktiva" or product not in ("Kasse", "Beteiligung"):
                add(side, product)
    for _ in range(9):
        add("Aktiva", "endfällig", 90_000)
    for code in ("CHF", "USD", "GBP", "JPY"):
        add("Aktiva", "endfällig", currency=(code, 1.1))
    add("Aktiva", "endfällig", pd=1)
    return rows


def test_a_page_holds_all_that_its_table_can_have(tmp_path):
    curve, deals = [["Laufzeit", "Satz"], ["1J", "2 %"], ["30J", "3 %"]], fullest_list()
    stresses = [["Szenario", "Mehrablauf"], *([f"S{n}", n / 100] for n in range(9))]
    tables = tables_of(f.BOOK_REPORT_TABLE(deals, "31.12.2026", 1e5, curve, stresses=stresses))
    # This list fills some of the columns that have a default.
    assert {name: len(tables[name]) for name in MOST_ROWS} == MOST_ROWS | {"Vorgaben": 7}
    assert "S8" in set(tables["Überleben"]["Szenario"])
    files = saved(tmp_path / "a.csv", deals), tmp_path / "a.xlsx", "--curve", saved(tmp_path / "k.csv", curve)
    assert run("report", *files, "--date", "31.12.2026", "--tier1", "100000").exit_code == 0
    assert "Summe" in page_rows(tmp_path / "a.xlsx", "Zinsrisiko")
    assert "Nach Output-Floor" in page_rows(tmp_path / "a.xlsx", "Kreditrisiko")


@pytest.mark.parametrize("length", [100, 30_000])
class TestAFileOfAnyLength:
    def listed(self, tmp_path, length, last_line):
        lines = ["Auszug", "", "Nr;Saldo", *(f"Konto {n:07};{1 + n % 977}.{n % 1000:03},5" for n in range(length))]
        (tmp_path / "a.csv").write_text("\r\n".join([*lines, last_line, "Ende;1,00"]), "cp1252")
        return f.BOOK_LIST_TABLE(MAPPING, Sources().table(str(tmp_path / "a.csv")))

    def test_an_amount_with_a_nul_byte_is_an_error_of_its_row(self, tmp_path, length):
        with pytest.raises(InputError, match=f"row {length + 4} .*is not a number"):
            self.listed(tmp_path, length, "x;12\x0034,00")

    def test_a_row_of_no_break_spaces_is_empty(self, tmp_path, length):
        assert len(self.listed(tmp_path, length, "\xa0;\xa0")) == length + 1

    @pytest.mark.parametrize(
        ("written", "name"),
        [('"a;b"', "a;b"), ('"Zur Post" GmbH', '"Zur Post" GmbH'), ('"zwei\nZeilen"', "zwei\nZeilen"), ("ä" * 30,) * 2],
    )
    def test_an_odd_name_is_read_as_it_stands(self, tmp_path, length, written, name):
        deals = self.listed(tmp_path, length, f"{written};7")
        assert deals.iloc[-2].tolist() == [name, "Kasse", 7, "L", length + 4]
        assert deals.iloc[99].tolist()[:3] == ["Konto 0000099", "Kasse", 100_099.5]


def test_the_common_failures_of_the_system_are_german(tmp_path, monkeypatch):
    monkeypatch.setenv("RISKBLATT_LANG", "de")
    (tmp_path / "ordner.csv").mkdir()
    assert "Die Datei oder der Ordner fehlt" in run("call", "GINI", f"{tmp_path}/fehlt.csv:A").output
    assert "Das ist ein Ordner" in run("call", "GINI", f"{tmp_path}/ordner.csv:A").output
    assert "Die Datei oder der Ordner fehlt" in run("recalc", tmp_path / "fehlt.xlsx", tmp_path / "a.xlsx").output
