"""The one model of contracts with a schedule: bullet, instalment and annuity.

Payment dates count from an anchor in steps of months. All contracts advance together, one payment at a time, so memory
does not grow with the payments.
"""

import itertools
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from riskblatt.messages.message import Message
from riskblatt.models.arrays import Days, Floats, Ints, require
from riskblatt.models.dates import COUNT_PER_YEAR, DayCount, add_months, counted, day_of_month, days_after
from riskblatt.models.run_off import DEMAND_MONTHS

NEEDED = Message("the cell is empty, but this product needs it. Enter a value.")
NO_MATURITY = Message(
    "the cell is empty or stands for no maturity, but this product needs one. Enter its last payment date."
)
# Small enough for a block of contracts to stay in the processor's cache.
_BLOCK = 24_000


class Repayment(IntEnum):
    BULLET = 0
    INSTALMENT = 1
    ANNUITY = 2


class Product(IntEnum):
    """The first three have the codes of `Repayment`. A non-interest item pays its amount on each date."""

    BULLET = 0
    INSTALMENT = 1
    ANNUITY = 2
    NON_INTEREST = 3
    DEMAND = 4
    CREDIT_LINE = 5


class Contracts(NamedTuple):
    """A row per contract, with products up to NON_INTEREST."""

    product: Ints
    #: Positive for an asset.
    balance: Floats
    rate: Floats
    #: Payments a year; 0 for a single one.
    frequency: Ints
    #: NaT for a start before the running period.
    start: Days
    #: A date of the schedule. Without a `payment`, it is the maturity.
    anchor: Days
    #: The day on which all that is left falls due.
    end: Days
    day_count: Ints
    #: An annuity's payment or an instalment's repayment, without a sign. NaN repays the balance by the anchor.
    payment: Floats


class Payments(NamedTuple):
    """Inflows are positive. `rows` says whose they are, and `day` counts from the valuation date."""

    rows: Ints
    day: Ints
    principal: Floats
    interest: Floats
    #: Balance times years since the payment before: the interest at a rate of 1.
    balance_years: Floats


class _Calendar:
    """Tables that spare the date arithmetic. Days count from the valuation date; a slot is 31·month + day of month."""

    def __init__(self, valuation: np.datetime64, last: np.datetime64) -> None:
        self.first_month = valuation.astype("datetime64[M]") - 25
        starts = days_after(valuation, np.arange(self.first_month, last.astype("datetime64[M]") + 27).astype("M8[D]"))
        self.day_of_slot = np.minimum(starts[:-1, None] + np.arange(31), starts[1:, None] - 1).ravel()
        days = valuation + np.arange(starts[0], starts[-1])
        #: Every day count's numbers, one after the other. Day 0 of each lies at its `origin`.
        self.count = np.concatenate([counted(days, each) for each in DayCount]).astype(float)
        self.origin = np.arange(len(DayCount)) * len(days) - starts[0]

    def month(self, days: Days) -> Ints:
        return (days.astype("datetime64[M]") - self.first_month).astype(int)


