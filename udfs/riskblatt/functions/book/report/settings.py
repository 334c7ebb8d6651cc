"""What the report calculates with, besides the list, the curve and the scale."""

from typing import Annotated, NamedTuple

import numpy as np

from riskblatt.cells.contents import CORRELATION, INNER_SHARE, POSITIVE, SHARE_BELOW_ONE, TENOR_OR_DATE, whole_number
from riskblatt.cells.kinds import Single
from riskblatt.functions.book.credit import Drawn
from riskblatt.functions.book.liquidity import Stresses
from riskblatt.functions.common import ValuationDate
from riskblatt.models.dates import Tenor

#: The template's. The summary says so for as long as a bank keeps them.
EXAMPLE_STRESSES = {"Institut": (0.02, 0.02, 0.0), "Markt": (0.0, 0.05, 0.1), "Kombiniert": (0.03, 0.05, 0.1)}


class Settings(NamedTuple):
    valuation_date: ValuationDate
    tier1: Annotated[float, Single(POSITIVE, "Tier 1 capital (Kernkapital), in whole currency units.")]
    stresses: Stresses
    top_n: Annotated[
        int, Single(whole_number(1, 1000), "How many of the largest losses count for at least one default.", default=20)
    ]
    confidence: Annotated[float, Single(INNER_SHARE, "Confidence level, for one year.", default=0.999)]
    sector_correlation: Annotated[float, Single(CORRELATION, "Between any two sectors.", default=1.0)]
    drawn: Drawn
    parallel_shock: Annotated[float, Single(SHARE_BELOW_ONE, "Size of the parallel shock.", default=0.02)]
    short_shock: Annotated[float, Single(SHARE_BELOW_ONE, "Size of the short-rate shock.", default=0.025)]
    long_shock: Annotated[float, Single(SHARE_BELOW_ONE, "Size of the long-rate shock.", default=0.01)]
    horizon: Annotated[
        object,
        Single(
            TENOR_OR_DATE,
            "A term such as 12M, or a date, up to which the lowest position is sought.",
            default=Tenor(12, "months"),
            default_help="12M",
        ),
    ]
    rate_shift: Annotated[
        float, Single(SHARE_BELOW_ONE, "For the risk costs: the size of an immediate rate change.", default=0.01)
    ]
    funding_spread: Annotated[
        float, Single(SHARE_BELOW_ONE, "For LIQ_BALANCE: what borrowing pays over the rate.", default=0.005)
    ]
    fx_change: Annotated[float, Single(SHARE_BELOW_ONE, "For KAER: the size of an exchange-rate change.", default=0.1)]

    def stress_sizes(self) -> set[tuple[float, ...]]:
        if self.stresses is None:
            return set()
        sizes = np.column_stack([self.stresses[name] for name in ("run_off", "drawing", "haircut")])
        return set(map(tuple, sizes.round(9).tolist()))


def default_of(name: str) -> object:
    return Settings.__annotations__[name].__metadata__[0].default


#: The defined name of each in the report, in the order of the arguments.
NAMES = dict(
    zip(
        Settings._fields,
        (
            *(
                "Stichtag",
                "Kernkapital",
                "Stresse",
                "Anzahl_Größte",
                "Konfidenz",
                "Branchenkorrelation",
                "Linienanteil",
            ),
            *(
                "Parallelschock",
                "Kurzschock",
                "Langschock",
                "Horizont",
                "Zinsänderung",
                "Refinanzierungsspread",
                "Kursänderung",
            ),
        ),
        strict=True,
    )
)
