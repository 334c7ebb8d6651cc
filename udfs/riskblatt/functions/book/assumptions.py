"""What the check says of a list that can be read: what is doubtful, and every default that moves a result."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from riskblatt.functions.book.currencies import is_converted
from riskblatt.functions.book.deal_list import DealList
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Floats, Texts
from riskblatt.models.book.legs import Book
from riskblatt.models.credit.obligors import Obligors
from riskblatt.models.regulation import crr3
from riskblatt.models.regulation import crr3_parameters as law
from riskblatt.models.run_off import DEMAND_MONTHS
from riskblatt.models.terms import LOANS, Product

_HIGH_RATE, _HIGH_PD = 0.25, 0.3


class Finding(NamedTuple):
    rows: Flags
    text: Message
    #: By row, if it is not the balance.
    volume: Floats | None = None


def _repeats(labels: Texts) -> Flags:
    """The rows whose label an earlier row has."""
    is_first = np.zeros(len(labels), dtype=bool)
    is_first[list({label: row for row, label in reversed(list(enumerate(labels)))}.values())] = True
    return ~is_first & (labels != "")


def _has_two_pds(listed: DealList) -> Flags:
    rated = np.flatnonzero(listed.may_default & ~np.isnan(listed.pd))
    borrowers, found = Obligors(listed.rows["borrower"][rated]), np.zeros(len(listed.pd), dtype=bool)
    own, pd = borrowers.of_loan, listed.pd[rated]
    found[rated] = np.isin(own, own[~np.isclose(pd, pd[borrowers.first][own], 1e-9, 0)])
    return found


def _fixed_deposits(listed: DealList, book: Book | None) -> tuple[Flags, Floats, float]:
    """Those without a Zinsbindung, their fixed part, and its average term in years: ∫ (1 − run-off)^t dt to its end."""
    rows = listed.rows
    fixed = listed.balance * (1 - np.nan_to_num(rows["pass_through"]))
    among = (
        listed.are(Product.DEMAND)
        & ~listed.is_asset
        & ~rows.filled["fixed_until"]
        & (fixed > 0)
        & rows.filled["monthly_rate"]
    )
    months = DEMAND_MONTHS if book is None else np.maximum((book.end - book.begin)[among].astype(int), 0) * 12 / 365.25
    decay = -np.log1p(-np.minimum(rows["monthly_rate"][among], 1 - 1e-12))
    term = np.where(decay > 0, -np.expm1(-decay * months) / decay, months) / 12
    return among, fixed, float(np.average(term, weights=fixed[among])) if among.any() else 0.0


def warnings(listed: DealList, book: Book | None) -> Iterator[Finding]:
    """`book` is the list for value, if it has a valuation date and the terms."""
    rows, has = listed.rows, listed.rows.filled
    yield Finding(_repeats(rows.names), Message("labels occur more than once. Check for doubled rows."))
    yield Finding(rows["rate"] > _HIGH_RATE, Message("rates are above 25 %. Check their unit."))
    yield Finding(
        (rows["pd"] > _HIGH_PD) & (rows["pd"] < 1), Message("PDs lie between 30 % and 100 %. Check their unit.")
    )
    yield Finding(
        rows["fixed_until"] > rows["maturity"], Message("fixed rates end after the maturity, which counts instead.")
    )
    yield Finding(
        (rows["payment"] > 0) & (rows["repayment_rate"] > 0),
        Message("deals have a Leistung and a Tilgung. The Leistung counts."),
    )
    yield Finding(has["rating"] & has["pd"], Message("deals have a rating and a PD. The PD counts."))
    yield Finding(
        has["haircut"] & has["haircut"][listed.is_asset].all(),
        Message("assets, which is all, have a haircut and so count as reserve."),
    )
    yield Finding(
        _has_two_pds(listed), Message("A borrower has more than one rating or PD. Each loan defaults at its own.")
    )
    yield Finding(
        (rows["provision"] > 0) & ~listed.is_defaulted,
        Message("An EWB stands on a deal that has not defaulted, and does not count."),
        rows["provision"],
    )
    yield Finding(
        listed.are(Product.CREDIT_LINE) & (rows["limit"] > 0),
        Message("A line has a Limit, which does not count: its Restschuld is the undrawn part."),
    )
    yield Finding(
        listed.may_default & has["rating"] & np.isnan(listed.pd) & ~listed.is_defaulted,
        Message("Without the master scale, no rating counts as a default for value and liquidity. Pass scale."),
    )
    deposits, fixed, years = _fixed_deposits(listed, book)
    yield Finding(
        deposits & ~has["pass_through"],
        Message(
            "Deposits without Zinsbindung and Zinsweitergabe count as fixed until they run off. That can reverse the "
            "sign of the rate risk."
        ),
    )
    yield Finding(
        deposits & (years > law.DEPOSIT_YEARS),
        Message(
            "Deposits count as fixed for {years:.1f} years on average. Supervisors allow at most five.", years=years
        ),
        fixed,
    )
    if book:
        yield Finding(
            book.is_overdue & listed.is_asset,
            Message("Assets are overdue. They are worth their balance and bring no inflow."),
        )
        yield Finding(book.is_overdue & ~listed.is_asset, Message("Liabilities are overdue, and due at once."))
        yield Finding(book.reset_has_passed, Message("The Zinsbindung has passed, so the rate changes at once."))


def _for_value(listed: DealList, book: Book | None) -> Iterator[Finding]:
    rows, has, performs = listed.rows, listed.rows.filled, ~listed.is_defaulted & ~listed.is_repaid
    deposits, fixed, years = _fixed_deposits(listed, book)
    yield Finding(
        deposits,
        Message(
            "Deposits count as fixed for {years:.1f} years on average, beyond what is passed through.", years=years
        ),
        fixed,
    )
    is_variable = performs & ~has["fixed_until"]
    yield Finding(
        is_variable & listed.are(Product.DEMAND) & listed.is_asset & ~has["pass_through"],
        Message("Demand assets reprice at once."),
    )
    yield Finding(
        is_variable & listed.are(Product.CREDIT_LINE) & (rows["monthly_rate"] > 0),
        Message("Lines without a Zinsbindung are drawn at a fixed rate."),
    )
    is_cut = (
        performs
        & listed.are(*LOANS)
        & has["fixed_until"]
        & ~(rows["fixed_until"] >= rows["maturity"])
        & ~has["quoted_margin"]
    )
    yield Finding(
        is_cut,
        Message(
            "Without a Referenzaufschlag, deals are valued only up to the end of their fixed rate, with no margin "
            "after it."
        ),
    )
    yield Finding(
        listed.are(Product.HOLDING),
        Message("Holdings are worth their balance, and have no rate risk and no cash flow."),
    )
    is_swap = listed.are(Product.SWAP) & ~listed.is_repaid
    yield Finding(
        is_swap, Message("Swaps float on act/360, as often as their fixed leg pays and at least twice a year.")
    )
    yield Finding(
        is_swap & ~has["floating_rate"],
        Message(
            "Swaps without a Variabler Zins are fixed at the curve's rate. They have no net payments in liquidity and "
            "margin."
        ),
    )
    yield Finding(is_converted(rows), Message("Foreign currency is valued on the home curve."))
    is_lost = listed.is_defaulted & listed.has_balance
    yield Finding(
        is_lost & has["provision"],
        Message("Defaulted loans are worth their balance less their EWB, and have no rate risk and no inflow."),
    )
    yield Finding(
        is_lost & ~has["provision"],
        Message(
            "Defaulted loans without an EWB are worth their balance less their LGD, and have no rate risk and no "
            "inflow."
        ),
    )


def _for_liquidity_and_credit(listed: DealList) -> Iterator[Finding]:
    rows, has, undrawn = listed.rows, listed.rows.filled, np.abs(listed.line)
    at_nominal = has["haircut"] & ~(rows["market_value"] > 0) & ~listed.are(Product.CASH, Product.DEMAND)
    yield Finding(at_nominal, Message("Securities without a Kurswert count in the reserve at their Restschuld."))
    yield Finding(
        undrawn > 0, Message("What a Limit leaves open is a line, which is drawn only under stress."), undrawn
    )
    yield Finding(
        listed.is_in_credit,
        Message("The Limit of a current account in credit is a line that the bank has granted."),
        undrawn,
    )
    lines = np.maximum(listed.line, 0) + listed.balance * (listed.are(Product.CREDIT_LINE) & listed.is_asset)
    yield Finding(
        (lines > 0) & ~has["conversion_factor"],
        Message("Lines without a CCF count with the share drawn, by default 40 %."),
        lines,
    )
    yield Finding(
        listed.are(Product.GUARANTEE) & listed.is_asset & ~has["conversion_factor"],
        Message("Guarantees without a CCF count in full."),
    )
    yield Finding(
        listed.are(Product.SWAP) & ~has["market_value"], Message("Swaps without a Kurswert have no credit exposure.")
    )
    yield Finding(
        listed.are(Product.CASH) & ~has["pd"] & ~has["rating"], Message("Cash without a PD has no credit risk.")
    )
    at_risk, exposure = listed.may_default & ~listed.is_defaulted & has["lgd"], listed.balance + undrawn
    floor = crr3.unconditional_lgd_floor(np.maximum(rows["exposure_class"], 0))
    is_floored = at_risk & (listed.loss_on(exposure) < floor * exposure * (1 - 1e-9))
    yield Finding(
        is_floored, Message("For capital, the LGD is raised to its floor: 5 % for homes, 50 % for revolving retail.")
    )
    is_below = at_risk & has["exposure_class"] & (listed.pd < crr3.pd_floor(np.maximum(rows["exposure_class"], 0)))
    yield Finding(
        is_below, Message("For capital, the PD is raised to its floor of 0.05 %, or 0.1 % for revolving retail.")
    )


def assumptions(listed: DealList, book: Book | None) -> Iterator[Finding]:
    yield Finding(listed.is_repaid, Message("Rows with a balance of 0 are repaid, and are skipped."))
    yield from _for_value(listed, book)
    yield from _for_liquidity_and_credit(listed)
