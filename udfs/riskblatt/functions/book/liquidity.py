"""Cash flows and liquidity of the deal list."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from riskblatt.cells.columns import Column
from riskblatt.cells.contents import LABEL, MIXED, SHARE, TENOR_OR_DATE, Keywords
from riskblatt.cells.fields import Field
from riskblatt.cells.kinds import Single
from riskblatt.cells.lists import Listing, Records
from riskblatt.cells.results import Table
from riskblatt.functions.book.arguments import EXAMPLE_DATE, EXAMPLE_DEALS, DatedDeals, Scale, deal_list
from riskblatt.functions.book.deal_list import DealList
from riskblatt.functions.book.fields import CONTRACT, RESERVE
from riskblatt.functions.common import PeriodsPerYear, ValuationDate
from riskblatt.functions.declaration import ByTerm, worksheet_function
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Floats, Texts, label_key, limit_work, require
from riskblatt.models.book.liquidity import PLANNED, Daily, Liquidity, Stress, planned_flows
from riskblatt.models.contracts import Payments
from riskblatt.models.dates import Tenor, days_after, term_end, term_name
from riskblatt.models.pohl import bands as time_bands

NEVER_SHORT = "kein Engpass / never short"
_VIEWS = Keywords({0: ("value", "Zinsbindung", "Barwert"), 1: ("liquidity", "Liquidität", "Kapitalbindung")})
_BANDS = (
    *(Tenor(days, "days") for days in (1, 7, 14)),
    *(Tenor(months, "months") for months in (1, 2, 3, 6, 9, 12, 24, 36, 48, 60, 84, 120)),
)
STRESS_FIELDS = {
    "name": Field(content=LABEL, german="Szenario,Stress,Name", english="scenario", help="A label.", blank=""),
    "run_off": Field(
        content=SHARE,
        german="Mehrablauf p.M.,Mehrablauf,zusätzlicher Ablauf,zusätzlicher Ablauf p.M.",
        english="extra run-off",
        help="Points added to the monthly run-off of demand liabilities.",
        blank=0.0,
    ),
    "drawing": Field(
        content=SHARE,
        german="Mehrziehung p.M.,Mehrziehung,zusätzliche Ziehung,zusätzliche Ziehung p.M.",
        english="extra drawing",
        help="Points added to the monthly drawing of lines that the bank has granted.",
        blank=0.0,
    ),
    "haircut": Field(
        content=SHARE,
        german="Mehr-Haircut,zusätzlicher Haircut",
        english="extra haircut",
        help="Points added to haircuts.",
        blank=0.0,
    ),
}
Stresses = Annotated[
    Records | None,
    Listing(
        MIXED,
        "A row per stress under the headers Szenario, Mehrablauf p.M., Mehrziehung p.M. and Mehr-Haircut "
        "(scenario, extra run-off, extra drawing, extra haircut). Each adds points to the deals' own.",
        fields=STRESS_FIELDS,
        label="name",
        reads=tuple(STRESS_FIELDS),
        needs=("name",),
        is_strict=True,
        group="stresses",
        default=None,
    ),
]
WithReserve = Annotated[Records, deal_list(CONTRACT, RESERVE)]


@worksheet_function(EXAMPLE_DEALS, EXAMPLE_DATE)
def BOOK_CASHFLOW_TABLE(
    deals: DatedDeals,
    valuation_date: ValuationDate,
    view: Annotated[
        int, Single(_VIEWS, "value: the balance falls due when the fixed rate ends. liquidity: at maturity.", default=0)
    ],
    deal: Annotated[str | None, Single(LABEL, "The label of one deal.", default=None, default_help="all deals")],
    scale: Scale,
) -> Table:
    """Principal and interest by date, of the whole list or of one deal. Inflows are positive.

    After the first month, run-off and drawings are summed at each month's end. Non-interest items count as principal.
    There is no curve here, so a swap without a Variabler Zins lacks its next floating coupon.
    """
    with deals.naming():
        listed = DealList(deals, scale)
        book = listed.for_liquidity(valuation_date) if view else listed.for_value(valuation_date)
    payments = book.payments()
    if deal is not None:
        is_it = np.array([label_key(each) == label_key(deal) for each in deals.labels()])
        require(is_it.any(), "deal", Message("the list has no deal {deal:quoted}.", deal=deal))
        payments = (Payments._make(part[is_it[paid.rows]] for part in paid) for paid in payments)
    daily = Daily.of(payments, book.days)
    days = np.flatnonzero((daily.principal != 0) | (daily.interest != 0))
    parts = {"Tilgung / principal": daily.principal, "Zinsen / interest": daily.interest, "Saldo / net": daily.net}
    return Table.of_columns(
        {"Datum / date": valuation_date + days, **{name: each[days] for name, each in parts.items()}}
    )


@worksheet_function(EXAMPLE_DEALS, EXAMPLE_DATE)
def BOOK_GAPS(
    deals: DatedDeals, valuation_date: ValuationDate, periods_per_year: PeriodsPerYear, scale: Scale
) -> ByTerm:
    """The list's cash flows to maturity in equal periods: the gaps that LIQ_BALANCE and LIQ_PV take. Cash is
    an inflow in the first period."""
    with deals.naming():
        return gaps_of(
            planned_flows(DealList(deals, scale).for_liquidity(valuation_date)).net, valuation_date, periods_per_year
        )


def gaps_of(net: Floats, valuation_date: np.datetime64, periods_per_year: int) -> Floats:
    dates = valuation_date + np.arange(len(net))
    ends = time_bands.period_ends(valuation_date, dates[np.flatnonzero(net).max(initial=0)], periods_per_year)
    return time_bands.band_sums(dates, net, ends)[:-1]


@worksheet_function(EXAMPLE_DEALS, EXAMPLE_DATE, ["1M", "1J", "2J"])
def BOOK_LADDER_TABLE(
    deals: WithReserve,
    valuation_date: ValuationDate,
    bands: Annotated[
        Texts | None,
        Column(
            TENOR_OR_DATE,
            "The end of each band: a date, or a term such as 1W, 3M or 5J. An open band follows.",
            default=None,
            default_help="15 bands from 1T to 10J",
            group="bands",
        ),
    ],
    scale: Scale,
) -> Table:
    """The liquidity ladder (Liquiditätsablaufbilanz) of the list, with the reserve after haircuts at each band's end.

    A deal in the reserve keeps its cash flows, and leaves the reserve as it is repaid. Cash is an inflow on the first
    day. Future defaults and new business that is not in the list are left out. The last column adds up to the list's
    assets and liabilities; holdings and defaulted or overdue assets stand in its open band.
    """
    with deals.naming():
        liquidity = Liquidity(DealList(deals, scale).for_liquidity(valuation_date))
        return ladder_table(liquidity, valuation_date, list(_BANDS if bands is None else bands))


def ladder_table(liquidity: Liquidity, valuation_date: np.datetime64, terms: Sequence[object] = _BANDS) -> Table:
    ends = time_bands.band_ends(valuation_date, list(terms))
    daily, (_, reserve), (repaid, undated) = liquidity.planned, liquidity.reserve(), liquidity.balances_repaid()
    dates = valuation_date + np.arange(len(reserve))
    inflows, gaps = (time_bands.band_sums(dates, each, ends) for each in (daily.inflows, daily.net))
    left = np.append(reserve.take(days_after(valuation_date, ends), mode="clip"), reserve[-1])
    balances = time_bands.band_sums(dates, repaid, ends)
    balances[-1] += undated
    return Table.of_columns(
        {
            "Laufzeitband / band": [*map(term_name, terms), f"> {term_name(terms[-1])}"],
            "bis / to": [*ends.tolist(), "offen / open"],
            "Zuflüsse / inflows": inflows,
            "Abflüsse / outflows": gaps - inflows,
            "Saldo / gap": gaps,
            "kumuliert / cumulative": np.cumsum(gaps),
            "Reserve / reserve": left,
            "mit Reserve / with reserve": np.cumsum(gaps) + left,
            "Bestandsablauf / balances repaid": balances,
        }
    )


@worksheet_function(EXAMPLE_DEALS, EXAMPLE_DATE, [["Szenario", "Mehrablauf p.M."], ["Institut", 0.05]])
def BOOK_SURVIVAL_TABLE(
    deals: WithReserve,
    valuation_date: ValuationDate,
    stresses: Stresses,
    horizon: Annotated[
        object,
        Single(
            TENOR_OR_DATE,
            "A term such as 12M, or a date, up to which the lowest position is sought.",
            default=None,
            default_help="the last payment",
        ),
    ],
    scale: Scale,
) -> Table:
    """The survival horizon as planned and under your stresses: the days until the cumulative cash flows and the
    reserve together first end a day below zero. A bank that never runs short is told so in words."""
    with deals.naming():
        liquidity = Liquidity(DealList(deals, scale).for_liquidity(valuation_date))
        return survival_table(liquidity, valuation_date, stresses, horizon)


def survival_table(
    liquidity: Liquidity, valuation_date: np.datetime64, stresses: Records | None, horizon: object
) -> Table:
    cases = [("Plan / as planned", PLANNED)]
    if stresses:
        limit_work(len(stresses.places), 50, "stresses", Message("the number of stresses"))
        for row, label in enumerate(stresses.labels()):
            cases.append((label, Stress(**{name: stresses[name][row] for name in Stress._fields})))
    rows, last = (
        [],
        None if horizon is None else int(days_after(valuation_date, np.asarray(term_end(valuation_date, horizon)))),
    )
    require(last is None or last >= 0, "horizon", Message("it lies before the valuation date. Correct it."))
    for name, stress in cases:
        (first, reserve), net = liquidity.reserve(stress), liquidity.planned.net + liquidity.extra_flows(stress)
        position = np.cumsum(net) + reserve
        short, lowest = (
            np.flatnonzero(position < -1e-12 * liquidity.volume),
            int(position[: None if last is None else last + 1].argmin()),
        )
        survival = [short[0], valuation_date + short[0]] if len(short) else [NEVER_SHORT, None]
        rows.append([name, *survival, first, position[lowest], valuation_date + lowest])
    header = (
        "Szenario / scenario",
        "Überlebenshorizont in Tagen / survival days",
        "Engpass am / short on",
        "Reserve / reserve",
        "Tiefststand / lowest position",
        "Tiefststand am / lowest on",
    )
    return Table(header, rows)
