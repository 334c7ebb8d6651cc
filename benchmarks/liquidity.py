"""The balancing method and the simulation of the ladder."""

from datetime import date
from functools import partial

import numpy as np
from scipy.optimize import brentq

from benchmarks.measure import Case, Contest
from riskblatt import functions as f
from workbooks.builders.pohl.ladder import BANK

_RATE = 0.04
_SPREADS = np.linspace(0.002, 0.011, 10).tolist()


def _deals(flows: list[float]) -> list[float]:
    """The bullet deals that close these flows, from the last year back. A positive deal is borrowing."""
    deals, coupons = [0.0] * len(flows), 0.0
    for year in reversed(range(len(flows))):
        left = flows[year] - coupons
        rate = _RATE + _SPREADS[year] if left > 0 else _RATE
        deals[year] = left / (1 + rate)
        coupons += deals[year] * rate
    return deals


def _cost_by_root_finder(gaps: list[float]) -> float:
    reserves = [0.0]
    for gap in reversed(gaps):
        reserves.insert(0, max(reserves[0] - gap, 0))
    if reserves[0] == 0:
        return 0.0

    def closing(left: float, years: int) -> list[float]:
        return _deals([*gaps[: years - 1], gaps[years - 1] - left])

    years = next(years for years in range(1, len(gaps) + 1) if sum(closing(reserves[years], years)) >= 0)
    left = brentq(lambda left: sum(closing(left, years)), reserves[years], 2 * sum(map(abs, gaps)), xtol=1e-13)
    return sum(
        max(deal, 0) * _SPREADS[year] * (1 - (1 + _RATE) ** -(year + 1)) / _RATE
        for year, deal in enumerate(closing(left, years))
    )


def balancing(count: int) -> Contest:
    """Ladders that fall short early and recover after five to ten years. The baseline knows only one dip."""
    expected = np.array([-500, -400, -300, -150, 100, 400, 500, 600, 700, 1500])
    gaps = expected + np.random.default_rng(1).uniform(-150, 150, (count, 10))
    return Contest(
        partial(f.LIQ_BALANCE, gaps, _RATE, _SPREADS), lambda: [_cost_by_root_finder(row) for row in gaps.tolist()]
    )


def simulation(scenarios: int) -> Contest:
    """The template's made-up bank in the 29 bands of Abb. 1."""
    _, *columns = map(list, zip(*BANK, strict=True))
    arguments = (*columns[:5], date(2026, 12, 31), *columns[5:])
    return Contest(partial(f.LIQ_SIM_LADDER_TABLE, *arguments, scenarios=scenarios))


CASES = [
    Case("LIQ_BALANCE, {:,} ten-year ladders", balancing, 100_000, "brentq per ladder", 1 / 50, 100_000),
    Case("LIQ_SIM_LADDER_TABLE, 29 bands, {:,} scenarios", simulation, 100_000, grows_from=100_000, most_bytes=2**30),
]
