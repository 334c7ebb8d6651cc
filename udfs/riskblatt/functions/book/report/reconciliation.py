"""Each page's result against a second route. Those from the list use its cells alone, and none of the page's steps."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from riskblatt.cells.results import TOTAL
from riskblatt.functions.book.credit import DEFAULTED
from riskblatt.functions.book.report.bank import Bank, column, row_of
from riskblatt.models.book.value import BASIS_POINT
from riskblatt.models.terms import Product


class Line(NamedTuple):
    label: str
    page: Callable[[Bank], float]
    second: Callable[[Bank], float]
    #: In whole currency units.
    tolerance: Callable[[Bank], float] = lambda bank: 0.5 + 1e-11 * float(bank.listed.balance.sum())


def _on_balance(bank: Bank, today_only: bool) -> float:
    listed = bank.listed
    return float(listed.balance[listed.has_balance & ~((listed.rows["start"] > bank.today) & today_only)].sum())


def _credit_volume(bank: Bank, is_converted: bool) -> float:
    """Assets, lines, guarantees and swaps with a positive value. Unrated cash bears no credit risk."""
    listed, rows = bank.listed, bank.listed.rows

    def share(default: float) -> Any:
        return np.where(rows.filled["conversion_factor"], rows["conversion_factor"], default) if is_converted else 1

    own = listed.balance * listed.is_asset
    is_cash = listed.are(Product.CASH) & ~rows.filled["pd"] & ~rows.filled["rating"]
    parts = (
        own * (listed.has_balance & ~is_cash),
        (own * listed.are(Product.CREDIT_LINE) + np.maximum(listed.line, 0)) * share(bank.settings.drawn),
        own * listed.are(Product.GUARANTEE) * share(1),
        np.fmax(rows["market_value"], 0) * listed.are(Product.SWAP),
    )
    return float(np.sum(parts))


def _revalued(bank: Bank) -> float:
    """With all quotes a basis point higher at once."""
    curve = bank.curve
    factors = curve.factors_at(curve.node_logs(np.full(1, BASIS_POINT)), np.arange(len(bank.flows.planned)), 0)
    return float(bank.flows.planned @ (factors - curve.factors))


def _sum_row(bank: Bank, table: str, label: str, index: int) -> float:
    return float((row_of(getattr(bank, table), label) or [])[index])


LINES = (
    Line(
        "Engagements gegen die Zeilen der Liste",
        lambda bank: column(bank.borrowers, 1).sum(),
        lambda bank: _credit_volume(bank, False),
    ),
    Line(
        "Exposure der Branchen gegen die Liste",
        lambda bank: _sum_row(bank, "credit", TOTAL, 1) + _sum_row(bank, "credit", DEFAULTED, 1),
        lambda bank: _credit_volume(bank, True),
    ),
    Line(
        "Barwert je Geschäft gegen je Zahltag",
        lambda bank: _sum_row(bank, "values", TOTAL, 2),
        lambda bank: bank.shocked[0],
    ),
    # The terms interact, by far less than a hundredth.
    Line(
        "Basispunktwerte gegen Neubewertung",
        lambda bank: _sum_row(bank, "basis_points", TOTAL, 2),
        _revalued,
        lambda bank: 0.01 * np.abs(column(bank.basis_points, 2)[:-1]).sum() + 1e-6,
    ),
    Line(
        "Tilgungen im Ablauf gegen die Salden",
        lambda bank: column(bank.ladder, 8).sum(),
        lambda bank: _on_balance(bank, False),
    ),
    Line(
        "Positionen gegen die heutigen Salden",
        lambda bank: column(bank.positions, 1).sum(),
        lambda bank: _on_balance(bank, True),
    ),
)