class Schedules:
    """The payments after the valuation date. A contract that ends on that date still makes its last one."""

    def __init__(self, contracts: Contracts, valuation: np.datetime64) -> None:
        self._contracts = each = contracts
        self._calendar = calendar = _Calendar(valuation, np.append(each.end, valuation).max())
        step, anchor, day = 12 // np.maximum(each.frequency, 1), calendar.month(each.anchor), day_of_month(each.anchor)

        def steps_to(date: Days) -> Ints:
            """From the anchor to the first date of the schedule on or after `date`."""
            steps = -((anchor - calendar.month(date)) // step)
            return steps + (calendar.day_of_slot[31 * (anchor + steps * step) + day - 1] < days_after(valuation, date))

        last = steps_to(each.end)
        first = np.where(each.frequency == 0, last, np.minimum(steps_to(np.fmax(each.start, valuation) + 1), last))
        self.counts, self._to_maturity = last - first + 1, 1 - first
        self._slot, self._step, self._end = (
            31 * (anchor + first * step) + day - 1,
            step,
            days_after(valuation, each.end),
        )
        self._previous = calendar.day_of_slot[self._slot - 31 * step]
        self._accrues_from = days_after(valuation, np.fmax(each.start, valuation + self._previous))

    def _years_accrued(self, until: Ints) -> Floats:
        """Within the running period."""
        calendar, day_count = self._calendar, self._contracts.day_count
        origin, since = calendar.origin[day_count], np.minimum(self._accrues_from, until)
        by_days = (calendar.count[origin + until] - calendar.count[origin + since]) / COUNT_PER_YEAR[day_count]
        by_period = self._step / 12 * ((until - since) / (calendar.day_of_slot[self._slot] - self._previous))
        return np.where(day_count == DayCount.BY_PERIOD, by_period, by_days)

    def accrued_balance_years(self) -> Floats:
        """The accrued interest at a rate of 1."""
        each = self._contracts
        return each.balance * (each.product != Product.NON_INTEREST) * self._years_accrued(np.zeros_like(self._end))

    def _repayment_rule(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The balance; each principal is `amount` less `interest_share` of the interest, and `amount` has `growth`.

        A level annuity first repays B·r / ((1 + r)^n − 1), and then r more each time.
        """
        each = self._contracts
        size, period_rate, is_given = np.abs(each.balance), each.rate * self._step / 12, ~np.isnan(each.payment)
        is_annuity, is_item = each.product == Product.ANNUITY, each.product == Product.NON_INTEREST
        is_level = is_annuity & ~is_given & (period_rate != 0)
        with np.errstate(all="ignore"):
            level = period_rate / np.expm1(self._to_maturity * np.log1p(period_rate))
            amount = np.where(is_given, each.payment, size * np.where(is_level, level, 1 / self._to_maturity))
        amount = np.where(is_item, size, np.where(each.product == Product.BULLET, 0.0, amount))
        return (
            size * np.where(is_item, self.counts, 1),
            amount,
            1.0 * (is_annuity & is_given),
            1 + period_rate * is_level,
        )

    def payments(self, rows: Ints | None = None) -> Iterator[Payments]:
        """Each contract's in the order of their dates, under its number in `rows`. A repaid annuity pays 0."""
        rule, rows = self._repayment_rule(), np.arange(len(self.counts)) if rows is None else rows
        first_years = self._years_accrued(np.minimum(self._calendar.day_of_slot[self._slot], self._end))
        # Neighbouring rows, so that sums by row stay in the cache too.
        for start, sign in itertools.product(range(0, len(rows), _BLOCK), (1, -1)):
            block = start + np.flatnonzero((self._contracts.balance[start : start + _BLOCK] < 0) == (sign < 0))
            block = block[np.argsort(-self.counts[block], kind="stable")]
            if len(block):
                yield from self._advance(block, rows[block], sign, first_years[block], [each[block] for each in rule])

    def _advance(self, block: Ints, rows: Ints, sign: int, years: Floats, rule: list[Floats]) -> Iterator[Payments]:
        """Contracts of one side, longest first: the first `running` pay now, and the first `continuing` again."""
        calendar, day_count, rate = self._calendar, self._contracts.day_count[block], self._contracts.rate[block]
        balance, amount, interest_share, growth = sign * rule[0], sign * rule[1], rule[2], rule[3]
        slot, stride, end = self._slot[block], 31 * self._step[block], self._end[block]
        origin, unit, before = calendar.origin[day_count], 1 / COUNT_PER_YEAR[day_count], None
        smaller, has_payments = np.minimum if sign > 0 else np.maximum, interest_share.any()
        still = np.searchsorted(-self.counts[block], -np.arange(self.counts[block[0]] + 1), "left").tolist()
        for running, continuing in itertools.pairwise(still):
            now, last = slice(running), slice(continuing, running)
            day = calendar.day_of_slot.take(slot[now])
            day[last] = end[last]
            count = calendar.count.take(day + origin[now])
            balance_years = balance[now] * (years if before is None else (count - before[now]) * unit[now])
            interest = balance_years * rate[now]
            principal = smaller(
                amount[now] - interest * interest_share[now] if has_payments else amount[now], balance[now]
            )
            principal[last] = balance[last]
            balance[now] -= principal
            amount[now] *= growth[now]
            slot[now] += stride[now]
            before = count
            yield Payments(rows[now], day, principal, interest, balance_years)


def require_terms_of(product: Ints, rate: Floats, monthly_rate: Floats) -> None:
    """What each product needs, and what it cannot have. NaN is a blank."""
    runs_off, is_item = product >= Product.DEMAND, product == Product.NON_INTEREST
    require(is_item | ~np.isnan(rate), "rate", NEEDED)
    require(
        ~is_item | (np.nan_to_num(rate) == 0), "rate", Message("a non-interest item has no rate. Leave the cell empty.")
    )
    require(~runs_off | ~np.isnan(monthly_rate), "monthly_rate", NEEDED)
    require(
        runs_off | (np.nan_to_num(monthly_rate) == 0),
        "monthly_rate",
        Message("only demand positions and credit lines have one. Leave the cell empty."),
    )


def checked_maturity(product: Ints, start: Days, maturity: Days, valuation: np.datetime64) -> Days:
    """With the default of a demand position filled in."""
    maturity, is_open = maturity.copy(), np.isnat(maturity) & (product == Product.DEMAND)
    maturity[is_open] = add_months(np.fmax(start[is_open], valuation), DEMAND_MONTHS)
    require(
        ~(maturity < valuation),
        "maturity",
        Message("it lies before the valuation date. Correct it, or leave the row out."),
    )
    require(~(maturity <= start), "maturity", Message("it must lie after the start. Correct one of the two dates."))
    return maturity
