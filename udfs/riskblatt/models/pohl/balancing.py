"""The present-value method (section III) and the balancing method (section IV).

Gaps have a period per row and a scenario per column. Rates are par rates with a term per row, and either one column
or one per scenario.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from riskblatt.errors import InputError
from riskblatt.models.arrays import Floats, Ints, limit_work, require
from riskblatt.models.curves import NO_DISCOUNT_FACTOR, bootstrap, closing_deals

MAX_WORK = 5e9
_CHUNK_CELLS = 200_000
_MAX_STEPS = 100


@dataclass(frozen=True)
class Market:
    """Investing earns `rate`; borrowing pays `rate` plus `spreads`."""

    rate: Floats
    spreads: Floats
    per_year: int = 1
    arguments: tuple[str, str] = ("rate", "spreads")

    def __post_init__(self) -> None:
        for name, curve in zip(self.arguments, (self.rate, self.borrowing), strict=True):
            require((bootstrap(curve, self.per_year)[0] > 0).all(), name, NO_DISCOUNT_FACTOR)

    @property
    def borrowing(self) -> Floats:
        return self.rate + self.spreads

    def deal_rates(self, deals: Floats) -> Floats:
        return np.where(deals > 0, self.borrowing, self.rate)


def close_all(gaps: Floats, market: Market) -> Floats:
    """The deals that close every gap (Abb. 10). Their sum is the present value of the ladder."""
    return closing_deals(gaps, market.rate, market.borrowing, market.per_year)


class Balancing(NamedTuple):
    """Per scenario. `shortfall` is 0 unless the ladder never recovers; then it is the deficit at the end."""

    cost: Floats
    deals: Floats
    shortfall: Floats


def balance(gaps: Floats, market: Market, opening: Floats) -> Balancing:
    """Close the gaps up to the first band from which the balance, after the deals' interest, stays non-negative.

    The deals sum to minus the opening balance. The cost is the risk-free present value of the spreads paid. As in
    Abb. 14, what is left after the last deal earns no interest.

    >>> market = Market(np.full((3, 1), 0.04), np.array([[0.0], [0.005], [0.006]]))
    >>> balance(np.array([[-20.0], [20.0], [20.0]]), market, np.array([-10.0])).deals.round(2).ravel()
    array([-20.56,  18.61,  11.95])
    """
    periods, count = gaps.shape
    limit_work(count * periods**2, MAX_WORK, "gaps", "ladders times periods squared")
    deals, shortfall = np.empty(gaps.shape), np.empty(count)
    borrowing, size = market.borrowing, max(1, _CHUNK_CELLS // periods)
    for start in range(0, count, size):
        part = slice(start, start + size)
        rates = borrowing if borrowing.shape[1] == 1 else borrowing[:, part]
        solver = _Solver(np.ascontiguousarray(gaps[:, part]), opening[part], market.rate, rates, market.per_year)
        deals[:, part], shortfall[part] = solver.solve()
    annuities = bootstrap(market.rate, market.per_year)[1]
    cost = (np.maximum(deals, 0) * (market.spreads * annuities)).sum(axis=0)
    return Balancing(cost, deals, shortfall)


class _Solver:
    def __init__(self, gaps: Floats, opening: Floats, investing: Floats, borrowing: Floats, per_year: int) -> None:
        self.gaps, self.opening, self.investing, self.borrowing = gaps, opening, investing, borrowing
        self.per_year = per_year
        self.scale = np.abs(gaps).sum(axis=0) + np.abs(opening)
        # A balance such as 0.3 − 0.1 − 0.2 is zero, not a shortfall.
        self.noise = 1e-14 * self.scale
        # reserve[k]: what must be left after k bands so that no later cumulative balance is negative.
        self.reserve = np.zeros((len(gaps) + 1, gaps.shape[1]))
        for band in reversed(range(len(gaps))):
            self.reserve[band] = np.maximum(self.reserve[band + 1] - gaps[band], 0)

    def solve(self) -> tuple[Floats, Floats]:
        bands = self._bands_to_close()
        deals, shortfall = np.zeros(self.gaps.shape), np.zeros(len(bands))
        for count in np.unique(bands[bands > 0]).tolist():
            which = np.flatnonzero(bands == count)
            closed = min(count, len(self.gaps))
            deals[:closed, which], left = self._balanced_deals(closed, which)
            if count > closed:
                shortfall[which] = -left
        return deals, shortfall

    def _borrowing(self, which: Ints) -> Floats:
        return self.borrowing if self.borrowing.shape[1] == 1 else self.borrowing[:, which]

    def _bands_to_close(self) -> Ints:
        """The fewest bands whose closing leaves the reserve; one more than there are if none does."""
        periods = len(self.gaps)
        bands = np.where(self.opening - self.reserve[0] >= -self.noise, 0, periods + 1)
        first = 1
        while first <= periods and len(which := np.flatnonzero(bands > periods)):
            # With few scenarios left, many band counts are tried in one pass.
            counts = np.arange(first, min(first + max(1, 4096 // len(which)), periods + 1))
            last = int(counts[-1])
            flows = self.gaps[:last, None, which] * (np.arange(last)[:, None] < counts)[:, :, None]
            flows[counts - 1, np.arange(len(counts))] -= self.reserve[counts][:, which]
            cash = closing_deals(flows, self.investing, self._borrowing(which), self.per_year).sum(axis=0)
            enough = cash + self.opening[which] >= -self.noise[which]
            bands[which] = np.where(enough.any(axis=0), counts[enough.argmax(axis=0)], periods + 1)
            first = last + 1
        return bands

    def _balanced_deals(self, bands: int, which: Ints) -> tuple[Floats, Floats]:
        """The deals, and what is left in the last closed band, such that today's balance is zero.

        Today's balance is piecewise linear in what is left, so Newton's method is exact once every deal has its sign.
        """
        flows, opening, borrowing = self.gaps[:bands, which], self.opening[which], self._borrowing(which)
        for _ in range(_MAX_STEPS):
            deals = closing_deals(flows, self.investing, borrowing, self.per_year)
            cash = deals.sum(axis=0) + opening
            unsettled = np.abs(cash) > 4e-16 * bands * (np.abs(deals).sum(axis=0) + self.scale[which])
            if not unsettled.any():
                return deals, self.gaps[bands - 1, which] - flows[-1]
            rates = np.where(deals > 0, borrowing[:bands], self.investing[:bands])
            flows[-1] -= np.where(unsettled, cash / bootstrap(rates, self.per_year)[0][-1], 0)
        raise InputError("no set of deals balances the ladder at these rates. Check the spreads for a typo.", "spreads")
