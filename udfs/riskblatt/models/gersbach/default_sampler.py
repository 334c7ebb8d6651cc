"""Exact draws of defaults, with work in proportion to the defaults rather than the obligors.

Given its sector's factor x, obligor i defaults with probability p_i = Φ(a_i − b_i·x). Obligors with a similar a and b
form a group, whose highest p bounds them all. Candidates are drawn at that bound, and each is kept with probability
p_i / bound. No PD or exposure is rounded, so the grouping affects only the speed.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from riskblatt.models.arrays import Flags, Floats, Ints

# Above this bound, one draw per obligor is cheaper than skipping from candidate to candidate.
_DENSE_ABOVE = 0.12
_DENSE_BLOCK = 100_000


class Sparse(NamedTuple):
    """Defaults as pairs: `counts` consecutive entries of `obligor` belong to each scenario, if `kept`."""

    counts: Ints
    obligor: Ints
    kept: Flags


class Dense(NamedTuple):
    """Defaults as a matrix of some scenarios by one group's obligors."""

    scenarios: Ints
    obligors: slice
    defaulted: Flags


class DefaultSampler:
    """For PDs strictly between 0 and 1. Results index the obligors in the order of `order`."""

    def __init__(self, loss: Floats, pd: Floats, correlation: Floats, sector: Ints) -> None:
        a, b = ndtri(pd) / np.sqrt(1 - correlation), np.sqrt(correlation / (1 - correlation))
        keys = _group_keys(a, b, sector, pd.sum())
        # Sorting by every attribute makes the result independent of the order of the rows.
        self.order = np.lexsort((loss, b, a, keys))
        self._a, self._b = a[self.order], b[self.order]
        _, self._start, self._size = np.unique(keys[self.order], return_index=True, return_counts=True)
        self._sector = sector[self.order][self._start]
        self._a_low, self._b_low = (np.minimum.reduceat(each, self._start) for each in (self._a, self._b))
        self._a_high, self._b_high = (np.maximum.reduceat(each, self._start) for each in (self._a, self._b))
        self.work_per_scenario = float(np.minimum(pd, 2 * _DENSE_ABOVE).sum() + 2 * len(self._start))

    def draw(self, factors: Floats, rng: np.random.Generator) -> Iterator[Sparse | Dense]:
        """The defaults of the scenarios whose sector factors are the rows of `factors`."""
        x = factors[:, self._sector]
        shifts = self._b_low * x, self._b_high * x
        high, low = ndtr(self._a_high - np.minimum(*shifts)), ndtr(self._a_low - np.maximum(*shifts))
        dense = high > _DENSE_ABOVE
        # A group that is dense in only a few cells is not worth a pass of its own, unless its bound nears 1.
        dense &= (dense.sum(axis=0) * self._size > 2_000) | (high > 0.9)
        yield self._sparse(x, low, np.where(dense, 0.0, high), rng)
        for group in np.flatnonzero(dense.any(axis=0)).tolist():
            rows, step = np.flatnonzero(dense[:, group]), max(1, _DENSE_BLOCK // self._size[group])
            for block in (rows[start : start + step] for start in range(0, len(rows), step)):
                yield self._dense(group, block, x[block, group], low[block, group], high[block, group], rng)

    def _sparse(self, x: Floats, low: Floats, high: Floats, rng: np.random.Generator) -> Sparse:
        # Each obligor gets a stretch of length −ln(1 − bound) on one line. A unit Poisson process hits that stretch
        # at least once with probability `bound`, independently of all others.
        stretch = -np.log1p(-high).ravel()
        ends = np.cumsum((stretch.reshape(high.shape) * self._size).ravel())
        points = _poisson_points(ends[-1], rng)
        before = np.searchsorted(points, ends)
        cell = np.repeat(np.arange(len(ends)), np.diff(before, prepend=0))
        last = np.tile(self._start + self._size - 1, len(x))
        from_end = ((ends[cell] - points) / stretch[cell]).astype(np.intp)
        obligor = np.maximum(last[cell] - from_end, np.tile(self._start, len(x))[cell])

        chance = rng.random(len(points))
        kept = chance < (low / np.maximum(high, 1e-300)).ravel()[cell]
        unsure = np.flatnonzero(~kept)
        which, where = obligor[unsure], cell[unsure]
        kept[unsure] = chance[unsure] * high.ravel()[where] < ndtr(self._a[which] - self._b[which] * x.ravel()[where])
        kept[1:] &= (obligor[1:] != obligor[:-1]) | (cell[1:] != cell[:-1])
        return Sparse(np.diff(before.reshape(high.shape)[:, -1], prepend=0), obligor, kept)

    def _dense(
        self, group: int, scenarios: Ints, x: Floats, low: Floats, high: Floats, rng: np.random.Generator
    ) -> Dense:
        start, size = int(self._start[group]), int(self._size[group])
        chance = rng.random((len(scenarios), size))
        defaulted = chance < low[:, None]
        unsure = np.flatnonzero((chance < high[:, None]) ^ defaulted)
        row, column = np.divmod(unsure, size)
        defaulted.ravel()[unsure] = chance.ravel()[unsure] < ndtr(
            self._a[start + column] - self._b[start + column] * x[row]
        )
        return Dense(scenarios, slice(start, start + size), defaulted)


def _group_keys(a: Floats, b: Floats, sector: Ints, defaults: float) -> Ints:
    """Narrow groups waste few candidates but each costs time in every scenario. Take the width that costs least."""

    def keys_at(width: float) -> Ints:
        a_bin, b_bin = (((each - each.min()) / width).astype(np.int64) for each in (a, b))
        return (sector * (a_bin.max() + 1) + a_bin) * (b_bin.max() + 1) + b_bin

    varies = float(np.ptp(a) > 0) + float(np.ptp(b) > 0)
    widths = 0.04 * 2.0 ** np.arange(6)
    # A group costs about as much as two candidates, and waste grows by about the factor e^(1.5·width).
    costs = [2 * len(np.unique(keys_at(w))) + defaults * np.exp(1.5 * varies * w) for w in widths]
    return keys_at(widths[np.argmin(costs)])


def _poisson_points(length: float, rng: np.random.Generator) -> Floats:
    """The points of a unit Poisson process below `length`, ascending."""
    batch = int(length + 4 * np.sqrt(length)) + 16
    points = np.cumsum(rng.standard_exponential(batch))
    while points[-1] < length:
        points = np.concatenate([points, points[-1] + np.cumsum(rng.standard_exponential(batch))])
    return points[: np.searchsorted(points, length)]
