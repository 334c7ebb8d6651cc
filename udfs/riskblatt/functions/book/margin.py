"""The deal list as positions for Hölscher's risk costs."""

from typing import Annotated

import numpy as np

from riskblatt.cells.lists import Records
from riskblatt.cells.results import Table
from riskblatt.functions.book.arguments import EXAMPLE_DATE, Scale, deal_list
from riskblatt.functions.book.deal_list import DealList
from riskblatt.functions.book.exposures import Exposures
from riskblatt.functions.book.fields import CONTRACT, CREDIT
from riskblatt.functions.common import ValuationDate
from riskblatt.functions.declaration import worksheet_function
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Floats, require
from riskblatt.models.book.legs import Book
from riskblatt.models.terms import Product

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
    Hölscher's: the share of the coming year for which the rate stays fixed. Lines, guarantees, forward starts and
    non-interest items are not on the balance sheet. Nor are swaps, but they change the rate and the elasticity of the
    running assets, in proportion to their volume.
    """
    with deals.naming():
        listed = DealList(deals, scale)
        return positions_table(listed.for_value(valuation_date), Exposures(listed, drawn=0.0))


def _repricing(book: Book) -> Floats:
    """Each deal's balance times the share of the coming year in which it earns a new rate. Positive for an asset."""
    deals, repriced = book.deals, np.zeros(len(book))
    for paid in book.payments_until_reset(needed_days=365):
        np.add.at(repriced, paid.rows, paid.principal * np.maximum(1 - paid.day / 365, 0))
    # These are worth their balance too, but not because their rate follows the market.
    has_no_rate = deals.are(Product.HOLDING) | (deals.are(Product.CASH) & (deals.rate == 0))
    return repriced * (book.runs & ~has_no_rate)


def positions_table(book: Book, credit: Exposures) -> Table:
    listed, deals = credit.listed, book.deals
    rows = book.has_balance & ~book.is_new & (listed.balance > 0)
    require(rows.any(), "deals", Message("no deal is on the balance sheet at the valuation date."))
    repriced = _repricing(book)
    hedged = listed.balance * (rows & book.runs & listed.is_asset & ~deals.are(Product.CASH, Product.HOLDING))
    hedged /= max(hedged.sum(), 1e-300)
    swap_interest = np.nansum((deals.balance * (deals.rate - deals.floating_rate))[book.is_swap & ~book.is_new])
    interest = listed.balance * deals.rate + hedged * swap_interest
    floating = np.abs(repriced) + hedged * repriced[book.is_swap].sum()
    lost = listed.loss_on(credit.own) * credit.pd * ~credit.is_defaulted
    # By the size of the interest, so that rates of both signs still give a share.
    due = np.abs(interest)
    names, group = listed.groups(rows)
    amounts = (listed.balance, interest, lost, floating, due, due * credit.pd * listed.is_asset)
    volume, interest, lost, floating, due, unpaid = (np.bincount(group, each[rows]) for each in amounts)
    return Table.of_columns(
        {
            "Position / position": names,
            "Volumen / volume": volume,
            "Seite / side": [name.partition(":")[0] for name in names],
            "Zins / rate": interest / volume,
            "Kapitalausfall / capital loss": lost / volume,
            "Zinsausfall / interest loss": unpaid / np.maximum(due, 1e-300),
            "Elastizität, 1 = fest / elasticity": 1 - floating / volume,
        }
    )
