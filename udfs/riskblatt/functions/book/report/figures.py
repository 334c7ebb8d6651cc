"""The figures of the report's summary, each declared once. The template, the limits and the bridge all read this."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from riskblatt.cells.results import TOTAL
from riskblatt.functions.book.capital import FLOORED, STANDARDISED
from riskblatt.functions.book.currencies import is_converted
from riskblatt.functions.book.report.bank import Bank, NotInTheList, column, row_of
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Floats
from riskblatt.models.terms import Product

NEVER_SHORT, NEVER_RECOVERS = "kein Engpass", "kein Ausgleich"


class Limit(Enum):
    MAXIMUM = auto()
    MINIMUM = auto()
    #: The figure can fall as risk grows, so it gets no light.
    NONE = auto()


class Figure(NamedTuple):
    """The `key` is its defined name in the workbook, and never changes."""

    key: str
    label: str
    value: Callable[[Bank], float | str]
    #: Roughly what each deal adds to it. The bridge names the deals for which this changes most.
    weights: Callable[[Bank], Floats]
    limit: Limit = Limit.MAXIMUM
    #: The report shows it divided by this, in that style.
    divisor: float = 1000
    style: str = "whole"
    needs_curve: bool = False
    is_by_borrower: bool = False


def _total(bank: Bank, table: str, label: str, index: int) -> Any:
    row = row_of(getattr(bank, table), label)
    return row and row[index]


def _standard_capital(bank: Bank) -> float:
    if (capital := _total(bank, "capital", STANDARDISED, 4)) is None:
        raise NotInTheList(Message("The list lacks the columns: {names}", names="KSA-Gewicht"))
    return float(capital)


def _worst_loss(values: Floats) -> float:
    return float(values[0] - values.min())


def _survival_days(bank: Bank) -> float | str:
    return min((float(row[1]) for row in bank.survival.rows if not isinstance(row[1], str)), default=NEVER_SHORT)


def _in_largest_group(bank: Bank) -> Floats:
    names, group = bank.exposures.groups()
    largest = bank.borrowers.rows[int(column(bank.borrowers, -1).argmax())][0]
    return np.asarray((bank.listed.balance + bank.listed.line) * (group == names.index(largest)))


def _among_largest_losses(bank: Bank) -> Floats:
    book, group = bank.exposures, bank.exposures.groups()[1]
    largest = np.argsort(-np.bincount(group, book.loss))[: bank.settings.top_n]
    return np.asarray(book.loss * book.pd * np.isin(group, largest))


def _expected_loss(bank: Bank) -> Floats:
    return bank.exposures.loss * bank.exposures.pd


def _loss_spread(bank: Bank) -> Floats:
    return np.asarray(bank.exposures.loss * np.sqrt(bank.exposures.pd))


def _standard_assets(bank: Bank) -> Floats:
    return np.asarray(bank.exposures.exposure * np.nan_to_num(bank.listed.rows["standard_weight"]))


def _fixed_years(bank: Bank) -> Floats:
    book = bank.book
    days = (book.end - book.begin).astype(int)
    return np.asarray(
        book.deals.balance * book.runs * np.maximum(days, 0) * ~book.deals.are(Product.CASH, Product.HOLDING)
    )


def _volume(bank: Bank) -> Floats:
    listed = bank.listed
    return np.asarray(
        listed.balance * ~listed.are(Product.SWAP, Product.GUARANTEE) * ~listed.is_defaulted + np.abs(listed.line)
    )


#: In the order of the summary.
FIGURES = (
    Figure(
        "Größtes_Engagement",
        "Größtes Engagement nach Ausnahmen",
        lambda bank: column(bank.borrowers, -1).max(),
        _in_largest_group,
        is_by_borrower=True,
    ),
    Figure(
        "Ausfallchance",
        "Mindestens ein großer Ausfall im Jahr",
        lambda bank: bank.one_default[0],
        _among_largest_losses,
        Limit.NONE,
        1,
        "percent1",
        is_by_borrower=True,
    ),
    Figure(
        "Großer_Ausfall",
        "Dann erwarteter Verlust",
        lambda bank: bank.one_default[1],
        _among_largest_losses,
        Limit.NONE,
        is_by_borrower=True,
    ),
    Figure(
        "Unerwarteter_Verlust",
        "Kreditrisiko: unerwarteter Verlust",
        lambda bank: bank.unexpected_loss,
        _loss_spread,
        is_by_borrower=True,
    ),
    Figure(
        "Ausgefallenes_Exposure",
        "Bereits ausgefallenes Exposure",
        lambda bank: bank.exposures.exposure @ bank.exposures.is_defaulted,
        lambda bank: bank.exposures.exposure * bank.exposures.is_defaulted,
        is_by_borrower=True,
    ),
    Figure(
        "Eigenmittelbedarf_KSA",
        "Eigenmittel im Standardansatz (KSA)",
        _standard_capital,
        _standard_assets,
        is_by_borrower=True,
    ),
    Figure(
        "Eigenmittelbedarf",
        "Eigenmittel nach IRB mit Output-Floor",
        lambda bank: _total(bank, "capital", FLOORED, 4) or _total(bank, "capital", TOTAL, 4),
        _loss_spread,
        is_by_borrower=True,
    ),
    Figure(
        "Schockverlust",
        "Zinsrisiko: schlechtester Schock",
        lambda bank: _worst_loss(bank.shocked),
        _fixed_years,
        needs_curve=True,
    ),
    Figure(
        "Schockverlust_variabel",
        "Dasselbe, wenn alle Einlagen variabel sind",
        lambda bank: _worst_loss(bank.shocked_if_repriced),
        _fixed_years,
        needs_curve=True,
    ),
    Figure(
        "Liquiditätslücke",
        "Liquiditätslücke im schlechtesten Stress",
        lambda bank: max(0.0, -column(bank.survival, 4).min()),
        _volume,
    ),
    Figure("Überlebenshorizont", "Überlebenshorizont in Tagen (Minimum)", _survival_days, _volume, Limit.MINIMUM, 1),
    Figure(
        "Liquiditätskosten",
        "Kosten des Liquiditätsausgleichs",
        lambda bank: NEVER_RECOVERS if bank.funding_cost is None else bank.funding_cost,
        _volume,
        needs_curve=True,
    ),
    Figure(
        "Jahresrisikokosten",
        "Risikokosten im Jahr",
        lambda bank: bank.margin_steps[1][0] - bank.margin_steps[1][-1],
        _expected_loss,
        needs_curve=True,
        is_by_borrower=True,
    ),
    Figure(
        "Währungsrisiko",
        "Kursänderungsrisiko (KÄR)",
        lambda bank: column(bank.currencies, -1).sum(),
        lambda bank: bank.listed.balance * is_converted(bank.listed.rows),
    ),
)
#: Release 0.2.0 had these, and no keys. Its names Ergebnisse, Limite and Vorquartal still begin with them.
FIRST_KEYS = (
    *("Größtes_Engagement", "Großer_Ausfall", "Unerwarteter_Verlust", "Eigenmittelbedarf", "Schockverlust"),
    *("Liquiditätslücke", "Jahresrisikokosten", "Überlebenshorizont"),
)
BY_KEY = {each.key: each for each in FIGURES}
STORED_KEYS = (*FIRST_KEYS, *(key for key in BY_KEY if key not in FIRST_KEYS))
