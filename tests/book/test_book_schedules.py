"""Stubs, grace periods and capitalisation against ACTUS' reference cases and against QuantLib."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql
from pytest import approx

from riskblatt import functions as f
from support import quantlib
from support.tables import cell, column

TODAY, QUOTES = dt.date(2026, 12, 31), {3: 0.0205, 12: 0.022, 60: 0.025, 360: 0.029}
CURVE = [[f"{months}M", rate] for months, rate in QUOTES.items()]
_PAM19 = {"Zins": 0.05, "Zahlungen": 2, "Zinsmethode": "30E/360", "Beginn": "01.01.2013"}
_MONTHLY = {"Zahlungen": 12, "Zinsmethode": "act/365", "Beginn": "01.01.2013", "Nächste Zahlung": "01.02.2013"}
_ANNUITY = _MONTHLY | {"Produkt": "Annuität", "Restschuld": 5000, "Zins": 0.08}
#: ACTUS Financial Research Foundation, actusfrf/actus-tests. The pam cases are from tests/actus-tests-pam.json; the
#: annuities are as a third party's test suite quotes them. Capitalisation that ends early is entered as two deals.
#: Each has the deal, a payment's date, and its principal and interest.
ACTUS = {
    "pam18, capitalised until 20.05.2013": (
        _MONTHLY | {"Produkt": "thesaurierend", "Restschuld": 3000, "Zins": 0.1, "Fälligkeit": "20.05.2013"},
        ("2013-05-20", 3000, 115.98833127954),
    ),
    "pam19, capitalised": (
        _PAM19 | {"Produkt": "thesaurierend", "Restschuld": 1000, "Fälligkeit": "01.07.2013"},
        ("2013-07-01", 1000, 25),
    ),
    "pam19, short last period": (
        _PAM19
        | {
            "Produkt": "bullet",
            "Restschuld": 1025,
            "Beginn": "01.07.2013",
            "Nächste Zahlung": "01.01.2014",
            "Fälligkeit": "31.12.2014",
        },
        ("2014-12-31", 1025, 25.48263888888889),
    ),
    "ann15, first repayment after a grace period": (
        _ANNUITY | {"Leistung": 472.772962074754, "Tilgungsbeginn": "01.03.2013"},
        ("2013-03-01", 442.088030567905, 30.684931506849),
    ),
    "an annuity that matures between two dates": (
        _ANNUITY | {"Leistung": 434.866594118346, "Fälligkeit": "15.11.2013"},
        ("2013-11-15", 861.136153461425, 861.136153461425 * 0.08 * 14 / 365),
    ),
}


@pytest.mark.parametrize("case", ACTUS)
def test_actus(case):
    deal, (day, *amounts) = ACTUS[case]
    flows = f.BOOK_CASHFLOW_TABLE(pd.DataFrame([deal]), "30.12.2012").set_index("Datum / date")
    assert flows.loc[dt.date.fromisoformat(day)].iloc[:2].tolist() == approx(amounts, abs=1e-8)


def forward_schedule(first, maturity, months):
    """From a date before today, so that the running period is whole."""
    rule = (ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Forward, False)
    return ql.Schedule(
        quantlib.date(first) - ql.Period(months, ql.Months),
        quantlib.date(maturity),
        ql.Period(months, ql.Months),
        *rule,
    )


@pytest.mark.parametrize("seed", range(40))
def test_new_schedules_against_quantlib(seed):
    rng, discount = np.random.default_rng(seed), ql.YieldTermStructureHandle(quantlib.curve(TODAY, QUOTES))
    months, rate = int(rng.choice([1, 3, 6, 12])), rng.uniform(0.01, 0.07)
    first, maturity = (
        dt.date(2027, int(rng.integers(1, months + 1)), int(rng.integers(1, 28))),
        TODAY + dt.timedelta(int(rng.integers(1200, 5000))),
    )
    dates = forward_schedule(first, maturity, months)
    counts = quantlib.DAY_COUNTS | {
        "30E/360": ql.Thirty360(ql.Thirty360.European),
        "act/act": ql.ActualActual(ql.ActualActual.ISMA, dates),
    }
    name, periods, grace = list(counts)[seed % 5], len(dates) - 1, int(rng.integers(0, 3))
    product = ["bullet", "instalment", "annuity", "capitalising"][seed % 4]
    deal = {
        "product": product,
        "balance": 1e6,
        "interest rate": rate,
        "frequency": 12 // months,
        "day count": name,
        "next payment": first,
        "maturity": maturity,
    }
    repaid, count, growth = np.maximum(np.arange(periods) - grace, 0), periods - grace, 1 + rate * months / 12
    left = {"instalment": 1 - repaid / count, "annuity": (growth**count - growth**repaid) / (growth**count - 1)}
    if product in left:
        deal["first repayment"] = dates[grace + 1].to_date()
    bond = ql.AmortizingFixedRateBond(
        0, (1e6 * left.get(product, np.ones(periods))).tolist(), dates, [rate], counts[name], ql.Unadjusted
    )
    flows = bond.cashflows()
    if product == "capitalising":
        flows = [ql.SimpleCashFlow(1e6 * np.prod([1 + each.amount() / 1e6 for each in flows[:-1]]), dates[periods])]
    table = f.BOOK_VALUE_TABLE(pd.DataFrame([deal]), CURVE, TODAY)
    assert cell(table, "Summe", "Barwert") == approx(ql.CashFlows.npv(flows, discount, False), abs=1e-3)
    assert cell(table, "Summe", "Stückzinsen") == approx(bond.accruedAmount(quantlib.date(TODAY)) * 1e4, abs=1e-3)


def index_on(discount, months):
    return ql.IborIndex(
        "x",
        ql.Period(months, ql.Months),
        0,
        ql.EURCurrency(),
        ql.NullCalendar(),
        ql.Unadjusted,
        False,
        ql.Actual360(),
        discount,
    )


@pytest.mark.parametrize("fixing", [0.019, 0.031])
def test_a_running_swap_and_a_floater_against_quantlib(fixing):
    discount = ql.YieldTermStructureHandle(quantlib.curve(TODAY, QUOTES))
    start, end, index = ql.Date(15, 9, 2026), ql.Date(15, 9, 2034), index_on(discount, 6)
    index.addFixing(start, fixing, True)
    floating = quantlib.schedule(start, end, 6)
    swap = ql.VanillaSwap(
        ql.Swap.Payer,
        1e7,
        quantlib.schedule(start, end, 12),
        0.027,
        quantlib.DAY_COUNTS["30/360"],
        floating,
        index,
        0,
        ql.Actual360(),
    )
    swap.setPricingEngine(ql.DiscountingSwapEngine(discount))
    coupons = ql.IborLeg([1e7], floating, index, ql.Actual360(), ql.Unadjusted, spreads=[0.012])
    terms = {"balance": 1e7, "fixed until": "15.03.2027", "maturity": "15.09.2034"}
    deals = [
        terms | {"product": "swap", "side": "P", "interest rate": 0.027, "floating rate": fixing},
        terms
        | {
            "product": "bullet",
            "interest rate": fixing + 0.012,
            "quoted margin": 0.012,
            "frequency": 2,
            "day count": "act/360",
        },
    ]
    right = [swap.NPV(), ql.CashFlows.npv(coupons, discount, False) + 1e7 * discount.discount(end)]
    index.clearFixings()
    assert column(f.BOOK_VALUE_TABLE(pd.DataFrame(deals), CURVE, TODAY), "Barwert")[:2] == approx(right, abs=0.01)
