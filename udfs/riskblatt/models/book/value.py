"""Present values of dated deals (Reichardt, II.2 and II.3), and their changes when rates move."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from riskblatt.messages.message import Message
from riskblatt.models.arrays import Floats, require
from riskblatt.models.book.deals import Book
from riskblatt.models.contracts import Payments, Product
from riskblatt.models.curves import NO_DISCOUNT_FACTOR
from riskblatt.models.dated_curve import DatedCurve
from riskblatt.models.regulation.shocks import ShockSizes, shocked_factors

BASIS_POINT = 0.0001


class Values(NamedTuple):
    """By deal. Both values include the accrued interest."""

    risk_free: Floats
    market: Floats
    accrued: Floats
    #: Margenbarwert: the risk-free value less the balance and the accrued interest.
    margin: Floats
    #: The value of a margin of 100 % a year on the balance that is still to come. It is never negative.
    margin_base: Floats


def _on_the_curve(book: Book, curve: DatedCurve) -> Iterator[Payments]:
    """The payments. After the last one, it raises for the deals that pay beyond the curve."""
    is_covered = np.ones(len(book.end), dtype=bool)
    may_exceed = book.days > curve.last_day + 1
    for paid in book.payments():
        if may_exceed:
            is_covered[paid.rows[(paid.day > curve.last_day) & ((paid.principal != 0) | (paid.interest != 0))]] = False
            paid = paid._replace(day=np.minimum(paid.day, curve.last_day))
        yield paid
    require(
        is_covered,
        "deals",
        Message("a cash flow lies after the curve's last term, which ends on {end}. Extend the curve.", end=curve.end),
    )


def present_values(book: Book, curve: DatedCurve) -> Floats:
    values = np.zeros(len(book.end))
    for paid in _on_the_curve(book, curve):
        np.add.at(values, paid.rows, (paid.principal + paid.interest) * curve.factors.take(paid.day))
    return values


def values(book: Book, curve: DatedCurve, spread: Floats) -> Values:
    """At market, a deal is discounted on the curve that its spread gives when added to every quote."""
    spreads, own_curve = np.unique(spread, return_inverse=True)
    logs = curve.node_logs(spreads)
    risk_free, market, base, accrued = np.zeros((4, len(spread)))
    for paid in _on_the_curve(book, curve):
        flow, factor = paid.principal + paid.interest, curve.factors.take(paid.day)
        np.add.at(risk_free, paid.rows, flow * factor)
        np.add.at(base, paid.rows, paid.balance_years * factor)
        at_market = flow * curve.factors_at(logs, paid.day, own_curve.take(paid.rows))
        np.add.at(market, paid.rows, np.where(flow == 0, 0.0, at_market))
    require(np.isfinite(market), "spread", NO_DISCOUNT_FACTOR)
    rows = np.flatnonzero(~book.runs_off)
    accrued[rows] = book.schedules(rows).accrued_balance_years()
    owed, bears_interest = (
        book.deals.balance * (book.has_balance & ~book.is_new),
        book.deals.product != Product.NON_INTEREST,
    )
    margin = (risk_free - accrued * book.deals.rate - owed) * bears_interest
    to_come = np.maximum((base - accrued) * np.sign(book.deals.balance), 0) * bears_interest
    return Values(risk_free, market, accrued * book.deals.rate, margin, to_come)


def flows_by_day(book: Book, curve: DatedCurve) -> Floats:
    """Summed once, so that each further curve costs only a dot product."""
    flows = np.zeros(curve.last_day + 1)
    for paid in _on_the_curve(book, curve):
        np.add.at(flows, paid.day, paid.principal + paid.interest)
    return flows


def shocked_values(flows: Floats, curve: DatedCurve, sizes: ShockSizes) -> Floats:
    """The base value and the six shocked ones. Shocks move the continuous act/365 zero rate."""
    later = curve.factors[1:]
    curves = np.vstack([later, shocked_factors(later, np.arange(1, len(flows)) / 365, sizes)])
    return flows[0] + np.einsum("cd,d->c", curves, flows[1:])


def basis_point_values(flows: Floats, curve: DatedCurve) -> Floats:
    """The change in value when one quote alone rises by a basis point."""
    logs, days = curve.node_logs(BASIS_POINT * np.eye(len(curve.rates))), np.arange(len(flows))
    return np.array([flows @ (curve.factors_at(logs, days, term) - curve.factors) for term in range(len(curve.rates))])
