"""The deal list and the curve as arguments."""

import re
from typing import Annotated

import numpy as np

from riskblatt.cells.contents import CURVE_TERM, MARKET_RATE, MIXED, POSITIVE, Keywords
from riskblatt.cells.kinds import Single
from riskblatt.cells.lists import Listing, Records
from riskblatt.cells.pairs import Paired, Pairs
from riskblatt.cells.text import currency_in
from riskblatt.functions.book.fields import CONTRACT, FIELDS, NO_KEYWORD, UNCLEAR
from riskblatt.functions.common import ASSET, PRODUCTS, is_asset
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Ints, label_key, require
from riskblatt.models.book.deals import Book, Deals
from riskblatt.models.contracts import Product
from riskblatt.models.dated_curve import DatedCurve

_HELP = "The deal list with its header row: a range, a table as Name[#All], or whole columns."


def deal_list(*reads: str, needs: tuple[str, ...] = (), is_tolerant: bool = False) -> Listing:
    """`reads` names single columns, or CONTRACT or CREDIT for all that serve it."""
    needs = ("balance", *needs)
    reads = tuple(name for name, each in FIELDS.items() if not {name, *each.serves}.isdisjoint(reads))
    return Listing(
        MIXED, _HELP, fields=FIELDS, label="deal", reads=reads, needs=needs, unclear=UNCLEAR, is_tolerant=is_tolerant
    )


DatedDeals = Annotated[Records, deal_list(CONTRACT)]
Quotes = Annotated[
    Paired,
    Pairs(
        MIXED,
        "A term (1M, 2J, 10Y, years or a date) beside its rate: deposits under a year, then par rates. "
        "A header such as Zerosatz makes them zero rates.",
        keys=CURVE_TERM,
        values=MARKET_RATE,
        wrong_headers={
            r"dis[kc]o|abzins|\bdf\b|forward|terminz": Message(
                "the header {header:quoted} announces neither par nor zero rates. Pass one of those."
            )
        },
    ),
]
Tier1 = Annotated[
    float | None, Single(POSITIVE, "Tier 1 capital (Kernkapital), in whole currency units.", default=None)
]
CURVE_KINDS = Keywords({0: ("par", "Swap", "Kupon"), 1: ("zero", "Nullkupon", "Zerosatz", "spot")})


def curve_of(quotes: Paired, valuation: np.datetime64, kind: int | None = None) -> DatedCurve:
    says_zero = bool(re.search("zero|nullkupon|spot", quotes.header.casefold()))
    require(kind != 0 or not says_zero, "kind", Message("the curve's header says zero rates. Correct one of the two."))
    return DatedCurve(valuation, list(quotes.keys), quotes.values, says_zero or kind == 1)


def _currencies(deals: Records) -> dict[str, str]:
    return {each: currency_in(each) or label_key(each).upper() for each in set(deals["currency"]) - {""}}


def currency_of(deals: Records) -> str | None:
    """The one that its column states, or else the header of the balances."""
    return min(_currencies(deals).values(), default=currency_in(deals.headers["balance"])) or None


def _require_sides(deals: Records) -> None:
    """A pivot table writes a side once, above the rows that have it."""
    tops = np.flatnonzero(deals.filled["side"])
    if len(tops) and tops[0] == 0 and np.diff(sides := deals["side"][tops]).all():
        sizes = np.diff(tops, append=len(deals.places))
        require(
            deals.filled["side"] | ((sizes <= 2) | (sides == ASSET)).repeat(sizes),
            "side",
            Message(
                "a blank means Aktiva, but here the side seems to stand only at the top of each block. Fill in every "
                "row."
            ),
        )


def require_amounts(deals: Records) -> None:
    """Each row has one, on a side that is beyond doubt, and all are in the currency of most."""
    deals.need("balance")
    _require_sides(deals)
    names, written = _currencies(deals), deals["currency"]
    if len(set(names.values())) > 1:
        usual = max(sorted(names), key=lambda name: (written == name).sum())
        is_usual = np.isin(written, ["", *(name for name, code in names.items() if code == names[usual])])
        require(
            is_usual,
            "currency",
            Message("most deals are in {usual}. Convert this one, or give each currency its own list.", usual=usual),
        )


def products(deals: Records) -> Ints:
    is_annuity = (deals["product"] == NO_KEYWORD) & ((deals["payment"] > 0) | (deals["repayment_rate"] > 0))
    deals.need("product", ~is_annuity)
    return np.where(is_annuity, Product.ANNUITY, deals["product"])


def assets(deals: Records) -> Flags:
    """Where dates do not matter."""
    return is_asset(deals["product"], deals["side"], np.zeros(len(deals.places), dtype=bool))


def product_groups(product: Ints, is_an_asset: Flags) -> tuple[list[str], Ints]:
    """Names such as "Aktiva: Annuität", and each deal's index into them."""
    keys, group = np.unique(product + len(Product) * ~is_an_asset, return_inverse=True)
    sides, products = np.divmod(keys, len(Product))
    pairs = zip(sides, products, strict=True)
    return [f"{('Aktiva', 'Passiva')[side]}: {PRODUCTS.spellings[each][1]}" for side, each in pairs], group


def book_of(deals: Records, valuation: np.datetime64, for_liquidity: bool = False) -> Book:
    require_amounts(deals)
    product = products(deals)
    balance = np.where(is_asset(product, deals["side"], deals["start"] > valuation), 1, -1) * deals["balance"]
    terms = {name: deals[name] for name in Deals._fields}
    return Book(Deals(**terms)._replace(product=product, balance=balance), valuation, for_liquidity)


EXAMPLE_DEALS = [
    ["Geschäft", "Seite", "Produkt", "Restschuld", "Zahlungen p.a.", "Fälligkeit", "Zins"],
    ["Kredit", "Aktiva", "Annuität", 1000, "monatlich", "31.12.2029", 0.04],
    ["Festgeld", "Passiva", "endfällig", 900, "jährlich", "30.06.2028", 0.02],
]
EXAMPLE_CURVE = [["6M", 0.021], ["1Y", 0.022], ["5Y", 0.025]]
EXAMPLE_DATE = "31.12.2026"
