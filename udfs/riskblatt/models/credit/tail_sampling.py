"""The portfolio model with its work spent in the tail. docs/credit-model.md describes the steps.

1. Find the direction in which the sectors' factors hurt most (`tail_plan`).
2. Cut the state of the economy along it into strata: narrow where the result is in doubt, and wide elsewhere.
3. Draw two scenarios in each stratum, with exact defaults. Each weighs half the stratum's probability. Large loans
   default evenly, and more often at lower weights (`large_loans`).
4. Read VaR and ES off the weighted losses (`strata`).
5. For contributions, replace each obligor's own default by its probability (`contributions`).
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np
from scipy.special import ndtri

from riskblatt.models.arrays import Floats
from riskblatt.models.correlations import correlate
from riskblatt.models.credit import tail_plan
from riskblatt.models.credit.default_sampler import Candidates
from riskblatt.models.credit.large_loans import LargeLoans
from riskblatt.models.credit.portfolio import LossSimulation, Portfolio
from riskblatt.models.sampling import in_chunks
from riskblatt.models.strata import strata_of

#: A scenario's fixed work in plain sampling and here, counted in defaults.
_PLAIN_OVERHEAD, _OVERHEAD = 3, 15
_FEWEST = 200

T = TypeVar("T")


class TailSimulation(LossSimulation):
    """It takes about as long as `effort` plain scenarios. Bad states have more defaults, so it draws fewer."""

    def __init__(self, portfolio: Portfolio, effort: int, seed: int, levels: Sequence[float]) -> None:
        super().__init__(portfolio, effort, seed)
        if self._sampler is None:
            self._scenarios = self._chunk = min(2 * (effort // 2), 20_000)
            self._plan = tail_plan.Plan(np.eye(len(self._loadings))[0], np.arange(2.0), np.arange(2.0), 0, (1, 1))
        else:
            groups = self._sampler.groups(self._loss)
            fixed_work = 2 * len(groups.size) + len(self._loadings) ** 2 / 20 + _OVERHEAD
            with np.errstate(all="ignore"):
                self._plan = tail_plan.plan(groups, self._loadings, tail_plan.served(levels), fixed_work)
            work = self._plan.work_per_scenario
            affordable = min(effort * (self._work + _PLAIN_OVERHEAD) / work, effort)
            # Chunks of half the usual size, since those of bad states take more memory.
            self._scenarios, self._chunk = 2 * int(max(affordable, _FEWEST) / 2), 2 * max(self._chunk_for(work) // 4, 1)
        self._lowest, self._width = strata_of(self._scenarios, self._plan.share_below, self._plan.probability_below)
        self._ratio = np.ones(self._scenarios)
        self._large = LargeLoans(portfolio.where(self.rows), self._plan.rough_vars, self._scenarios, seed)

    @property
    def weighting(self) -> tuple[Floats, int]:
        """The weights, known once the scenarios have been drawn, and the strata in a run: see `Stratified`."""
        return self._width / 2 * self._ratio, self._large.run

    def _factors(self, rows: slice, rng: np.random.Generator) -> Floats:
        """The state comes from the scenario's stratum. All that is orthogonal to it keeps its own distribution."""
        direction, count = self._plan.direction, rows.stop - rows.start
        state = ndtri(np.clip(self._lowest[rows] + self._width[rows] * rng.random(count), 1e-300, 1 - 1e-16))
        if len(direction) == 1:
            return state[:, None]
        independent = rng.standard_normal((count, len(direction)))
        independent += np.outer(state - np.einsum("sk,k->s", independent, direction), direction)
        return correlate(independent, self._loadings)

    def _defaults(self, rows: slice, rng: np.random.Generator) -> Iterator[Candidates]:
        return self._drawn(rows, self._factors(rows, rng), rng)

    def _drawn(self, rows: slice, factors: Floats, rng: np.random.Generator) -> Iterator[Candidates]:
        parts = self._sampler.draw(factors, rng) if self._sampler else iter(())
        return self._large.draw(parts, rows, factors, self._ratio[rows]) if len(self._large.rows) else parts

    def replay(self, work: Callable[[slice, Floats, Iterator[Candidates], np.random.Generator], T]) -> Iterator[T]:
        """The scenarios of `losses` again, a chunk at a time, with their factors and their defaults."""

        def chunk(rows: slice, rng: np.random.Generator) -> T:
            factors, spare = self._factors(rows, rng), rng.spawn(1)[0]
            return work(rows, factors, self._drawn(rows, factors, rng), spare)

        return in_chunks(chunk, self._scenarios, self._chunk, self._seed)
