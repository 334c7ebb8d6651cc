"""The second line of defence: it looks at the numbers, whatever the words say. What is impossible is an error, and
what is unlikely is a warning."""

from collections.abc import Iterator

import numpy as np

from riskblatt.book.assumptions import Remark
from riskblatt.book.deal_list import DealList
from riskblatt.lists.fields import header_key
from riskblatt.lists.records import Records
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Texts, require
from riskblatt.models.dated_curve import DatedCurve
from riskblatt.models.dates import add_months
from riskblatt.models.terms import Product

LOOKS_LIKE_DEPOSITS = Message("The list has no Seite, so all of it counts as assets. It looks like deposits.")
#: Assets as a multiple of Tier 1. The leverage ratio of 3 % allows 33.
_FEWEST, _MOST, _IMPOSSIBLE = 2, 50, 1_000
#: Assets against last quarter's, as the larger over the smaller.
_JUMP, _IMPOSSIBLE_JUMP = 1.2, 200
_FAR_START_MONTHS = 60
#: Excel shows a number of twelve digits or more with six.
_LONG, _SHOWN_DIGITS = 12, 6


def assets_of(deals: DealList) -> float:
    return float(deals.balance[deals.is_asset & deals.has_balance].sum())


def require_proportion(deals: DealList, tier1: float | None) -> None:
    problem = Message("the assets are {multiple:,.0f} times Tier 1. Give both in whole currency units.")
    multiple = assets_of(deals) / (tier1 or np.inf)
    require(multiple < _IMPOSSIBLE, "tier1", problem.filled(multiple=multiple))


def of_proportion(deals: DealList, tier1: float) -> Iterator[Message]:
    multiple = assets_of(deals) / tier1
    if not _FEWEST <= multiple <= _MOST:
        yield Message(
            "The assets are {multiple:,.3g} times Tier 1. Check both units, and that the list is complete.",
            multiple=multiple,
        )


def of_curve(curve: DatedCurve) -> Iterator[Message]:
    low, high = float(curve.rates.min()), float(curve.rates.max())
    is_unlikely = low < -0.015 or high > 0.10 or high - low > 0.05 or max(-low, high) < 0.001
    if is_unlikely:
        yield Message(
            "The curve runs from {low:.3g} % to {high:.3g} %, which is unlikely. Check its unit.",
            low=100 * low,
            high=100 * high,
        )


def of_growth(before: float, now: float) -> Iterator[Message]:
    if before > 0 and now > 0 and (jump := max(now / before, before / now)) > _JUMP:
        problem = Message(
            "The assets went from {before:,.0f} to {now:,.0f} since the last report. Check the unit, and that no "
            "export is missing or doubled.",
            before=before,
            now=now,
        )
        require(jump < _IMPOSSIBLE_JUMP, "", problem)
        yield problem


def _differ_by_zeros(labels: Texts) -> Flags:
    distinct = set(labels)
    padded = [each for each in distinct if each.startswith("0") and each.isdigit()]
    spellings: dict[str, set[str]] = {}
    for each in padded:
        spellings.setdefault(each.lstrip("0"), distinct & {each.lstrip("0")} - {""}).add(each)
    twice = {each for found in spellings.values() if len(found) > 1 for each in found}
    return np.array([each in twice for each in labels] if twice else np.zeros(len(labels)), dtype=bool)


def _look_shortened(labels: Texts) -> Flags:
    long = {each for each in set(labels) if len(each) >= _LONG and each.isdigit()}
    rounded = {each for each in long if len(each.rstrip("0")) <= _SHOWN_DIGITS}
    # One round number among many is chance.
    is_usual = 2 * len(rounded) > len(long)
    return np.array([each in rounded for each in labels] if is_usual else np.zeros(len(labels)), dtype=bool)


def speaks_of_deposits(rows: Records) -> bool:
    """A list without sides, with a column such as Habenzins."""
    return not rows.filled["side"].any() and any("haben" in header_key(each) for each in rows.ignored)


def of_list(deals: DealList, valuation: np.datetime64 | None) -> Iterator[Remark]:
    rows = deals.rows
    for name in (each for each in ("borrower", "group") if each in rows.headers):
        header = rows.headers[name]
        yield Remark(
            _differ_by_zeros(rows[name]),
            Message("Numbers in {header:quoted} differ only by leading zeros, and count as different.", header=header),
        )
        yield Remark(
            _look_shortened(rows[name]),
            Message("Long numbers in {header:quoted} end in zeros, as if Excel had shortened them.", header=header),
        )
    if valuation is not None:
        is_far = rows["start"] > add_months(valuation, _FAR_START_MONTHS)
        yield Remark(is_far, Message("Deals start more than five years ahead. Check their Beginn."))
    if not rows.filled["side"].any():
        is_demand = deals.are(Product.DEMAND)
        is_mostly_demand = 2 * deals.balance[is_demand].sum() > deals.balance.sum()
        yield Remark(deals.has_balance & (speaks_of_deposits(rows) or is_mostly_demand), LOOKS_LIKE_DEPOSITS)
