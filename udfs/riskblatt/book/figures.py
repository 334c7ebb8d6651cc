"""The figures of the report's summary, each declared once. The template, the limits and the bridge all read this."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from riskblatt.book.bank import Bank, NotInTheList
from riskblatt.book.currencies import is_converted
from riskblatt.book.fields import FIELDS
from riskblatt.book.liquidity import shortest_survival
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


def _standard_requirement(bank: Bank) -> float:
    requirement = bank.capital.standard_requirement
    if requirement is None:
        raise NotInTheList.columns([FIELDS["standard_weight"].german_name])
    return requirement


def _survival_days(bank: Bank) -> float | str:
    shortest = shortest_survival(bank.survival)
    return NEVER_SHORT if shortest is None or shortest.days is None else shortest.days


def _in_largest_group(bank: Bank) -> Floats:
    _, group = bank.deals.connected_clients
    largest = bank.borrowers.group[bank.borrowers.counted.argmax()]
    return np.asarray((bank.deals.balance + bank.deals.line) * (group == largest))


def _among_largest_losses(bank: Bank) -> Floats:
    book, group = bank.exposures, bank.deals.connected_clients[1]
    largest = np.argsort(-np.bincount(group, book.loss))[: bank.settings.top_n]
    return np.asarray(book.loss * book.pd * np.isin(group, largest))


def _expected_loss(bank: Bank) -> Floats:
    return bank.exposures.loss * bank.exposures.pd


def _loss_spread(bank: Bank) -> Floats:
    return np.asarray(bank.exposures.loss * np.sqrt(bank.exposures.pd))


def _standard_assets(bank: Bank) -> Floats:
    return np.asarray(bank.exposures.exposure * np.nan_to_num(bank.deals.rows["standard_weight"]))


def _fixed_years(bank: Bank) -> Floats:
    book = bank.cash_flows
    days = (book.end - book.begin).astype(int)
    return np.asarray(
        book.deals.balance * book.runs * np.maximum(days, 0) * ~book.deals.are(Product.CASH, Product.HOLDING)
    )


def _volume(bank: Bank) -> Floats:
    deals = bank.deals
    return np.asarray(
        deals.balance * ~deals.are(Product.SWAP, Product.GUARANTEE) * ~deals.is_defaulted + np.abs(deals.line)
    )


#: In the order of the summary.
FIGURES = (
    Figure(
        "Größtes_Engagement",
        "Größtes Engagement nach Ausnahmen",
        lambda bank: bank.borrowers.counted.max(),
        _in_largest_group,
        is_by_borrower=True,
    ),
    Figure(
        "Ausfallchance",
        "Mindestens ein großer Ausfall im Jahr",
        lambda bank: bank.one_default.probability,
        _among_largest_losses,
        Limit.NONE,
        1,
        "percent1",
        is_by_borrower=True,
    ),
    Figure(
        "Großer_Ausfall",
        "Dann erwarteter Verlust",
        lambda bank: bank.one_default.loss,
        _among_largest_losses,
        Limit.NONE,
        is_by_borrower=True,
    ),
    Figure(
        "Unerwarteter_Verlust",
        "Kreditrisiko: unerwarteter Verlust",
        lambda bank: bank.credit_simulation.unexpected_loss,
        _loss_spread,
        is_by_borrower=True,
    ),
    Figure(
        "Ausgefallenes_Exposure",
        "Bereits ausgefallenes Exposure",
        lambda bank: bank.exposures.defaulted_exposure.sum(),
        lambda bank: bank.exposures.exposure * bank.exposures.is_defaulted,
        is_by_borrower=True,
    ),
    Figure(
        "Eigenmittelbedarf_KSA",
        "Eigenmittel im Standardansatz (KSA)",
        _standard_requirement,
        _standard_assets,
        is_by_borrower=True,
    ),
    Figure(
        "Eigenmittelbedarf",
        "Eigenmittel nach IRB mit Output-Floor",
        lambda bank: bank.capital.irb_requirement,
        _loss_spread,
        is_by_borrower=True,
    ),
    Figure(
        "Schockverlust",
        "Zinsrisiko: schlechtester Schock",
        lambda bank: bank.shocks.worst_loss,
        _fixed_years,
        needs_curve=True,
    ),
    Figure(
        "Schockverlust_variabel",
        "Dasselbe, wenn alle Einlagen variabel sind",
        lambda bank: bank.shocks_if_repriced.worst_loss,
        _fixed_years,
        needs_curve=True,
    ),
    Figure(
        "Liquiditätslücke",
        "Liquiditätslücke im schlechtesten Stress",
        lambda bank: max(0.0, -min(each.lowest_position for each in bank.survival)),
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
        lambda bank: bank.risk_costs.total,
        _expected_loss,
        needs_curve=True,
        is_by_borrower=True,
    ),
    Figure(
        "Währungsrisiko",
        "Kursänderungsrisiko (KÄR)",
        lambda bank: sum(risk.cost for risk in bank.currency_risks),
        lambda bank: bank.deals.balance * is_converted(bank.deals.rows),
    ),
)
#: Release 0.2.0 had these, and no keys. Its names Ergebnisse, Limite and Vorquartal still begin with them.
FIRST_KEYS = (
    *("Größtes_Engagement", "Großer_Ausfall", "Unerwarteter_Verlust", "Eigenmittelbedarf", "Schockverlust"),
    *("Liquiditätslücke", "Jahresrisikokosten", "Überlebenshorizont"),
)
BY_KEY = {each.key: each for each in FIGURES}
STORED_KEYS = (*FIRST_KEYS, *(key for key in BY_KEY if key not in FIRST_KEYS))
