"""Monte Carlo simulation of the ladder (appendix) and of the bank's spreads (section IV.2)."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from riskblatt.models.arrays import Days, Floats, Ints, limit_work, require
from riskblatt.models.correlations import Correlations, correlate, factor_loadings
from riskblatt.models.pohl.bands import band_sums
from riskblatt.models.pohl.positions import Behavioural, Positions, behavioural_positions, contract_flows
from riskblatt.models.sampling import in_chunks

FACTORS = ("repayment", "withdrawal", "default", "drawing", "spread", "rating")
_REPAYMENT, _WITHDRAWAL, _DEFAULT, _DRAWING, _SPREAD, _RATING = range(6)
CASH_FLOW_FACTORS = 4

#: The appendix's standard deviations. It gives none for drawings; 1 % is this project's assumption.
VOLATILITIES = np.array([0.02, 0.015, 0.2, 0.01])
#: The appendix's correlations; withdrawal with default is not given. Spread and rating move as one, as in scenario 3.
CORRELATIONS = np.array(
    [
        [1.0, 0.2, -0.2, -0.5, 0.0, 0.0],
        [0.2, 1.0, 0.0, -0.4, 0.0, 0.0],
        [-0.2, 0.0, 1.0, 0.4, 0.0, 0.0],
        [-0.5, -0.4, 0.4, 1.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 0.0, 1.0, 1.0],
        [0.0, 0.0, 0.0, 0.0, 1.0, 1.0],
    ]
)
MAX_WORK = 4e9
MAX_RESULT_CELLS = 4e7
_CHUNK_CELLS = 500_000


def loadings_of(correlations: Correlations | None) -> Floats:
    """From a matrix for the four cash-flow factors, or for all six."""
    matrix = CORRELATIONS.copy()
    if correlations is not None:
        size = len(FACTORS) if correlations.values.shape == matrix.shape else CASH_FLOW_FACTORS
        by_name = correlations.labels and set(correlations.labels) <= set(FACTORS)
        ordered = correlations if by_name else Correlations(correlations.values)
        matrix[:size, :size] = ordered.between(FACTORS[:size], "correlations")
    return factor_loadings(matrix, "correlations")


class Scenarios(NamedTuple):
    """A row per scenario: the gap in each band (the open one last), and the standard normal factors behind them."""

    gaps: Floats
    factors: Floats


class Simulation:
    """Each factor is drawn once per scenario and holds for the whole run-off.

    Monthly rates move by their standard deviation in points and are held to 0..1. PDs move by a multiplier with
    mean 1 that is held above 0, and are held below 1 (footnote 38).
    """

    def __init__(self, positions: Positions, valuation: np.datetime64, scope: int, ends: Days) -> None:
        self._ends = ends
        self._behavioural = behavioural_positions(positions, valuation, scope)
        flows = contract_flows(positions, valuation, scope)
        risky = flows.pd > 0
        self._certain = band_sums(flows.date[~risky], flows.due[~risky], ends)
        keys = np.column_stack([np.searchsorted(ends, flows.date), flows.pd, flows.years])[risky]
        keys, index = np.unique(keys, axis=0, return_inverse=True)
        self._band, self._pd, self._years = keys[:, 0].astype(int), keys[:, 1], keys[:, 2]
        self._due = np.bincount(index.ravel(), flows.due[risky])

    def run(self, scenarios: int, seed: int, volatilities: Floats, loadings: Floats) -> Scenarios:
        require(
            volatilities.shape == (CASH_FLOW_FACTORS,),
            "volatilities",
            "it needs four values: repayment, withdrawal, default and drawing.",
        )
        steps = [len(self._due), *(len(each.date) for each in self._behavioural)]
        limit_work(scenarios * sum(steps), MAX_WORK, "scenarios", "scenarios times uncertain payments")
        limit_work(scenarios * len(self._certain), MAX_RESULT_CELLS, "scenarios", "scenarios times bands")
        # Drawn apart from the chunks, so that the factors do not depend on the positions or the bands.
        factors = correlate(np.random.default_rng(seed).standard_normal((scenarios, len(FACTORS))), loadings)
        gaps = np.empty((scenarios, len(self._certain)))

        def fill(rows: slice, _: np.random.Generator) -> None:
            gaps[rows] = self._gaps(factors[rows, :CASH_FLOW_FACTORS] * volatilities)

        list(in_chunks(fill, scenarios, max(1, _CHUNK_CELLS // max(*steps, len(self._certain))), seed))
        return Scenarios(gaps, factors)

    def _gaps(self, moves: Floats) -> Floats:
        multiplier = np.maximum(1 + moves[:, _DEFAULT, None], 0)
        gaps = np.tile(self._certain, (len(moves), 1))
        _add_by_band(gaps, self._band, self._due * _survival(self._pd, multiplier, self._years))
        for each in self._behavioural:
            drawings, repayments, interest = each.payments(np.clip(each.monthly_rate + moves[:, _factor(each)], 0, 1))
            survival = _survival(each.pd, multiplier, each.years) if each.pd else 1.0
            _add_by_band(gaps, np.searchsorted(self._ends, each.date), drawings + (repayments + interest) * survival)
        return gaps


def _factor(position: Behavioural) -> int:
    if position.is_line:
        return _DRAWING
    return _REPAYMENT if position.amount >= 0 else _WITHDRAWAL


def _survival(pd: Floats | float, multiplier: Floats, years: Floats) -> Floats:
    return (1 - np.minimum(pd * multiplier, 1)) ** years


def _add_by_band(gaps: Floats, ascending_bands: Ints, flows: Floats) -> None:
    if len(ascending_bands):
        bands, starts = np.unique(ascending_bands, return_index=True)
        gaps[:, bands] += np.add.reduceat(flows, starts, axis=1)


def simulated_spreads(factors: Floats, levels: Floats, shocks: Floats, migration: Floats) -> Floats:
    """A spread curve per scenario, terms in rows. Ratings run from best to worst, one per row of `levels` and `shocks`.

    The rating factor picks next year's rating by the migration probabilities. The spread factor moves that rating's
    curve so that `shocks` is its 99 % quantile (Abb. 7). No move takes a spread below 0.
    """
    rating = np.searchsorted(np.cumsum(migration / migration.sum())[:-1], ndtr(factors[:, _RATING]), side="right")
    level = levels[rating].T
    return np.maximum(level + shocks[rating].T * (factors[:, _SPREAD] / ndtri(0.99)), np.minimum(level, 0))
