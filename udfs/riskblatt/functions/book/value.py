"""Value and rate risk of the deal list."""

from typing import Annotated

import numpy as np

from riskblatt.cells.columns import Column
from riskblatt.cells.contents import DATE, Keywords
from riskblatt.cells.kinds import Single
from riskblatt.cells.lists import Records
from riskblatt.cells.results import TOTAL, Table
from riskblatt.functions.book.arguments import (
    CURVE_KINDS,
    EXAMPLE_CURVE,
    EXAMPLE_DATE,
    EXAMPLE_DEALS,
    DatedDeals,
    Quotes,
    Scale,
    Tier1,
    curve_of,
    deal_list,
)
from riskblatt.functions.book.deal_list import DealList
from riskblatt.functions.book.fields import CONTRACT
from riskblatt.functions.book.plausibility import require_proportion
from riskblatt.functions.common import ValuationDate
from riskblatt.functions.declaration import RowWise, worksheet_function
from riskblatt.functions.regulation import SHOCK_NAMES, ShockArguments
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Days, Floats, require
from riskblatt.models.book import value as model
from riskblatt.models.book.legs import Book
from riskblatt.models.dated_curve import DatedCurve
from riskblatt.models.dates import days_after
from riskblatt.models.regulation.shocks import ShockSizes

_EXAMPLE = (EXAMPLE_DEALS, EXAMPLE_CURVE, EXAMPLE_DATE)
_ROWS = Keywords({0: ("deal", "Geschäft"), 1: ("product", "Produkt")})


@worksheet_function(EXAMPLE_CURVE, EXAMPLE_DATE, ["30.06.2027", "31.12.2029"])
def CURVE_DF(
    curve: Quotes,
    valuation_date: ValuationDate,
    dates: Annotated[Days, Column(DATE, "The dates to discount from.")],
    kind: Annotated[
        int | None,
        Single(
            CURVE_KINDS,
            "par, or zero for annually compounded zero rates.",
            default=None,
            default_help="par, unless the curve's header says zero",
        ),
    ],
) -> RowWise:
    """The discount factor for each date, log-linear between the curve's terms. Nothing is extrapolated."""
    dated, days = curve_of(curve, valuation_date, kind), days_after(valuation_date, dates)
    require(days >= 0, "dates", Message("the date lies before the valuation date. Correct it."))
    require(
        days <= dated.last_day,
        "dates",
        Message("the date lies after the curve's last term, which ends on {end}. Extend the curve.", end=dated.end),
    )
    return dated.factors[days]


@worksheet_function(*_EXAMPLE)
def BOOK_PV(deals: DatedDeals, curve: Quotes, valuation_date: ValuationDate, scale: Scale) -> RowWise:
    """Each deal's risk-free value (Marktzinsmethode) with accrued interest, beside its row. Liabilities are negative.

    Enter it in the list's first row, header or title included. The balance falls due when the fixed rate ends.
    """
    dated = curve_of(curve, valuation_date)
    with deals.naming():
        return model.present_values(DealList(deals, scale).for_value(valuation_date, dated), dated)


@worksheet_function(*_EXAMPLE)
def BOOK_VALUE_TABLE(
    deals: Annotated[Records, deal_list(CONTRACT, "spread")],
    curve: Quotes,
    valuation_date: ValuationDate,
    by: Annotated[int, Single(_ROWS, "A row per deal, or per side and product.", default=0)],
    scale: Scale,
) -> Table:
    """Per deal and in total: the risk-free value, the value at market with spreads, accrued interest, the
    Margenbarwert, and the margin as a rate a year.

    The Margenbarwert is the risk-free value less the balance and accrued interest. The margin is the rate on the
    remaining balances that has this value. For a liability both are positive if it is cheaper than the curve. The
    total's margin refers to the assets, and its balance leaves out lines, guarantees, swaps and non-interest
    items. A defaulted or overdue deal has no margin.
    """
    dated = curve_of(curve, valuation_date)
    with deals.naming():
        listed = DealList(deals, scale)
        return value_table(listed, listed.for_value(valuation_date, dated), dated, by_product=bool(by))


def value_table(listed: DealList, book: Book, curve: DatedCurve, by_product: bool) -> Table:
    values = model.values(book, curve, listed.rows["spread"])
    is_asset, parts = book.deals.balance > 0, np.array([book.deals.balance, *values])
    total = [
        parts[0, book.has_balance].sum(),
        *parts[1:-1].sum(axis=1),
        values.margin_base[is_asset if is_asset.any() else ~is_asset].sum(),
    ]
    if not by_product:
        names = listed.rows.labels().tolist()
    else:
        names, group = listed.groups()
        parts = np.array([np.bincount(group, part) for part in parts])
    *amounts, base = np.column_stack([parts, total])
    header = (
        "Restschuld / balance",
        "Barwert / risk-free value",
        "Marktwert / market value",
        "Stückzinsen / accrued interest",
        "Margenbarwert / margin value",
    )
    margins = np.where(base > 1e-9 * np.abs(amounts[0]), (amounts[-1] / base).astype(object), None)
    columns = dict(zip(header, amounts, strict=True))
    return Table.of_columns({"Geschäft / deal": [*names, TOTAL], **columns, "Marge p.a. / margin": margins})


@worksheet_function(*_EXAMPLE, 200)
def BOOK_SHOCK_TABLE(
    deals: DatedDeals, curve: Quotes, valuation_date: ValuationDate, tier1: Tier1, sizes: ShockArguments, scale: Scale
) -> Table:
    """The change of the risk-free value under the six supervisory rate shocks, in money and as a share of Tier 1.
    Defaults are the euro's in Regulation 2024/856.

    This is a desk check, not the supervisory outlier test: it knows no options and no cap on the run-off of deposits,
    and margins stay in the cash flows. Prepayments are 0.8 times their rate under the first, third and fifth shock, and
    1.2 times under the others.
    """
    dated = curve_of(curve, valuation_date)
    with deals.naming():
        listed = DealList(deals, scale)
        require_proportion(listed, tier1)
        flows = model.FlowsByDay(listed.for_value(valuation_date, dated), dated)
        return shock_table(model.shocked_values(flows, ShockSizes(*sizes)), tier1)


def shock_table(values: Floats, tier1: float | None) -> Table:
    change = values - values[0]
    share = {"Anteil am Kernkapital / share of Tier 1": change / tier1} if tier1 else {}
    return Table.of_columns(
        {"Szenario / scenario": SHOCK_NAMES, "Barwert / value": values, "Änderung / change": change, **share}
    )


@worksheet_function(*_EXAMPLE)
def BOOK_BPV_TABLE(deals: DatedDeals, curve: Quotes, valuation_date: ValuationDate, scale: Scale) -> Table:
    """The basis-point value by curve term: the change of the risk-free value when that quote alone rises by 0.01 %."""
    dated = curve_of(curve, valuation_date)
    with deals.naming():
        flows = model.FlowsByDay(DealList(deals, scale).for_value(valuation_date, dated), dated)
        return bpv_table(flows.planned, dated)


def bpv_table(flows: Floats, dated: DatedCurve) -> Table:
    changes = model.basis_point_values(flows, dated)
    table = Table.of_columns({"Laufzeit / term": dated.names, "Satz / rate": dated.rates, "BPV": changes})
    return table.with_total(without=["Satz / rate"])
