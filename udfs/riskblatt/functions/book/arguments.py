"""The deal list and the curve as arguments."""

import re
from collections.abc import Sequence
from typing import Annotated

import numpy as np

from riskblatt.cells.contents import CURVE_TERM, LABEL, MARKET_RATE, MIXED, POSITIVE, SHARE, Keywords
from riskblatt.cells.kinds import Single
from riskblatt.cells.lists import Listing, Records
from riskblatt.cells.pairs import Paired, Pairs
from riskblatt.functions.book.fields import CONTRACT, FIELDS, UNCLEAR
from riskblatt.messages.message import Message
from riskblatt.models.arrays import require
from riskblatt.models.curves import require_market_shape
from riskblatt.models.dated_curve import DatedCurve, Quoted

_HELP = "The deal list with its header row: a range, a table as Name[#All], or whole columns."


#: They tell which deals have defaulted, and which are as good as cash.
_STATE = ("rating", "pd", "lgd", "haircut")


def _columns(names: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for name, each in FIELDS.items() if not {name, *each.serves}.isdisjoint(names))


def deal_list(*reads: str, needs: tuple[str, ...] = (), glances: tuple[str, ...] = _STATE) -> Listing:
    """`reads` and `glances` name single columns, or a purpose such as CONTRACT for all that serve it."""
    reads = _columns(reads)
    glances = tuple(name for name in _columns(glances) if name not in reads)
    return Listing(
        MIXED,
        _HELP,
        fields=FIELDS,
        label="deal",
        reads=reads,
        needs=("balance", *needs),
        glances=glances,
        unclear=UNCLEAR,
    )


DatedDeals = Annotated[Records, deal_list(CONTRACT)]
Scale = Annotated[
    Paired | None,
    Pairs(
        MIXED,
        "The master scale: each grade beside its PD. A list with ratings needs it to tell which loans have defaulted.",
        keys=LABEL,
        values=SHARE,
        default=None,
    ),
]
QUOTES = Pairs(
    MIXED,
    "A term (1M, 2J, 10Y, years or a date) beside its rate: deposits under a year, then par rates. "
    "A header such as Zerosatz makes them zero rates, and Zerosatz stetig continuous ones.",
    keys=CURVE_TERM,
    values=MARKET_RATE,
    wrong_headers={
        r"dis[kc]o|abzins|\bdf\b|forward|terminz": Message(
            "the header {header:quoted} announces neither par nor zero rates. Pass one of those."
        )
    },
)
Quotes = Annotated[Paired, QUOTES]
Tier1 = Annotated[
    float | None, Single(POSITIVE, "Tier 1 capital (Kernkapital), in whole currency units.", default=None)
]
CURVE_KINDS = Keywords({0: ("par", "Swap", "Kupon"), 1: ("zero", "Nullkupon", "Zerosatz", "spot")})


def quoted_as(quotes: Paired) -> Quoted:
    """By the words above the curve. Any on compounding that is not understood is refused."""
    words = quotes.header.casefold()
    is_zero = bool(re.search(r"zero|null-?[ck]o?upon|spot|kassa", words))
    is_continuous = bool(re.search("continuous|stetig|kontinuierlich", words))
    is_annual = re.search(r"(?<![\w-])(?<!semi )(annual|jährlich)", words)
    is_other = re.search(r"semi|halbj|quarterly|viertelj|monthly comp|simple|einfach|act(ual)?/36", words)
    is_open = re.search("compound|verzinsung|zinseszins", words) and not (is_annual or is_continuous)
    is_torn = (is_zero or is_continuous) and re.search(r"\bpar\b", words)
    problem = Message(
        "{header:quoted} says something about the rates that cannot be applied. Convert them to par rates, or to zero "
        "rates that compound annually or continuously, and head them Satz, Zerosatz or Zerosatz stetig."
    )
    require(
        not (is_open or is_torn or (is_other and (is_zero or "act" not in is_other[0]))),
        "curve",
        problem.filled(header=quotes.header),
    )
    return Quoted.CONTINUOUS if is_continuous else Quoted(is_zero)


def curve_of(quotes: Paired, valuation: np.datetime64, kind: int | None = None) -> DatedCurve:
    quoted = quoted_as(quotes)
    require(kind != 0 or not quoted, "kind", Message("the curve's header says zero rates. Correct one of the two."))
    require_market_shape(quotes.values, "curve")
    return DatedCurve(valuation, list(quotes.keys), quotes.values, Quoted(max(quoted, kind or 0)))


EXAMPLE_DEALS = [
    ["Geschäft", "Seite", "Produkt", "Restschuld", "Zahlungen p.a.", "Fälligkeit", "Zins"],
    ["Kredit", "Aktiva", "Annuität", 1000, "monatlich", "31.12.2029", 0.04],
    ["Festgeld", "Passiva", "endfällig", 900, "jährlich", "30.06.2028", 0.02],
]
EXAMPLE_CURVE = [["6M", 0.021], ["1Y", 0.022], ["5Y", 0.025]]
EXAMPLE_DATE = "31.12.2026"
