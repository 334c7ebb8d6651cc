"""A whole book at market value."""

from functools import partial

import numpy as np

from benchmarks.measure import Case, Contest
from riskblatt import functions as f

_YEARS = 30
_PAR_RATES = np.linspace(0.02, 0.035, _YEARS).tolist()


def _value(flows: list[float], spread: float) -> float:
    value = annuity = 0.0
    for flow, par_rate in zip(flows, _PAR_RATES, strict=False):
        rate = par_rate + spread
        factor = (1 - rate * annuity) / (1 + rate)
        annuity += factor
        value += flow * factor
    return value


def book(count: int) -> Contest:
    rng = np.random.default_rng(1)
    terms, spreads = rng.integers(1, _YEARS + 1, count), rng.uniform(0, 0.03, count)
    years = np.arange(1, _YEARS + 1)
    flows = 5.0 * (years <= terms[:, None]) + 100.0 * (years == terms[:, None])

    def loop() -> list[float]:
        deals = zip(flows.tolist(), terms.tolist(), spreads.tolist(), strict=True)
        return [_value(row[:term], spread) for row, term, spread in deals]

    return Contest(partial(f.MTM_PV, flows, [_PAR_RATES], spreads), loop)


CASES = [Case("MTM_PV, {:,} deals of up to 30 years", book, 100_000, "a Python loop", 1 / 20, 100_000, 2**30)]
