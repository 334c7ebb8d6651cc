"""How one list becomes another: time passes, and deals leave, come and change."""

from collections.abc import Iterator

import numpy as np

from riskblatt.book.bank import Bank
from riskblatt.book.currencies import is_converted
from riskblatt.book.fields import FIELDS, TRACES
from riskblatt.book.merging import are_deposits
from riskblatt.book.own_list import SETTLEMENT, one_deal, stacked
from riskblatt.book.vocabulary import ASSET, INFLOW, OUTFLOW, or_default
from riskblatt.lists.records import Records
from riskblatt.models.arrays import Flags, Floats, Ints
from riskblatt.models.dates import NO_DATE
from riskblatt.models.terms import ON_BALANCE, Product, is_one_of

#: They change in the bridge's step for ratings, and all other fields in that for changed deals.
CREDIT_FIELDS = ("rating", "pd", "lgd", "provision")
TERM_FIELDS = tuple(name for name in FIELDS if name not in (*CREDIT_FIELDS, *TRACES))
_KIND = ("borrower", "product", "side")
_LIKENESSES = ((*_KIND, "maturity", "rate", "balance"), (*_KIND, "maturity", "rate"), _KIND)


def _keys(deals: Records, rows: Ints, names: tuple[str, ...]) -> Iterator[tuple[object, int]]:
    """A deal is known by its number, or else by these fields. Equal ones pair in their order."""
    seen: dict[object, int] = {}
    columns = (deals[name][rows] for name in names)
    others = zip(*((np.nan_to_num(each) if each.dtype.kind == "f" else each).tolist() for each in columns), strict=True)
    for deal, otherwise in zip(deals["deal"][rows].tolist(), others, strict=True):
        key = deal or otherwise
        seen[key] = count = seen.get(key, 0) + 1
        yield key, count


def _old_rows(old: Records, new: Records) -> Ints:
    """The closest likeness pairs first, so that sorting a list without numbers changes no deal."""
    old_row = np.full(len(new.places), -1)
    for names in _LIKENESSES:
        open_old, open_new = np.flatnonzero(~np.isin(np.arange(len(old.places)), old_row)), np.flatnonzero(old_row < 0)
        places = dict(zip(_keys(old, open_old, names), open_old.tolist(), strict=True))
        old_row[open_new] = [places.get(key, -1) for key in _keys(new, open_new, names)]
    return old_row


class Pairing:
    """The rows that both lists have, and those that only one has. Merged deposits have no numbers, and only change."""

    def __init__(self, old: Records, new: Records) -> None:
        #: For each new row, its old one or -1.
        self.old_row = _old_rows(old, new)
        is_pooled = (old["accounts"] > 1).any() or (new["accounts"] > 1).any()
        self.is_kept = self.old_row >= 0
        self.has_left = ~np.isin(np.arange(len(old.places)), self.old_row) & ~(are_deposits(old) & is_pooled)
        self.is_new = ~self.is_kept & ~(are_deposits(new) & is_pooled)

    def differs(self, old: Records, new: Records, names: tuple[str, ...]) -> Flags:
        """By new row."""
        found, rows = np.zeros(len(new.places), dtype=bool), self.old_row
        for name in (each for each in names if each in old.headers or each in new.headers):
            one, two = old[name][rows], new[name]
            is_same = (
                np.isclose(one, two, 1e-11, 0, True)
                if two.dtype.kind == "f"
                else (one == two) | ((one != one) & (two != two))
            )
            found |= ~is_same
        return found & self.is_kept


def net_assets(deals: Records, today: np.datetime64) -> Floats:
    """By row, in home currency: what it has tied up by today. A settlement counts as the cash that it stands for."""
    is_settlement = deals["deal"] == SETTLEMENT
    counts = (
        is_one_of(or_default(deals["product"], Product.BULLET), ON_BALANCE) & ~(deals["start"] > today)
    ) | is_settlement
    sign = np.where(np.isin(deals["side"], (ASSET, INFLOW)), 1, -1)
    return np.asarray(
        counts * sign * np.nan_to_num(deals["balance"]) * np.where(is_converted(deals), deals["exchange_rate"], 1)
    )


def with_settlement(deals: Records, cash: float, today: np.datetime64) -> Records:
    """With a payment on the first day: an inflow if `cash` is positive."""
    if abs(cash) < 0.005:
        return deals
    side = INFLOW if cash > 0 else OUTFLOW
    return stacked(
        [
            deals,
            one_deal(
                deal=SETTLEMENT,
                source="riskblatt",
                source_row=1,
                product=Product.NON_INTEREST,
                side=side,
                balance=abs(cash),
                maturity=today + 1,
            ),
        ]
    )


def unfunded(old: Records, new: Records, today: np.datetime64) -> float:
    """For two lists of one date: what the new deals tie up, as far as nothing else in the new list pays for it."""
    before, now = net_assets(old, today), net_assets(new, today)
    tied_up = now[Pairing(old, new).is_new].sum() - before[old["deal"] == SETTLEMENT].sum()
    return float(np.clip(now.sum() - before.sum(), min(tied_up, 0), max(tied_up, 0)))


def rolled(bank: Bank, today: np.datetime64) -> tuple[Records, float]:
    """The bank's list at a later date if all pay as agreed, and the cash that this brings. Demand positions stay."""
    deals, days = bank.state.rows, int((today - bank.today).astype(int))
    book = bank.deals.for_liquidity(bank.today)
    repaid, cash = np.zeros(len(book)), book.payouts().principal[book.payouts().day <= days].sum()
    for paid in book.scheduled(needed_days=days):
        is_due = paid.day <= days
        np.add.at(repaid, paid.rows[is_due], paid.principal[is_due])
        cash += (paid.principal + paid.interest)[is_due].sum()
    has_ended = book.runs & (book.deals.maturity <= today) & ~book.deals.are(Product.CASH, Product.HOLDING)
    cash += book.deals.balance[has_ended & book.deals.are(Product.DEMAND)].sum()
    is_loan = book.has_balance & (book.deals.balance != 0)
    left = np.where(has_ended, 0, 1 - is_loan * repaid / np.where(is_loan, book.deals.balance, 1))
    # The payment of an annuity refers to the balance that it had.
    keeps_payment = (left != 1) & deals.filled["repayment_rate"] & ~deals.filled["nominal"]
    deals = deals.changed("nominal", keeps_payment, deals["balance"])
    for name in ("balance", "market_value"):
        deals = deals.changed(name, left != 1, deals[name] * left, deals.filled[name])
    deals = deals.changed("limit", has_ended, np.nan, False)
    # A rate whose term has run out resets at once.
    deals = deals.changed("fixed_until", book.runs & (deals["fixed_until"] < today), today)
    return deals.changed("next_payment", deals["next_payment"] <= today, NO_DATE, False), float(cash)
