"""A list's home currency, and its foreign rows converted to it."""

from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np

from riskblatt.book.fields import FIELDS
from riskblatt.cells.text import currency_in
from riskblatt.lists.records import Records
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Floats, Texts, label_key, require
from riskblatt.models.regulation.crr3_parameters import MINOR_CURRENCY

CONVERTED_ALREADY = Message(
    "a header or title says that the amounts are converted already, to {currency}. Leave the cell empty."
)


def is_converted(rows: Records) -> Flags:
    """The rows in a foreign currency, which have an exchange rate."""
    return np.asarray(rows.filled["exchange_rate"] & (rows["exchange_rate"] != 1))


def exchange_rates(rows: Records) -> Floats:
    """What each row's amounts are multiplied by to give home currency."""
    return np.where(is_converted(rows), rows["exchange_rate"], 1.0)


def currency_codes(rows: Records) -> Texts:
    """Each row's currency in one spelling, so that Fr. and CHF are the same."""
    if not rows.filled["currency"].any():
        return np.asarray(rows["currency"])
    codes = {written: currency_in(written) or label_key(written).upper() for written in set(rows["currency"])}
    return np.array([codes[written] for written in rows["currency"]], dtype=object)


def home_currency(rows: Records) -> str | None:
    """That of most rows without an exchange rate, or else that in the header of the balances."""
    counts = Counter(currency_codes(rows)[rows.filled["currency"] & ~is_converted(rows)])
    return max(sorted(counts), key=counts.__getitem__, default=rows.currency) or None


def in_home_currency(rows: Records) -> Records:
    """A copy with every amount converted. Raises for a foreign row without a rate, and for a rate that is too many."""
    converted, home, codes = is_converted(rows), home_currency(rows), currency_codes(rows)
    no_rate = Message("most deals are in {usual}. Give this one a Devisenkurs, or convert it.", usual=home)
    if rows.filled["currency"].any():
        require(~rows.filled["currency"] | (codes == home) | converted, "currency", no_rate)
    if not converted.any():
        return rows
    if rows.currency:
        require(~converted, "exchange_rate", CONVERTED_ALREADY.filled(currency=rows.currency))
    is_home = Message("the home currency has the rate 1. Leave the cell empty.")
    require(~converted | (codes != home), "exchange_rate", is_home)
    rates = exchange_rates(rows)
    amounts = {name: column * rates for name, column in rows.values.items() if FIELDS[name].is_amount}
    return replace(rows, values=rows.values | amounts)


def require_minor_currencies(rows: Records, is_asset: Flags, has_balance: Flags) -> None:
    """Foreign rows are valued on the home curve, which is wrong by little only while they are few."""
    converted, codes = is_converted(rows), currency_codes(rows)
    problem = Message(
        "{currency:quoted} makes up {percent:.3g} % of its side. Above 5 %, a currency needs its own list and curve."
    )
    for currency, side in product(sorted(set(codes[converted])), (is_asset, ~is_asset)):
        own = converted & side & (codes == currency)
        share = rows["balance"][own].sum() / max(rows["balance"][side & has_balance].sum(), 1e-300)
        if share > MINOR_CURRENCY:
            require(~own, "exchange_rate", problem.filled(currency=currency, percent=100 * min(share, 1)))
