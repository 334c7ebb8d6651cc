"""From the rows of a deal list to their payments."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from riskblatt.messages.message import Message
from riskblatt.models.arrays import Days, Flags, Floats, Ints, limit_work, require
from riskblatt.models.contracts import (
    NEEDED,
    NO_MATURITY,
    Contracts,
    Payments,
    Product,
    Schedules,
    checked_maturity,
    require_terms_of,
)
from riskblatt.models.dates import DayCount, add_months, days_after
from riskblatt.models.run_off import RunOff

MAX_PAYMENTS, MAX_RUN_OFFS = 1.5e9, 100_000
_LONGEST_MONTHS = 1_200
_PAYMENTS_AT_ONCE = 200_000


class Deals(NamedTuple):
    """A row per deal, as the list has it: NaN, NaT and a frequency of 0 are blanks. An asset's balance is positive."""

    product: Ints
    balance: Floats
    rate: Floats
    start: Days
    maturity: Days
    fixed_until: Days
    frequency: Ints
    payment: Floats
    repayment_rate: Floats
    nominal: Floats
    day_count: Ints
    monthly_rate: Floats

    def where(self, rows: Flags | Ints) -> "Deals":
        return Deals._make(column[rows] for column in self)


class Book:
    """For value and rate risk the balance falls due when the fixed rate ends. For liquidity it runs to maturity."""

    def __init__(self, deals: Deals, valuation: np.datetime64, for_liquidity: bool) -> None:
        require_terms_of(deals.product, deals.rate, deals.monthly_rate)
        maturity = checked_maturity(deals.product, deals.start, deals.maturity, valuation)
        frequency = np.where(deals.product == Product.NON_INTEREST, deals.frequency, np.maximum(deals.frequency, 1))
        payment = _regular_payment(deals)
        is_open = np.isnat(maturity)
        require(~is_open | ((deals.product == Product.ANNUITY) & ~np.isnan(payment)), "maturity", NO_MATURITY)
        self.deals = deals = deals._replace(rate=np.nan_to_num(deals.rate), frequency=frequency, payment=payment)
        self.valuation, self.begin = valuation, np.fmax(deals.start, valuation)
        anchor = np.where(is_open, deals.fixed_until, maturity)
        self._anchor = np.where(np.isnat(anchor), np.where(np.isnat(deals.start), valuation, deals.start), anchor)
        maturity[is_open] = _repaid_by(deals.where(is_open), self.begin[is_open])
        if not for_liquidity:
            past = Message(
                "it lies before the valuation date or the start. Enter the next reset, or leave the cell empty."
            )
            require(~((deals.fixed_until < valuation) | (deals.fixed_until <= deals.start)), "fixed_until", past)
        self.end = maturity if for_liquidity else np.fmin(maturity, deals.fixed_until)
        never = Message("the payment does not repay the loan within 100 years. Enter its maturity.")
        require(~np.isnat(self.end), "maturity", never)
        # A floater that resets on a payment date today has made that payment, like any deal that runs on.
        today = np.flatnonzero((self.end == valuation) & (maturity != valuation))
        months = (valuation.astype("datetime64[M]") - self._anchor[today].astype("datetime64[M]")).astype(int)
        is_due = (add_months(self._anchor[today], months) == valuation) & (months * frequency[today] % 12 == 0)
        self._accrues_from = deals.start.copy()
        self._accrues_from[today[is_due]] = valuation
        self.is_new, self.runs_off = self.begin > valuation, deals.product >= Product.DEMAND
        self.has_balance = (deals.product != Product.NON_INTEREST) & (deals.product != Product.CREDIT_LINE)

    @property
    def days(self) -> int:
        """How many days hold all payments, from the valuation date on."""
        return int(days_after(self.valuation, np.append(self.end, self.valuation)).max()) + 1

    def schedules(self, rows: Ints) -> Schedules:
        each = self.deals.where(rows)
        dates = (self._accrues_from[rows], self._anchor[rows], self.end[rows])
        contracts = Contracts(
            each.product, each.balance, each.rate, each.frequency, *dates, each.day_count, each.payment
        )
        schedules = Schedules(contracts, self.valuation)
        limit_work(schedules.counts.sum(), MAX_PAYMENTS, "deals", Message("the number of payments"))
        return schedules

    def payouts(self) -> Payments:
        rows = np.flatnonzero(self.is_new & self.has_balance)
        zero = np.zeros(len(rows))
        return Payments(rows, days_after(self.valuation, self.begin[rows]), -self.deals.balance[rows], zero, zero)

    def scheduled(self, among: Flags) -> Iterator[Payments]:
        rows = np.flatnonzero(among & ~self.runs_off)
        return self.schedules(rows).payments(rows)

    def run_offs(self, among: Flags, monthly_rate: Floats) -> Iterator[tuple[Ints, RunOff, Floats]]:
        """The rows that run off alike, with their profile and their monthly rate."""
        rows = np.flatnonzero(among & self.runs_off)
        terms = (self.deals.product, monthly_rate, self.begin, self.end)
        rows = rows[np.lexsort([term[rows] for term in terms])]
        breaks = np.flatnonzero(np.any([term[rows[1:]] != term[rows[:-1]] for term in terms], axis=0)) + 1
        limit_work(
            len(breaks), MAX_RUN_OFFS, "deals", Message("the number of run-offs with different dates or monthly rates")
        )
        for alike in np.split(rows, breaks) if len(rows) else ():
            is_line = self.deals.product[alike[0]] == Product.CREDIT_LINE
            yield alike, RunOff.between(self.begin[alike[0]], self.end[alike[0]], is_line), monthly_rate[alike[:1]]

    def payments(self) -> Iterator[Payments]:
        """All of them, a part at a time."""
        everything = np.ones(len(self.end), dtype=bool)
        yield self.payouts()
        yield from self.scheduled(everything)
        for alike, run_off, monthly_rate in self.run_offs(everything, self.deals.monthly_rate):
            drawings, repayments, interest = run_off.payments(monthly_rate)
            days = days_after(self.valuation, run_off.grid[1:])
            for rows in np.array_split(alike, min(len(alike), 1 + len(alike) * len(days) // _PAYMENTS_AT_ONCE)):
                balance, rate = self.deals.balance[rows, None], self.deals.rate[rows, None]
                parts = (balance * (drawings + repayments), balance * rate * interest, balance * interest)
                yield Payments(rows.repeat(len(days)), np.tile(days, len(rows)), *(part.ravel() for part in parts))


def _period_rate(deals: Deals) -> Floats:
    """On average over the year."""
    return deals.rate / np.maximum(deals.frequency, 1) * np.where(deals.day_count == DayCount.ACTUAL_360, 365 / 360, 1)


def _regular_payment(deals: Deals) -> Floats:
    """An annuity's payment or an instalment's repayment; NaN if the maturity settles it."""
    is_annuity, is_instalment = deals.product == Product.ANNUITY, deals.product == Product.INSTALMENT
    has_payment, size = deals.payment > 0, np.abs(deals.balance)
    require(
        is_annuity | ~has_payment,
        "payment",
        Message("only an annuity has one. Leave the cell empty, or change the product."),
    )
    require(
        is_annuity | is_instalment | ~(deals.repayment_rate > 0),
        "repayment_rate",
        Message("only an annuity or an instalment loan has one. Leave the cell empty, or change the product."),
    )
    require(~has_payment | (deals.frequency > 0), "frequency", NEEDED)
    nominal = np.where(deals.nominal > 0, deals.nominal, size)
    from_rate = (deals.rate * is_annuity + deals.repayment_rate) * nominal / np.maximum(deals.frequency, 1)
    # Exports fill unused cells with 0.
    payment = np.where(has_payment, deals.payment, np.where(deals.repayment_rate > 0, from_rate, np.nan))
    covers = ~(is_annuity & (payment < size * _period_rate(deals) - 0.005))
    require(
        covers | ~has_payment,
        "payment",
        Message("it is below the interest, so the debt would grow. Check it and its unit."),
    )
    require(
        covers,
        "repayment_rate",
        Message("the payment is below the interest, so the debt would grow. Check the nominal."),
    )
    return payment


def _repaid_by(annuities: Deals, begin: Days) -> Days:
    """A day by which each is repaid, after −ln(1 − B·r/P) / ln(1 + r) payments and a spare one. NaT for never."""
    rate, needed = _period_rate(annuities), np.abs(annuities.balance) / annuities.payment
    with np.errstate(all="ignore"):
        payments = np.where(rate == 0, needed, -np.log1p(-needed * rate) / np.log1p(rate))
    months = (np.ceil(np.where(annuities.balance == 0, 0, payments)) + 1) * 12 / annuities.frequency
    in_time = (months > 0) & (months <= _LONGEST_MONTHS)
    return np.where(in_time, add_months(begin, np.where(in_time, months, 0).astype(int)), np.datetime64("NaT"))
