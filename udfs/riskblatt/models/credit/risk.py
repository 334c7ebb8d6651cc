"""A portfolio's simulated risk by either method. Calls on the same portfolio share one simulation."""

from collections.abc import Iterable, Sequence

import numpy as np

from riskblatt.models import sampling
from riskblatt.models.arrays import Floats
from riskblatt.models.cache import remembered
from riskblatt.models.credit.contributions import contributions
from riskblatt.models.credit.portfolio import LossSimulation, Portfolio
from riskblatt.models.credit.tail_plan import served
from riskblatt.models.credit.tail_sampling import TailSimulation
from riskblatt.models.sampling import Estimate, Method
from riskblatt.models.strata import Stratified


class PlainRisk:
    def __init__(self, portfolio: Portfolio, scenarios: int, seed: int) -> None:
        self._simulation = LossSimulation(portfolio, scenarios, seed)
        self._losses = self._simulation.losses()
        self._ordered = np.sort(self._losses)

    def mean(self) -> Estimate:
        return sampling.mean(self._ordered)

    def value_at_risk(self, confidence: float) -> Estimate:
        return sampling.quantile(self._ordered, confidence)

    def expected_shortfall(self, confidence: float) -> Estimate:
        return sampling.expected_shortfall(self._ordered, confidence)

    def contributions(self, confidence: float) -> Floats:
        return self._simulation.contributions(sampling.tail_weights(self._losses, confidence))


class TailRisk(Stratified):
    def __init__(self, portfolio: Portfolio, effort: int, seed: int, levels: Sequence[float]) -> None:
        self._inputs = (portfolio, effort, seed, tuple(levels))
        self._simulation = TailSimulation(portfolio, effort, seed, levels)
        super().__init__(self._simulation.losses(), *self._simulation.weighting)

    def contributions(self, confidence: float) -> Floats:
        return remembered(
            ("contributions", self._inputs, confidence),
            lambda: contributions(self._simulation, self._inputs[0], self, confidence),
        )


def simulated(
    portfolio: Portfolio, levels: Iterable[float], scenarios: int, seed: int, method: int = Method.TAIL
) -> PlainRisk | TailRisk:
    levels = sorted(served(levels))
    inputs = (portfolio, scenarios, seed)
    if method == Method.PLAIN:
        return remembered(("plain", *inputs), lambda: PlainRisk(*inputs))
    return remembered(("tail", *inputs, levels), lambda: TailRisk(*inputs, levels))
