"""A Nächste Zahlung on the first day is a payment in advance. One that cannot be meant is an error."""

import datetime as dt

import pandas as pd
import pytest
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f
from support.tables import cell, column

TODAY = dt.date(2026, 12, 31)
CURVE = [[f"{years}Y", 0.1] for years in range(1, 6)]
#: 10,000 at 10 % in three yearly payments in advance: 3,655.59.
RENT = 10_000 / (1 + 1 / 1.1 + 1 / 1.1**2)
#: A deal's terms, and its three payments.
IN_ADVANCE = {
    "level annuity": ({}, [RENT] * 3),
    "stated Leistung": ({"Leistung": 4000}, [4000, 4000, 2860]),
    "stated Leistung, no maturity": ({"Leistung": 4000, "Fälligkeit": None}, [4000, 4000, 2860]),
    "instalments": ({"Produkt": "Ratentilgung"}, [10_000 / 3, 4000, 11_000 / 3]),
    "stated instalment": ({"Produkt": "Ratentilgung", "Leistung": 4000}, [4000, 4600, 2200]),
    "bullet": ({"Produkt": "endfällig"}, [0, 1000, 11_000]),
}


def lease(year, terms=None):
    start = dt.date(year, 12, 31)
    deal = {"Produkt": "Annuität", "Restschuld": 10_000, "Zins": 0.1, "Zahlungen p.a.": 1, "Zinsmethode": "30/360"}
    dates = {"Beginn": start, "Nächste Zahlung": start, "Fälligkeit": start.replace(year + 2)}
    return pd.DataFrame([deal | dates | (terms or {})])


def net_flows(deals):
    """By year, from 2026 to 2029."""
    table = f.BOOK_CASHFLOW_TABLE(deals, TODAY).set_index("Datum / date")
    return [table.iloc[:, :2].sum(axis=1).get(dt.date(year, 12, 31), 0) for year in range(2026, 2030)]


@pytest.mark.parametrize("case", IN_ADVANCE)
@pytest.mark.parametrize(("side", "sign"), [("Aktiva", 1), ("Passiva", -1)])
@pytest.mark.parametrize("year", [2026, 2027])
def test_payments_value_and_liquidity_agree(case, side, sign, year):
    terms, (first, *later) = IN_ADVANCE[case]
    deals, is_paid_out = lease(year, terms | {"Seite": side}), year == TODAY.year
    expected = [first, *later, 0] if is_paid_out else [0, first - 10_000, *later]
    assert net_flows(deals) == approx([sign * each for each in expected])
    assert column(f.BOOK_LADDER_TABLE(deals, TODAY), "kumuliert")[-1] == approx(sign * sum(expected))
    # At the curve's own rate, a loan is worth what has been paid out.
    values = f.BOOK_VALUE_TABLE(deals, CURVE, TODAY)
    assert cell(values, "Summe", "Barwert") == approx(sign * 10_000 * is_paid_out, abs=1e-6)
    assert cell(values, "Summe", "Stückzinsen") == 0


def test_the_lease_of_three_payments():
    assert net_flows(lease(2026)) == approx([3655.59] * 3 + [0], abs=0.005)


def test_a_lease_and_a_loan_in_one_list():
    loan = lease(2026, {"Nächste Zahlung": dt.date(2027, 12, 31)})
    assert net_flows(pd.concat([lease(2026), loan])) == approx([RENT, RENT + 5761.90, RENT + 5761.90, 0], abs=0.005)


def test_nothing_is_due_in_advance_during_a_grace_period():
    assert net_flows(lease(2026, {"Tilgungsbeginn": "31.12.2028"})) == approx([0, 1000, 11_000, 0])


def test_a_rent_is_due_on_its_first_day():
    rent = lease(2027, {"Produkt": "zinsunabhängig", "Seite": "Einzahlung", "Zins": None, "Restschuld": 500})
    assert net_flows(rent) == approx([0, 500, 500, 500])


@pytest.mark.parametrize("next_payment", ["31.12.2025", "31.12.2026"])
def test_a_lease_that_began_earlier_has_made_its_payments_up_to_today(next_payment):
    running = lease(2025, {"Restschuld": RENT / 1.1, "Nächste Zahlung": next_payment})
    assert net_flows(running) == approx([0, RENT, 0, 0])


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"Nächste Zahlung": "01.01.1970", "Beginn": None}, "more than 30 years before the valuation date.*empty"),
        ({"Nächste Zahlung": "01.01.1970"}, "more than 30 years before the valuation date"),
        ({"Nächste Zahlung": "30.06.2027"}, "before the start. Correct"),
    ],
)
def test_a_next_payment_that_cannot_be_meant_is_refused(terms, message):
    with pytest.raises(InputError, match=f"Nächste Zahlung.*{message}"):
        f.BOOK_VALUE_TABLE(lease(2027, terms), CURVE, TODAY)


def test_a_deal_without_a_schedule_may_have_any_next_payment():
    deposit = {"Produkt": "Sicht", "Restschuld": 100, "Zins": 0, "Ablauf p.M.": 0, "Nächste Zahlung": "01.01.1970"}
    assert cell(f.BOOK_VALUE_TABLE(pd.DataFrame([deposit]), CURVE, TODAY), "Summe", "Barwert") == approx(100)
