"""Large exposures, credit risk and capital of the deal list."""

from typing import Annotated

import numpy as np

from riskblatt.cells.contents import ASSET_CORRELATION, CORRELATION, INNER_SHARE, SHARE, YEARS
from riskblatt.cells.kinds import Single
from riskblatt.cells.lists import Records
from riskblatt.cells.results import TOTAL, Table
from riskblatt.cells.series import CorrelationMatrix
from riskblatt.functions.book.arguments import EXAMPLE_DATE, Tier1, deal_list
from riskblatt.functions.book.exposures import Exposures, Scale
from riskblatt.functions.book.fields import CREDIT
from riskblatt.functions.common import SCENARIO_COUNT, Seed, ValuationDate, percent
from riskblatt.functions.credit import sectors_of
from riskblatt.functions.declaration import worksheet_function
from riskblatt.functions.regulation import CLASSES
from riskblatt.messages.message import Message
from riskblatt.models import sampling
from riskblatt.models.arrays import Floats, Ints, require
from riskblatt.models.contracts import Product
from riskblatt.models.correlations import Correlations, factor_loadings
from riskblatt.models.credit import risk
from riskblatt.models.credit.obligors import shared_out, summed
from riskblatt.models.credit.portfolio import Portfolio
from riskblatt.models.dates import days_after
from riskblatt.models.regulation import crr3
from riskblatt.models.regulation import crr3_parameters as law
from riskblatt.models.regulation.crr3_parameters import CAPITAL_RATIO

DEFAULTED = "Ausgefallen / defaulted"
Drawn = Annotated[
    float, Single(SHARE, "The share of an undrawn line that counts as exposure.", default=law.COMMITMENT_FACTOR)
]
_EXAMPLE = [
    ["Kunde", "Branche", "Forderungsklasse", "KSA-Gewicht", "Restschuld", "PD", "LGD"],
    ["Kunde A", "Bau", "Unternehmen", 1, 500, 0.01, 0.4],
    ["Kunde A", "Bau", "Unternehmen", 1, 100, 0.01, 0.2],
    ["Kunde B", "Handel", "Unternehmen", 1, 300, 0.02, 0.4],
]


def _weighted_mean(group: Ints, values: Floats, weights: Floats) -> Floats:
    total = summed(group, weights)
    return np.divide(summed(group, weights * values), total, out=np.zeros(len(total)), where=total > 0)


@worksheet_function(_EXAMPLE, 4000)
def BOOK_BORROWERS_TABLE(
    deals: Annotated[Records, deal_list(CREDIT, "group", "exposure_class", needs=("borrower", "lgd"))],
    tier1: Tier1,
    scale: Scale,
) -> Table:
    """The list's borrowers and groups, largest exposure first, against Tier 1 with the marks of 10 % and 25 %. The
    columns for loss and PD feed MIN1_DEFAULT_EL and its kin.

    Lines count in full. Defaulted loans count in the exposure and are shown apart, but are in neither loss nor PD. A
    group's PD is weighted by loss. No collateral and no exemption of Art. 400 is applied; a sovereign is only marked as
    one. The table has no total row.
    """
    with deals.naming():
        book = Exposures(deals, scale, drawn=1.0)
        names, group = book.groups()
    exposure, loss = summed(group, book.exposure), summed(group, book.loss)
    rows = np.unique(group[book.at_risk])
    rows = rows[np.argsort(-exposure[rows], kind="stable")]
    columns = {
        "Kreditnehmer / borrower": np.array(names, dtype=object),
        "Exposure": exposure,
        "Verlust bei Ausfall / loss": loss,
        "PD": _weighted_mean(group, book.pd, book.loss),
        "davon ausgefallen / of which defaulted": summed(group, book.exposure * book.is_defaulted),
        "Geschäfte / deals": np.bincount(group),
    }
    if tier1:
        is_sovereign = summed(group, book.exposure * (deals["exposure_class"] != law.ExposureClass.SOVEREIGN)) == 0
        is_large, is_over = exposure >= law.LARGE_EXPOSURE * tier1, exposure > law.LARGE_EXPOSURE_LIMIT * tier1
        marks = np.select([is_sovereign, is_over, is_large], ["Staat / sovereign", "über 25 %", "ab 10 %"], "")
        columns |= {"Anteil am Kernkapital / share of Tier 1": exposure / tier1, "Schwelle / mark": marks}
    return Table.of_columns({name: column[rows] for name, column in columns.items()})


