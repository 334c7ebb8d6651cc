"""A list's home currency, and its foreign rows converted to it."""

from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np

from riskblatt.cells.lists import Records
from riskblatt.cells.text import currency_in
from riskblatt.functions.book.fields import FIELDS
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Texts, label_key, require
from riskblatt.models.regulation.crr3_parameters import MINOR_CURRENCY

CONVERTED_ALREADY = Message(
    "a header or title says that the amounts are converted already, to {currency}. Leave the cell empty."
)


def is_converted(deals: Records) -> Flags:
    return np.asarray(deals.filled["exchange_rate"] & (deals["exchange_rate"] != 1))


def codes(deals: Records) -> Texts:
    """Fr. and CHF are one currency."""
    if not deals.filled["currency"].any():
        return np.asarray(deals["currency"])
    known = {each: currency_in(each) or label_key(each).upper() for each in set(deals["currency"])}
    return np.array([known[each] for each in deals["currency"]], dtype=object)


def home_currency(deals: Records) -> str | None:
    """That of most rows without an exchange rate, or else that in the header of the balances."""
    counts = Counter(codes(deals)[deals.filled["currency"] & ~is_converted(deals)])
    return max(sorted(counts), key=counts.__getitem__, default=deals.currency) or None


def in_home_currency(deals: Records) -> Records:
    converted, home, code = is_converted(deals), home_currency(deals), codes(deals)
    if deals.filled["currency"].any():
        problem = Message("most deals are in {usual}. Give this one a Devisenkurs, or convert it.", usual=home)
        require(~deals.filled["currency"] | (code == home) | converted, "currency", problem)
    if not converted.any():
        return deals
    require(~converted | (not deals.currency), "exchange_rate", CONVERTED_ALREADY.filled(currency=deals.currency))
    require(
        ~converted | (code != home), "exchange_rate", Message("the home currency has the rate 1. Leave the cell empty.")
    )
    rate = np.where(converted, deals["exchange_rate"], 1)
    amounts = {name: each * rate for name, each in deals.values.items() if FIELDS[name].measures == "money"}
    return replace(deals, values=deals.values | amounts)


def require_minor_currencies(deals: Records, is_asset: Flags, has_balance: Flags) -> None:
    """Foreign rows are valued on the home curve, which is wrong by little only while they are few."""
    converted = is_converted(deals)
    problem = Message(
        "{currency:quoted} makes up {percent:.3g} % of its side. Above 5 %, a currency needs its own list and curve."
    )
    code = codes(deals)
    for name, side in product(sorted(set(code[converted])), (is_asset, ~is_asset)):
        rows = converted & side & (code == name)
        share = deals["balance"][rows].sum() / max(deals["balance"][side & has_balance].sum(), 1e-300)
        require(
            ~rows | (share <= MINOR_CURRENCY),
            "exchange_rate",
            problem.filled(currency=name, percent=100 * min(share, 1)),
        )
