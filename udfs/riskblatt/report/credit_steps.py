"""The unexpected loss after each step of the bridge, from one set of scenarios.

The first and the last figure each have a simulation of their own, as in their reports. The steps in between are
measured against the first on shared scenarios. So the noise of the two ends falls into the last step that changes the
credit risk, and a step that leaves it alone is exactly 0.
"""

from collections.abc import Sequence

import numpy as np

from riskblatt.book.credit import CreditSimulation
from riskblatt.models.arrays import group_by
from riskblatt.models.correlations import factor_loadings
from riskblatt.models.credit import side_by_side
from riskblatt.models.credit.portfolio import Portfolio


def _aligned(books: Sequence[CreditSimulation]) -> Portfolio:
    """With the sectors of all, under the first one's model."""
    names, numbers = group_by(np.array([name for each in books for name in each.sector_names], dtype=object))
    loadings = factor_loadings(books[0].model.sector_correlation.between(names, ""), "sector_correlation")
    own_numbers = np.split(numbers, np.cumsum([len(each.sector_names) for each in books])[:-1])
    return side_by_side.aligned(
        [
            each.portfolio._replace(sector=own[each.portfolio.sector], loadings=loadings)
            for each, own in zip(books, own_numbers, strict=True)
        ]
    )


def unexpected_losses(books: Sequence[CreditSimulation], first: float, last: float) -> list[float]:
    """For each book, given those of the first and the last. Only the last may have another model."""
    states, model = _aligned(books), books[0].model
    is_last = (states.loss == states.loss[-1]).all(axis=1) & (books[-1].model == model)
    is_last[-1], is_last[0] = True, False
    between = states.loss[~is_last]
    levels = np.where(is_last, last, first)
    if (between != between[0]).any():
        shared = side_by_side.unexpected_losses(
            states._replace(loss=between), model.confidence, model.scenarios, model.seed
        )
        levels[~is_last] += np.subtract(shared, shared[0])
    return list(levels.tolist())
