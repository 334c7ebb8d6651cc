"""The simulated credit risk of the deal list."""

from typing import Annotated, NamedTuple

import numpy as np

from riskblatt.cells.contents import ASSET_CORRELATION, CORRELATION, INNER_SHARE, SHARE
from riskblatt.cells.kinds import Single
from riskblatt.cells.lists import Records
from riskblatt.cells.results import Table
from riskblatt.cells.series import CorrelationMatrix
from riskblatt.functions.book.arguments import Scale, deal_list
from riskblatt.functions.book.deal_list import DealList
from riskblatt.functions.book.exposures import Exposures
from riskblatt.functions.book.fields import CREDIT
from riskblatt.functions.common import SCENARIO_COUNT, Seed, percent
from riskblatt.functions.credit import sectors_of
from riskblatt.functions.declaration import worksheet_function
from riskblatt.models import sampling
from riskblatt.models.arrays import Ints
from riskblatt.models.correlations import Correlations, factor_loadings
from riskblatt.models.credit import risk
from riskblatt.models.credit.obligors import merged, shared_out, weighted_mean
from riskblatt.models.credit.portfolio import Portfolio
from riskblatt.models.regulation import crr3
from riskblatt.models.regulation import crr3_parameters as law

DEFAULTED = "Ausgefallen / defaulted"
Drawn = Annotated[
    float,
    Single(
        SHARE,
        "The share of an undrawn line that counts as exposure, where the list has no CCF.",
        default=law.COMMITMENT_FACTOR,
    ),
]
EXAMPLE_LOANS = [
    ["Kunde", "Branche", "Forderungsklasse", "KSA-Gewicht", "Restschuld", "PD", "LGD"],
    ["Kunde A", "Bau", "Unternehmen", 1, 500, 0.01, 0.4],
    ["Kunde A", "Bau", "Unternehmen", 1, 100, 0.01, 0.2],
    ["Kunde B", "Handel", "Unternehmen", 1, 300, 0.02, 0.4],
]


class CreditModel(NamedTuple):
    confidence: float
    correlation: float | None
    sector_correlation: Correlations
    scenarios: int
    seed: int


@worksheet_function(EXAMPLE_LOANS)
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

    A borrower or group shares one latent variable, with its correlation weighted by loss and in the sector of its
    largest loan. Each loan defaults at its own PD. A sector's VaR and ES are its contributions, and the largest comes
    first. The unexpected loss, VaR less expected loss, is shared out by ES less expected loss.
    """
    with deals.naming():
        book = Exposures(DealList(deals, scale), drawn)
        modelled = credit_book(book, CreditModel(confidence, correlation, sector_correlation, scenarios, seed))
        return credit_table(book, modelled, modelled.simulated())


class CreditBook(NamedTuple):
    portfolio: Portfolio
    model: CreditModel
    sector_names: list[str]
    #: Each deal's sector, and its row in the portfolio.
    sector: Ints
    row: Ints

    def simulated(self) -> risk.PlainRisk | risk.TailRisk:
        return risk.simulated(self.portfolio, [self.model.confidence], self.model.scenarios, self.model.seed)


def credit_book(book: Exposures, model: CreditModel) -> CreditBook:
    confidence, correlation, sector_correlation, scenarios, _ = model
    sampling.require_tail(scenarios, confidence)
    book.require_any()
    deals, group = book.listed.rows, book.groups()[1]
    named = book.at_risk & deals.filled["sector"]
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
    rho = weighted_mean(group, rho, book.loss).round(12)
    loadings = factor_loadings(matrix, "sector_correlation")
    pd = book.pd.round(12) * (book.loss > 0)
    portfolio, row = merged(Portfolio(book.loss, pd, rho[group], sector[largest][group], loadings), group)
    return CreditBook(portfolio._replace(loss=portfolio.loss.round(6)), model, names, sector, row)


def credit_table(book: Exposures, modelled: CreditBook, run: risk.PlainRisk | risk.TailRisk) -> Table:
    confidence, names, sector, row = modelled.model.confidence, modelled.sector_names, modelled.sector, modelled.row
    var, shortfall = run.value_at_risk(confidence), run.expected_shortfall(confidence)
    expected = book.loss * book.pd
    parts = (book.exposure * ~book.is_defaulted, expected, shared_out(run.contributions(confidence), row, expected))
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
    table.rows.append([DEFAULTED, defaulted.sum(), book.lost.sum(), None, None, None])
    return table
