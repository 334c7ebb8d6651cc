import datetime as dt

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f
from support import quantlib
from support.tables import cell, column

TODAY = dt.date(2026, 12, 31)
QUOTES = {1: 0.02, 3: 0.0205, 6: 0.021, 12: 0.022, 24: 0.023, 60: 0.025, 120: 0.028, 360: 0.029}
CURVES = [QUOTES, {3: -0.006, 12: -0.005, 18: -0.0045, 84: -0.002, 360: 0.001}, {6: 0.05, 36: 0.04, 360: 0.025}]
#: QuantLib 1.44: the deal, its value, and its change at +200 bp.
RIGHT = [
    (
        {"Restschuld": 3e5, "Zins": 0.035, "Tilgung": 0.02, "Zahlungen p.a.": "monatlich", "Zinsbindung": "31.12.2036"},
        317_915.27,
        -44_432.38,
    ),
    ({"Produkt": "bullet", "Restschuld": 1e6, "Zins": 0.042, "Fälligkeit": "15.03.2034"}, 1_132_033.24, -131_616.61),
    (
        {"Produkt": "bullet", "Restschuld": 1e6, "Zins": 0.036, "Zinsmethode": "act/360"}
        | {"Beginn": "30.10.2026", "Fälligkeit": "30.01.2027"},
        1_007_520.85,
        -1_654.84,
    ),
]
MORTGAGE = RIGHT[0][0]


def quoted(quotes):
    return [[f"{months}M", rate] for months, rate in quotes.items()]


def listed(*deals):
    return pd.DataFrame(deals)


CURVE = quoted(QUOTES)


def test_discount_factors():
    factors = f.CURVE_DF(CURVE, TODAY, ["31.03.2027", "31.12.2027", "30.06.2030", "31.12.2046"])
    assert factors == approx([0.99490113, 0.97847358, 0.91896091, 0.56441744], abs=5e-9)


@pytest.mark.parametrize(("deal", "value", "shocked"), RIGHT)
def test_right_values(deal, value, shocked):
    assert f.BOOK_PV(listed(deal), CURVE, TODAY) == approx([value], abs=0.005)
    table = f.BOOK_SHOCK_TABLE(listed(deal), CURVE, TODAY, 1e6)
    assert cell(table, "Parallel auf", "Änderung") == approx(shocked, abs=0.005)
    assert cell(table, "Parallel auf", "Anteil") == approx(shocked / 1e6, abs=1e-8)


def test_a_mortgage_falls_due_with_its_fixed_rate_but_is_repaid_later():
    flows = column(f.BOOK_CASHFLOW_TABLE(listed(MORTGAGE), TODAY), "Saldo")
    assert flows == approx([1375] * 119 + [229_658.74], abs=0.005)
    to_the_end = f.BOOK_CASHFLOW_TABLE(listed(MORTGAGE), TODAY, "liquidity")
    assert len(to_the_end) == np.ceil(np.log(5.5 / 2) / np.log1p(0.035 / 12))
    assert column(to_the_end, "Tilgung").sum() == approx(3e5) and column(to_the_end, "Saldo").max() == approx(1375)


def random_book(rng, today, count=60):
    def day(first, last):
        date = today + dt.timedelta(int(rng.integers(first, last)))
        month_end = (pd.Timestamp(date) + pd.offsets.MonthEnd(0)).date()
        return [date, month_end, month_end - dt.timedelta(int(rng.integers(1, 3)))][rng.integers(3)]

    for _ in range(count):
        deal = {
            "side": rng.choice(["A", "P"]),
            "product": rng.choice(["bullet", "instalment", "annuity", "annuity"]),
            "balance": rng.uniform(1e3, 1e6),
            "interest rate": rng.choice([0, rng.uniform(-0.01, 0.09), rng.uniform(0, 0.09)]),
            "frequency": int(rng.choice([1, 2, 4, 12])),
            "day count": rng.choice(list(quantlib.DAY_COUNTS)),
            "start": [None, day(-300, -40), day(40, 300)][rng.integers(3)],
            "maturity": day(400, 10_000),
            "fixed until": [None, day(400, 5000)][rng.integers(2)],
            "spread": rng.choice([0, 0.004, 0.012]),
        }
        if deal["product"] == "annuity" and rng.random() < 0.6:
            deal["payment"] = deal["balance"] * rng.uniform(0.1, 0.3) / deal["frequency"]
        yield deal


@pytest.mark.parametrize("quotes", CURVES)
@pytest.mark.parametrize("today", [TODAY, dt.date(2028, 2, 29), dt.date(2027, 5, 17)])
def test_random_books_against_quantlib(today, quotes):
    deals = list(random_book(np.random.default_rng(today.day + len(quotes)), today))
    curves = {s: quantlib.curve(today, {m: r + s for m, r in quotes.items()}) for s in (0, 0.004, 0.012)}
    table = f.BOOK_VALUE_TABLE(listed(*deals), quoted(quotes), today)
    risk_free = [quantlib.value(deal, today, curves[0]) for deal in deals]
    assert f.BOOK_PV(listed(*deals), quoted(quotes), today) == approx(risk_free, abs=1e-3)
    assert column(table, "Barwert") == approx([*risk_free, sum(risk_free)], abs=1e-2)
    at_market = [quantlib.value(deal, today, curves[deal["spread"]]) for deal in deals]
    assert column(table, "Marktwert")[:-1] == approx(at_market, abs=1e-3)
    shift = ql.QuoteHandle(ql.SimpleQuote(0.02))
    up = ql.ZeroSpreadedTermStructure(ql.YieldTermStructureHandle(curves[0]), shift)
    shocked = cell(f.BOOK_SHOCK_TABLE(listed(*deals), quoted(quotes), today), "Parallel auf", "Barwert")
    assert shocked == approx(sum(quantlib.value(deal, today, up) for deal in deals), abs=1e-2)
    last = max(quotes)
    bumped = quantlib.curve(today, quotes | {last: quotes[last] + 1e-4})
    change = sum(quantlib.value(deal, today, bumped) for deal in deals) - sum(risk_free)
    assert cell(f.BOOK_BPV_TABLE(listed(*deals), quoted(quotes), today), "30J", "BPV") == approx(change, abs=1e-2)


