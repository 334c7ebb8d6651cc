"""The capital that the deal list needs for credit risk."""

from typing import Annotated

import numpy as np

from riskblatt.cells.contents import YEARS
from riskblatt.cells.kinds import Single
from riskblatt.cells.lists import Records
from riskblatt.cells.results import TOTAL, Table
from riskblatt.errors import InputError
from riskblatt.functions.book.arguments import EXAMPLE_DATE, Scale, deal_list
from riskblatt.functions.book.credit import DEFAULTED, EXAMPLE_LOANS, Drawn
from riskblatt.functions.book.deal_list import DealList
from riskblatt.functions.book.exposures import Exposures
from riskblatt.functions.book.fields import CONTRACT, CREDIT
from riskblatt.functions.common import ValuationDate, percent
from riskblatt.functions.declaration import worksheet_function
from riskblatt.functions.regulation import CLASSES
from riskblatt.models.arrays import Flags, Floats
from riskblatt.models.book.deals import require_few_past_dates
from riskblatt.models.book.legs import Book
from riskblatt.models.dates import days_after
from riskblatt.models.regulation import crr3
from riskblatt.models.regulation import crr3_parameters as law
from riskblatt.models.regulation.crr3_parameters import CAPITAL_RATIO
from riskblatt.models.terms import LOANS, Product

STANDARDISED, FLOORED = "Standardansatz (KSA) / standardised approach", "Nach Output-Floor / after the floor"
_DAYS_PER_YEAR = 365.25


def _years_to_maturity(listed: DealList, valuation: np.datetime64) -> Floats:
    """Art. 162(2)(f): the longest time that the borrower may take. An annuity without a maturity runs for long."""
    maturity = listed.rows["maturity"]
    is_past = (maturity < valuation) & ~listed.is_defaulted
    require_few_past_dates(listed.balance, {"maturity": is_past})
    unknown = np.where(listed.products() == Product.ANNUITY, law.MATURITY_BOUNDS[1], law.STANDARD_MATURITY)
    return np.where(np.isnat(maturity), unknown, days_after(valuation, maturity) / _DAYS_PER_YEAR)


def _weighted_years(listed: DealList, valuation: np.datetime64, among: Flags) -> Floats:
    """Art. 162(2)(a): Σ t·CF / Σ CF over the contracted payments. NaN where the list lacks the terms for those."""
    has_product = listed.rows.filled["product"] | (listed.products() == Product.ANNUITY)
    is_unread = np.isin(
        listed.rows.places, [place for name, each in listed.rows.unread.items() if name != "haircut" for place in each]
    )
    is_loan = among & has_product & ~is_unread & listed.are(*LOANS) & listed.rows.filled["rate"]
    rows, deals = np.flatnonzero(is_loan), listed.deals(valuation, is_strict=False)
    deals = deals._replace(prepayment_rate=np.zeros(len(among)))
    sums = np.zeros((2, len(among)))
    while len(rows):
        try:
            payments = Book(deals.where(rows), valuation, for_liquidity=True).scheduled()
        except InputError as error:
            if not len(error.rows):
                raise
            rows = np.delete(rows, error.rows)
            continue
        for paid in payments:
            flow, own = paid.principal + paid.interest, rows.take(paid.rows)
            np.add.at(sums[0], own, flow * paid.day)
            np.add.at(sums[1], own, flow)
        break
    return sums[0] / np.where(sums[1] > 0, sums[1], np.nan) / _DAYS_PER_YEAR


def irb_assets(book: Exposures, valuation: np.datetime64, maturity: float | None) -> Floats:
    """Risk-weighted, by deal. Collateral covers the drawn part first, and an undrawn part runs to maturity."""
    listed, none = book.listed, np.full(1, np.nan)
    kind = np.maximum(listed.rows["exposure_class"], 0)
    final = weighted = np.full(len(kind), maturity)
    if maturity is None:
        final = _years_to_maturity(listed, valuation)
        weighted = _weighted_years(listed, valuation, book.at_risk & (kind < law.FIRST_RETAIL_CLASS))
        weighted = np.where(np.isnan(weighted), final, weighted)
    own_loss, floor = listed.loss_on(book.own) * ~book.is_defaulted, crr3.unconditional_lgd_floor(kind)
    parts = ((book.own, own_loss, weighted), (book.undrawn, book.loss - own_loss, final))
    # The weight is proportional to the LGD.
    return np.sum(
        [
            np.maximum(loss, floor * exposure)
            * crr3.risk_weight(book.pd, np.ones(1), years, kind, none, none, np.ones(1))
            for exposure, loss, years in parts
        ],
        axis=0,
    )


