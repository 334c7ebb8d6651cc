"""Many deposits as few. Every figure is linear in a deposit's balance, so merging those with equal terms is exact."""

import numpy as np

from riskblatt.cells.lists import Records
from riskblatt.functions.book.fields import FIELDS, TRACES
from riskblatt.functions.book.tidy import stacked
from riskblatt.functions.common import LIABILITY
from riskblatt.models.arrays import Flags, Ints
from riskblatt.models.terms import Product

#: Up to this many, each deposit keeps a row of its own.
MERGED_ABOVE = 10_000
#: A deposit without a limit bears no credit risk, so these move no figure.
_PERSONAL = ("deal", "borrower", "group", "sector", "rating", "pd", "lgd", "exposure_class", "standard_weight")


def are_deposits(deals: Records) -> Flags:
    is_owed = (deals["side"] == LIABILITY) | (deals["balance"] == 0)
    return np.asarray((deals["product"] == Product.DEMAND) & is_owed & ~(deals["limit"] > 0) & deals.filled["balance"])


def _groups(deals: Records, rows: Ints) -> Ints:
    """Numbered in the order in which they first appear."""
    import pandas

    group = np.zeros(len(rows), dtype=np.int64)
    for name in deals.headers:
        if name not in (*_PERSONAL, *TRACES) and FIELDS[name].measures != "money":
            codes, distinct = pandas.factorize(deals[name][rows], use_na_sentinel=False)
            if len(distinct) > 1:
                group = pandas.factorize(group * len(distinct) + codes)[0]
    return group


def with_merged_deposits(deals: Records, valuation: np.datetime64 | None) -> Records:
    """A merged row keeps the count of its accounts, and the source row of the first."""
    is_deposit = are_deposits(deals)
    rows = np.flatnonzero(is_deposit)
    if len(rows) <= MERGED_ABOVE:
        return deals
    if valuation is not None and "start" in deals.headers:
        deals = deals.changed("start", is_deposit & (deals["start"] <= valuation), FIELDS["start"].blank, False)
    group = _groups(deals, rows)
    first = rows[np.flatnonzero(np.diff(np.maximum.accumulate(group), prepend=-1))]
    merged, counts = deals.where(first), np.bincount(group, deals["accounts"][rows])
    several = np.bincount(group) > 1
    for name in (each for each in deals.headers if FIELDS[each].measures == "money"):
        filled = np.bincount(group, deals.filled[name][rows]) > 0
        sums = np.bincount(group, np.nan_to_num(deals[name][rows]))
        merged = merged.changed(name, several, np.where(filled, sums, np.nan), filled)
    for name in _PERSONAL:
        merged = merged.changed(name, several, FIELDS[name].blanks(len(first)), False)
    return stacked([deals.where(~is_deposit), merged.changed("accounts", several, counts)])
