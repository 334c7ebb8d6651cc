import numpy as np
import pytest
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f
from support.tables import cell, column

TODAY = "31.12.2026"
HEADER = ["Seite", "Produkt", "Saldo", "Zins", "Fälligkeit", "Zahlungen p.a.", "Ablauf p.M.", "Haircut"]
BOND = ["Aktiva", "endfällig", 100, 0, "31.12.2030", 1, None, 0.1]
DEPOSITS = ["Passiva", "Sicht", 1000, 0, None, None, 0.01, None]
LOAN = ["Aktiva", "endfällig", 950, 0, "31.12.2035", 1, None, None]
LINE = ["Aktiva", "Linie", 500, 0, "31.12.2029", None, 0, None]


def test_the_gaps_are_those_of_the_released_position_function():
    rows = [
        ["Aktiva", "Annuität", 1000, 0.05, "31.12.2031", 4, None],
        ["Passiva", "Sicht", 700, 0.01, None, None, 0.03],
        ["Passiva", "Sicht", 100, 0.02, None, None, 0.03],
        ["Aktiva", "Kontokorrent", 50, 0.09, None, None, 0.03],
        ["Aktiva", "Linie", 200, 0.06, "15.08.2028", None, 0.02],
        ["Auszahlung", "zinsunabhängig", 3, None, "31.12.2028", 12, None],
    ]
    side, product, amount, rate, maturity, frequency, monthly = map(list, zip(*rows, strict=True))
    released = f.LIQ_POSITION_GAPS(product, side, amount, rate, maturity, TODAY, frequency, monthly, periods_per_year=4)
    assert f.BOOK_GAPS([HEADER[:-1], *rows], TODAY, 4) == approx(released)
    fixed = [[*HEADER[:-1], "Zinsbindung"], *([*row, "31.12.2045"] for row in rows)]
    at_zero = f.BOOK_PV(fixed, [["20Y", 0]], TODAY)
    assert np.nansum(at_zero) == approx(released.sum())


def test_the_reserve_is_never_counted_twice():
    table = f.BOOK_LADDER_TABLE([HEADER, BOND], TODAY, ["1M", "1J", "5J"])
    assert list(column(table, "Laufzeitband")) == ["1M", "1J", "5J", "> 5J"]
    assert column(table, "mit Reserve") == approx([90, 90, 100, 100])


def test_survival_as_planned_and_under_each_stress():
    stresses = [
        ["Szenario", "Mehrablauf p.M.", "Mehrziehung p.M.", "Mehr-Haircut"],
        ["Abzug", 0.04, None, None],
        ["Ziehung", None, 0.1, None],
        ["Markt", None, None, 0.5],
    ]
    table = f.BOOK_SURVIVAL_TABLE([HEADER, BOND, DEPOSITS, LOAN, LINE], TODAY, stresses)
    month_ends = (np.arange("2027-01", "2029-01", dtype="M8[M]").astype("M8[D]") - np.datetime64("2027-01-01")).astype(
        int
    )
    months = np.interp(np.arange(700), month_ends, np.arange(24))
    cases = [(0.01, 0, 90), (0.05, 0, 90), (0.01, 0.1, 90), (0.01, 0, 40)]
    by_hand = [
        np.argmax(1000 * (1 - (1 - r) ** months) + 500 * (1 - (1 - d) ** months) > reserve) for r, d, reserve in cases
    ]
    assert list(column(table, "Überleben")) == by_hand and column(table, "Reserve") == approx([90, 90, 90, 40])


def test_a_bank_that_never_runs_short_is_told_so():
    table = f.BOOK_SURVIVAL_TABLE([HEADER, BOND, [*DEPOSITS[:2], 50, *DEPOSITS[3:]]], TODAY)
    assert cell(table, "Plan", "Überleben") == "kein Engpass / never short"


def test_a_haircut_on_a_liability_and_an_unknown_stress_are_refused():
    with pytest.raises(InputError, match="row 2: column 'Haircut': only an asset"):
        f.BOOK_LADDER_TABLE([HEADER, [*DEPOSITS[:-1], 0]], TODAY)
    with pytest.raises(InputError, match="'Faktor' is not known"):
        f.BOOK_SURVIVAL_TABLE([HEADER, BOND], TODAY, [["Szenario", "Faktor"], ["x", 2]])