@worksheet_function(EXAMPLE_LOANS, EXAMPLE_DATE)
def BOOK_CAPITAL_TABLE(
    deals: Annotated[
        Records,
        deal_list(
            CREDIT,
            "exposure_class",
            "maturity",
            "standard_weight",
            needs=("lgd", "exposure_class"),
            glances=(CONTRACT, "haircut"),
        ),
    ],
    valuation_date: ValuationDate,
    scale: Scale,
    maturity: Annotated[
        float | None,
        Single(
            YEARS,
            "Years for all deals, such as 2.5 in the foundation approach.",
            default=None,
            default_help="the time to each Fälligkeit; without one 2.5, and 5 for an annuity",
        ),
    ],
    drawn: Drawn,
) -> Table:
    """CRR3 risk-weighted assets and capital (8 %) by class under IRB. If the list has standard weights, also the output
    floor and the capital under the standardised approach. A desk check, not a reporting engine.

    Where the list has a loan's terms, its maturity is weighted by its cash flows. LGDs have the floors that need no
    collateral type: 5 % for homes and 50 % for revolving retail. There is no SME relief. Defaulted loans have an IRB
    weight of 0, and their standard weight applies after their provision. The floor of the valuation date's year is
    applied to these credit exposures alone.
    """
    with deals.naming():
        return capital_table(Exposures(DealList(deals, scale), drawn), valuation_date, maturity)


def capital_table(book: Exposures, valuation: np.datetime64, maturity: float | None = None) -> Table:
    book.require_any()
    deals, is_cash = book.listed.rows, book.listed.are(Product.CASH)
    has_standard, counts = (
        deals.filled["standard_weight"].any(),
        book.at_risk & (deals.filled["exposure_class"] | ~is_cash),
    )
    deals.need("exposure_class", book.at_risk & ~(is_cash & (book.pd == 0)))
    deals.need("standard_weight", book.at_risk & has_standard & ~(is_cash & (book.pd == 0)))
    names = [*(f"{words[1]} / {words[0]}" for words in CLASSES.spellings.values()), DEFAULTED]
    row = np.where(book.is_defaulted, len(names) - 1, deals["exposure_class"])
    net = book.exposure - book.lost * deals.filled["provision"]
    parts = (
        book.exposure * counts,
        irb_assets(book, valuation, maturity),
        net * np.nan_to_num(deals["standard_weight"]),
    )
    sums = {names[each]: [part[row == each].sum() for part in parts] for each in np.unique(row[counts])}
    sums[TOTAL] = _, irb, standard = [part.sum() for part in parts]
    rows: list[list[object]] = [
        [name, exposure, rwa, rwa / exposure if exposure else None, CAPITAL_RATIO * rwa, ksa if has_standard else None]
        for name, (exposure, rwa, ksa) in sums.items()
    ]
    figures, year = {}, int(valuation.astype("datetime64[Y]").astype(int)) + 1970
    if has_standard and year >= min(law.OUTPUT_FLOOR):
        share = float(crr3.output_floor(np.array(year)))
        figures = {f"Output-Floor {percent(share)}": share * standard, FLOORED: max(share * standard, irb)}
    figures |= {STANDARDISED: standard} if has_standard else {}
    rows += ([name, None, rwa, None, CAPITAL_RATIO * rwa, None] for name, rwa in figures.items())
    header = (
        "Forderungsklasse / class",
        "Exposure",
        "RWA",
        "Gewicht / weight",
        "Eigenmittel / capital",
        "KSA-RWA / standard",
    )
    return Table(header, rows)
