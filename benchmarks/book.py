"""A book of monthly annuities, from its list to its value."""

import datetime
from functools import partial

import numpy as np
import pandas as pd
import QuantLib as ql

from benchmarks.measure import Case, Contest
from benchmarks.mixed_book import CURVE, mixed_book
from riskblatt.functions import BOOK_PV, BOOK_SHOCK_TABLE

_TODAY = datetime.date(2026, 12, 31)
_ZERO_RATES = {1: 0.022, 2: 0.023, 5: 0.025, 10: 0.028, 31: 0.029}
_CURVE = [["term", "zero rate"], *map(list, _ZERO_RATES.items())]


def _annuities(count: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "deal": [f"K-{number}" for number in range(count)],
            "product": "annuity",
            "balance": rng.lognormal(12, 1, count).round(2),
            "interest rate": rng.uniform(0.01, 0.06, count).round(4),
            "frequency": 12,
            "maturity": np.datetime64(_TODAY) + rng.integers(1, 10_957, count),
        }
    )


def _quantlib_loop(deals: pd.DataFrame) -> list[float]:
    """Schedules, coupons and discounting run in QuantLib's C++; Python only works out the balances."""
    today = ql.Settings.instance().evaluationDate = ql.Date.from_date(_TODAY)
    dates = [today + ql.Period(years, ql.Years) for years in (0, *_ZERO_RATES)]
    factors = [1.0, *((1 + rate) ** -years for years, rate in _ZERO_RATES.items())]
    engine = ql.DiscountingBondEngine(
        ql.YieldTermStructureHandle(ql.DiscountCurve(dates, factors, ql.Actual365Fixed()))
    )
    month, day_count, values = ql.Period(1, ql.Months), ql.Thirty360(ql.Thirty360.German), []
    for balance, rate, day in zip(deals["balance"], deals["interest rate"], deals["maturity"], strict=True):
        end = ql.Date(day.day, day.month, day.year)
        rule = (ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, ql.Date.isEndOfMonth(end))
        schedule = ql.Schedule(today - 70, end, month, *rule)
        count = len(schedule) - sum(schedule[index] <= today for index in range(4))
        paid = np.maximum(np.arange(len(schedule) - 1) - (len(schedule) - 1 - count), 0)
        owed = balance * (1 - (1 + rate / 12) ** (paid - count)) / (1 - (1 + rate / 12) ** -count)
        bond = ql.AmortizingFixedRateBond(0, owed.tolist(), schedule, [rate], day_count)
        bond.setPricingEngine(engine)
        values.append(bond.NPV())
    return values


def _valued(count: int) -> Contest:
    deals = _annuities(count)
    return Contest(partial(BOOK_PV, deals, _CURVE, _TODAY), partial(_quantlib_loop, deals))


def _shocked(count: int) -> Contest:
    deals = _annuities(count)
    return Contest(
        lambda: BOOK_SHOCK_TABLE(deals, _CURVE, _TODAY).iloc[0, 1], lambda: BOOK_PV(deals, _CURVE, _TODAY).sum()
    )


def _mixed(count: int) -> Contest:
    return Contest(partial(BOOK_PV, mixed_book(count), CURVE, _TODAY), _valued(count).ours)


CASES = [
    Case("BOOK_PV, {:,} monthly annuities", _valued, 100_000, "a QuantLib loop", 1 / 50, 100_000, 2**30),
    Case("BOOK_SHOCK_TABLE, {:,} monthly annuities", _shocked, 100_000, "one valuation", 2),
    Case("BOOK_PV, {:,} deals of all products", _mixed, 100_000, "as many annuities", 2, 10_000, 2**30, agreement=None),
]