@pytest.mark.parametrize("product", ["bullet", "instalment", "annuity"])
def test_whole_years_equal_the_released_functions(product):
    par = [0.02, 0.025, 0.03, 0.035, 0.04]
    deal = listed(
        {"product": product, "balance": 100, "interest rate": 0.055, "maturity": "31.12.2031", "spread": 0.015}
    )
    curve, flows = list(map(list, enumerate(par, 1))), f.LOAN_CASH_FLOWS(100, 0.055, 5, product)
    table = f.BOOK_VALUE_TABLE(deal, curve, TODAY)
    assert [cell(table, "Summe", each) for each in ("Barwert", "Marktwert", "Margenbarwert")] == approx(
        [f.MZM_PV(flows, par), f.MTM_PV(flows, par, 0.015), f.MZM_PV(flows, par) - 100]
    )
    assert f.BOOK_GAPS(deal, TODAY) == approx(np.ravel(flows))


@pytest.mark.parametrize(("side", "margin"), [("Aktiva", 0.01), ("Passiva", -0.01)])
def test_on_a_flat_curve_the_margin_is_the_rate_above_it(side, margin):
    deal = {"Seite": side, "Produkt": "Raten", "Saldo": 100, "Zins": 0.04, "Fälligkeit": "31.12.2031"}
    flat = [[years, 0.03] for years in range(1, 6)]
    assert cell(f.BOOK_VALUE_TABLE(listed(deal), flat, TODAY), "Summe", "Marge p") == approx(margin)


def test_accrued_interest():
    table = f.BOOK_VALUE_TABLE(listed(RIGHT[1][0], RIGHT[2][0]), CURVE, TODAY)
    assert column(table, "Stückzinsen")[:2] == approx([42_000 * 285 / 360, 36_000 * 62 / 360])


def test_zero_rates_by_keyword_or_by_header():
    rates = [[1, 0.02], ["5J", 0.03]]
    by_keyword = f.CURVE_DF(rates, TODAY, "31.12.2031", "zero")
    assert by_keyword == f.CURVE_DF([["Laufzeit", "Zerosatz"], *rates], TODAY, "31.12.2031") == approx(1.03**-5)
    assert f.CURVE_DF([["Laufzeit", "Satz in %"], ["5J", 3], [1, "2 %"]], TODAY, "31.12.2027") == approx(1 / 1.02)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Beginn": "01.01.2028", "Fälligkeit": "30.06.2027"}, "column 'Fälligkeit': it must lie after the start"),
        ({"Leistung": 800}, "column 'Leistung': it is below the interest"),
        ({"Zinsbindung": "31.12.2060", "Tilgung": 0.005}, "a cash flow lies after the curve's last term"),
        ({"Zinsbindung": "30.06.2026"}, "column 'Zinsbindung': it lies before the valuation date"),
        ({"Produkt": "endfällig"}, "column 'Tilgung': this product cannot"),
        ({"Zins": "k.A."}, "column 'Zins': 'k.A.' is not a number"),
        ({"Produkt": "Sicht", "Tilgung": None}, "it needs the column Ablauf p.M."),
    ],
)
def test_a_bad_deal_is_named_and_fails_its_row_and_every_total(change, message):
    deals = listed(MORTGAGE | {"Geschäft": "gut"}, MORTGAGE | {"Geschäft": "K-17"} | change)
    for function in (f.BOOK_PV, f.BOOK_VALUE_TABLE, f.BOOK_SHOCK_TABLE, f.BOOK_BPV_TABLE):
        with pytest.raises(InputError, match=f"deals, row 2: 'K-17'(,|:) {message}"):
            function(deals, CURVE, TODAY)
    (good,), (bad,) = f.BOOK_PV.in_sheet([deals, CURVE, TODAY])
    assert good == approx(RIGHT[0][1]) and message in str(bad.reason)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        ([["1Y", 0.02], ["12M", 0.03]], "given twice"),
        ([["1Y", 2.2]], "enter 2.2 %"),
        ([["Laufzeit", "Diskontfaktor"], ["1Y", 0.98]], "neither par nor zero"),
        ([["1Y", 0.01], ["10Y", 0.01], ["30Y", 0.25]], "discount factor of 0"),
        ([0.02, 0.03], "two columns"),
    ],
)
def test_a_bad_curve(curve, message):
    with pytest.raises(InputError, match=message):
        f.CURVE_DF(curve, TODAY, "31.12.2027")


@pytest.mark.parametrize(("maturity", "value"), [("30.06.2030", 100), ("30.11.2030", 100 + 6 / 12), (TODAY, 101.5)])
def test_a_floater_that_resets_today_is_worth_its_balance_and_what_is_unpaid(maturity, value):
    deal = {"Produkt": "endfällig", "Saldo": 100, "Zins": 0.06, "Zahlungen": 4, "Fälligkeit": maturity}
    assert f.BOOK_PV(listed(deal | {"Zinsbindung": TODAY}), CURVE, TODAY) == approx([value])