@worksheet_function(_EXAMPLE)
def BOOK_CREDIT_TABLE(
    deals: Annotated[Records, deal_list(CREDIT, "group", "sector", "exposure_class", needs=("lgd",))],
    scale: Scale,
    confidence: Annotated[float, Single(INNER_SHARE, "Confidence level, for one year.", default=0.999)],
    correlation: Annotated[
        float | None,
        Single(
            ASSET_CORRELATION,
            "Asset correlation within a sector.",
            default=None,
            default_help="that of CRR3 for the class and PD; corporate if there is no class",
        ),
    ],
    sector_correlation: Annotated[
        Correlations,
        CorrelationMatrix(CORRELATION, "Between the sectors: one value, or a matrix with their names.", default=1.0),
    ],
    drawn: Drawn,
    scenarios: Annotated[int, Single(SCENARIO_COUNT, "The effort, as for CREDIT_VAR.", default=100_000)],
    seed: Seed,
) -> Table:
    """Expected loss, unexpected loss, VaR and ES of the list's assets, by sector and in total. Defaulted loans are
    shown apart.

    A group defaults as one, with its PD and correlation weighted by loss, in the sector of its largest loan. A sector's
    ES is its contribution, and the largest comes first.
    The unexpected loss, VaR less expected loss, is shared out by ES less expected loss.
    """
    sampling.require_tail(scenarios, confidence)
    with deals.naming():
        book = Exposures(deals, scale, drawn)
        group, named = book.groups()[1], book.at_risk & deals.filled["sector"]
    # Other rows take an asset's sector, so that they add none.
    labels = np.where(named, deals["sector"], "ohne Branche / no sector")
    labels[~book.at_risk] = labels[book.at_risk.argmax()]
    names, sector, matrix = sectors_of(labels if named.any() else None, sector_correlation, len(group))
    rho = np.full(len(group), correlation, dtype=float)
    if correlation is None:
        rho = crr3.asset_correlation(book.pd, np.maximum(deals["exposure_class"], 0), np.full(1, np.nan))
    by_size = np.lexsort((sector, book.loss, group))
    largest = by_size[np.flatnonzero(np.diff(group[by_size], append=-1))]
    # Equal borrowers stay equal in the last bit, on which the order of the draws depends.
    pd, rho = (_weighted_mean(group, each, book.loss).round(12) for each in (book.pd, rho))
    portfolio = Portfolio(
        summed(group, book.loss).round(6), pd, rho, sector[largest], factor_loadings(matrix, "sector_correlation")
    )
    run = risk.simulated(portfolio, [confidence], scenarios, seed)
    var, shortfall = run.value_at_risk(confidence), run.expected_shortfall(confidence)
    expected = book.loss * book.pd
    parts = (book.exposure * ~book.is_defaulted, expected, shared_out(run.contributions(confidence), group, expected))
    exposure, expected, tail = (np.bincount(sector, part, len(names)) for part in parts)
    beyond = tail - expected
    unexpected = (var.value - expected.sum()) * (beyond / beyond.sum() if beyond.sum() > 0 else beyond * 0)
    table = Table.of_columns(
        {
            "Branche / sector": names,
            "Exposure": exposure,
            "Erwarteter Verlust / expected loss": expected,
            "Unerwarteter Verlust / unexpected loss": unexpected,
            f"VaR {percent(confidence)}": expected + unexpected,
            f"ES {percent(confidence)}": tail,
        }
    )
    table.rows.sort(key=lambda row: -row[-1])
    table = table.with_total()
    defaulted = book.exposure * book.is_defaulted
    table.rows.append(
        ["Standardfehler / standard error", None, None, *[var.standard_error] * 2, shortfall.standard_error]
    )
    table.rows.append([DEFAULTED, defaulted.sum(), (defaulted * book.lgd).sum(), None, None, None])
    return table


def _years_left(deals: Records, valuation: np.datetime64) -> Floats:
    """Art. 162(2)(f): the longest time that the borrower may take. An annuity without a maturity runs for long."""
    require(~(deals["maturity"] < valuation), "maturity", Message("it lies before the valuation date. Correct it."))
    unknown = np.where(deals["product"] == Product.ANNUITY, law.MATURITY_BOUNDS[1], law.STANDARD_MATURITY)
    return np.where(np.isnat(deals["maturity"]), unknown, days_after(valuation, deals["maturity"]) / 365.25)


@worksheet_function(_EXAMPLE, EXAMPLE_DATE)
def BOOK_CAPITAL_TABLE(
    deals: Annotated[
        Records, deal_list(CREDIT, "exposure_class", "maturity", "standard_weight", needs=("lgd", "exposure_class"))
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
    """CRR3 risk-weighted assets and capital (8 %) by class, and the output floor on the standard weights that the list
    supplies. A desk check, not a reporting engine.

    The floor of the valuation date's year is applied to these credit exposures alone. LGDs are used as given, and there
    is no SME relief. Defaulted loans have an IRB weight of 0.
    """
    has_standard = deals.filled["standard_weight"].any()
    with deals.naming():
        book = Exposures(deals, scale, drawn)
        deals.need("exposure_class", book.at_risk)
        deals.need("standard_weight", book.at_risk & has_standard)
        kind, none = np.maximum(deals["exposure_class"], 0), np.full(1, np.nan)
        years = _years_left(deals, valuation_date) if maturity is None else np.full(len(kind), maturity)
        weight = crr3.risk_weight(book.pd, book.lgd, years, kind, none, none, np.ones(1))
    names = [*(f"{words[1]} / {words[0]}" for words in CLASSES.spellings.values()), DEFAULTED]
    row = np.where(book.is_defaulted, len(names) - 1, kind)
    parts = (book.exposure, book.exposure * weight, book.exposure * np.nan_to_num(deals["standard_weight"]))
    sums = {names[each]: [part[row == each].sum() for part in parts] for each in np.unique(row[book.at_risk])}
    sums[TOTAL] = _, irb, standard = [part.sum() for part in parts]
    rows: list[list[object]] = [
        [name, exposure, rwa, rwa / exposure if exposure else None, CAPITAL_RATIO * rwa, ksa if has_standard else None]
        for name, (exposure, rwa, ksa) in sums.items()
    ]
    year = int(valuation_date.astype("datetime64[Y]").astype(int)) + 1970
    if has_standard and year >= min(law.OUTPUT_FLOOR):
        share = float(crr3.output_floor(np.array(year)))
        floors = {
            f"Output-Floor {percent(share)}": share * standard,
            "Nach Output-Floor / after the floor": max(share * standard, irb),
        }
        rows += ([name, None, rwa, None, CAPITAL_RATIO * rwa, None] for name, rwa in floors.items())
    header = (
        "Forderungsklasse / class",
        "Exposure",
        "RWA",
        "Gewicht / weight",
        "Eigenmittel / capital",
        "KSA-RWA / standard",
    )
    return Table(header, rows)
