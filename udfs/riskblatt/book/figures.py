"""The figures of the report's summary, each declared once. The template, the limits and the bridge all read this."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from riskblatt.book import contributions
from riskblatt.book.bank import Bank, NotInTheList
from riskblatt.book.fields import FIELDS
from riskblatt.book.liquidity import shortest_survival
from riskblatt.models.arrays import Floats

NEVER_SHORT, NEVER_RECOVERS = "kein Engpass", "kein Ausgleich"


class Limit(Enum):
    MAXIMUM = auto()
    MINIMUM = auto()
    #: The figure can fall as risk grows, so it gets no light.
    NONE = auto()


class Risk(Enum):
    CREDIT = auto()
    MARKET = auto()
    LIQUIDITY = auto()


class Figure(NamedTuple):
    """The `key` is its defined name in the workbook, and never changes."""

    key: str
    label: str
    risk: Risk
    value: Callable[[Bank], float | str]
    #: What each deal adds to it. For a figure that is no sum, `report.bridge.names` has another method.
    contributions: Callable[[Bank, Bank], Floats] | None = None
    limit: Limit = Limit.MAXIMUM
    #: The report shows it divided by this, in that style.
    divisor: float = 1000
    style: str = "whole"

    @property
    def is_by_borrower(self) -> bool:
        """The bridge names borrowers for it, and not deals."""
        return self.risk is Risk.CREDIT


def _standard_requirement(bank: Bank) -> float:
    requirement = bank.capital.standard_requirement
    if requirement is None:
        raise NotInTheList.columns([FIELDS["standard_weight"].german_name])
    return requirement


def _survival_days(bank: Bank) -> float | str:
    shortest = shortest_survival(bank.survival)
    return NEVER_SHORT if shortest is None or shortest.days is None else shortest.days


#: In the order of the summary. Each label must be clear on its own, as in a chart.
FIGURES = (
    Figure(
        "Größtes_Engagement",
        "Größtes Engagement nach Ausnahmen",
        Risk.CREDIT,
        lambda bank: bank.borrowers.counted.max(),
    ),
    Figure(
        "Ausfallchance",
        "Wahrscheinlichkeit eines großen Ausfalls p.a.",
        Risk.CREDIT,
        lambda bank: bank.one_default.probability,
        limit=Limit.NONE,
        divisor=1,
        style="percent1",
    ),
    Figure(
        "Großer_Ausfall",
        "Erwarteter Verlust bei einem großen Ausfall",
        Risk.CREDIT,
        lambda bank: bank.one_default.loss,
        limit=Limit.NONE,
    ),
    Figure(
        "Unerwarteter_Verlust",
        "Kreditrisiko: unerwarteter Verlust",
        Risk.CREDIT,
        lambda bank: bank.credit_simulation.unexpected_loss,
    ),
    Figure(
        "Ausgefallenes_Exposure",
        "Bereits ausgefallenes Exposure",
        Risk.CREDIT,
        lambda bank: bank.exposures.defaulted_exposure.sum(),
        contributions.defaulted_exposure,
    ),
    Figure(
        "Eigenmittelbedarf_KSA",
        "Eigenmittelanforderung im Standardansatz",
        Risk.CREDIT,
        _standard_requirement,
        contributions.standard_requirement,
    ),
    Figure(
        "Eigenmittelbedarf",
        "Eigenmittelanforderung nach IRB mit Floor",
        Risk.CREDIT,
        lambda bank: bank.capital.irb_requirement,
        contributions.irb_requirement,
    ),
    Figure(
        "Schockverlust",
        "Zinsrisiko: Verlust im schlechtesten Schock",
        Risk.MARKET,
        lambda bank: bank.shocks.worst_loss,
        contributions.shock_loss,
    ),
    Figure(
        "Schockverlust_variabel",
        "Zinsrisiko, wenn alle Einlagen variabel sind",
        Risk.MARKET,
        lambda bank: bank.shocks_if_repriced.worst_loss,
        contributions.shock_loss_if_repriced,
    ),
    Figure(
        "Liquiditätslücke",
        "Liquiditätslücke im schlechtesten Stress",
        Risk.LIQUIDITY,
        lambda bank: max(0.0, -contributions.deepest(bank).lowest_position),
        contributions.liquidity_gap,
    ),
    Figure(
        "Überlebenshorizont",
        "Kürzester Überlebenshorizont in Tagen",
        Risk.LIQUIDITY,
        _survival_days,
        limit=Limit.MINIMUM,
        divisor=1,
    ),
    Figure(
        "Liquiditätskosten",
        "Kosten des Liquiditätsausgleichs",
        Risk.LIQUIDITY,
        lambda bank: NEVER_RECOVERS if bank.funding_cost is None else bank.funding_cost,
    ),
    Figure(
        "Jahresrisikokosten",
        "Risikokosten im Jahr aus Ausfällen und Zinsen",
        Risk.CREDIT,
        lambda bank: bank.risk_costs.total,
        contributions.risk_costs,
    ),
    Figure(
        "Währungsrisiko",
        "Währungsrisiko (Hölschers KÄR)",
        Risk.MARKET,
        lambda bank: sum(risk.cost for risk in bank.currency_risks),
        contributions.currency_risk,
    ),
)
#: Release 0.2.0 had these, and no keys. Its names Ergebnisse, Limite and Vorquartal still begin with them.
FIRST_KEYS = (
    *("Größtes_Engagement", "Großer_Ausfall", "Unerwarteter_Verlust", "Eigenmittelbedarf", "Schockverlust"),
    *("Liquiditätslücke", "Jahresrisikokosten", "Überlebenshorizont"),
)
BY_KEY = {each.key: each for each in FIGURES}
STORED_KEYS = (*FIRST_KEYS, *(key for key in BY_KEY if key not in FIRST_KEYS))
