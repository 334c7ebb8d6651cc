"""The deal list as positions for Hölscher's risk costs."""

from typing import Annotated

import numpy as np

from riskblatt.cells.lists import Records
from riskblatt.cells.results import Table
from riskblatt.functions.book.arguments import EXAMPLE_DATE, assets, book_of, deal_list, product_groups
from riskblatt.functions.book.exposures import Exposures, Scale
from riskblatt.functions.book.fields import CONTRACT, CREDIT
from riskblatt.functions.common import ValuationDate
from riskblatt.functions.declaration import worksheet_function
from riskblatt.messages.message import Message
from riskblatt.models.arrays import require

_EXAMPLE = [
    ["Produkt", "Restschuld", "Zins", "Fälligkeit", "Zinsbindung", "PD", "LGD"],
    ["endfällig", 600, 0.04, "31.12.2031", "30.06.2027", 0.01, 0.4],
    ["Annuität", 400, 0.035, "31.12.2040", "31.12.2033", 0.005, 0.2],
]


@worksheet_function(_EXAMPLE, EXAMPLE_DATE)
def BOOK_POSITIONS_TABLE(
    deals: Annotated[Records, deal_list(CONTRACT, CREDIT, needs=("lgd",))],
    valuation_date: ValuationDate,
    scale: Scale,
) -> Table:
    """Today's balance sheet by side and product, in the columns that GR and GR_BRIDGE_TABLE take.

    Capital is lost at PD × LGD and interest at the PD; a defaulted loan loses its interest only. The elasticity is
    Hölscher's: the share of the coming year for which the rate stays fixed. Lines, forward starts and non-interest
    items are not on the balance sheet.
    """
    with deals.naming():
        book, credit = book_of(deals, valuation_date), Exposures(deals, scale, drawn=0.0)
    repriced = np.zeros(len(book.end))
    for paid in book.payments():
        np.add.at(repriced, paid.rows, np.abs(paid.principal) * np.maximum(1 - paid.day / 365, 0))
    rows = book.has_balance & ~book.is_new & (deals["balance"] > 0)
    require(rows.any(), "deals", Message("no deal is on the balance sheet at the valuation date."))
    names, group = product_groups(book.deals.product[rows], assets(deals)[rows])
    amounts = (deals["balance"], deals["balance"] * book.deals.rate, credit.loss * credit.pd, repriced)
    volume, interest, lost, floating = (np.bincount(group, each[rows]) for each in amounts)
    # By the size of the interest, so that rates of both signs still give a share.
    due = np.abs(amounts[1][rows])
    unpaid = np.bincount(group, due * credit.pd[rows]) / np.maximum(np.bincount(group, due), 1e-300)
    return Table.of_columns(
        {
            "Position / position": names,
            "Volumen / volume": volume,
            "Seite / side": [name.partition(":")[0] for name in names],
            "Zins / rate": interest / volume,
            "Kapitalausfall / capital loss": lost / volume,
            "Zinsausfall / interest loss": unpaid,
            "Elastizität, 1 = fest / elasticity": 1 - floating / volume,
        }
    )
