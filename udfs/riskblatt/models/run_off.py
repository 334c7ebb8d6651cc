"""The one model of positions without a schedule: demand positions run off, and credit lines are drawn."""

from typing import NamedTuple

import numpy as np

from riskblatt.models.arrays import Days, Floats, Ints
from riskblatt.models.dates import DAY, add_months, months_until

#: What is left of a demand position without a maturity flows in the eleventh year, as in Pohl's footnote 30.
DEMAND_MONTHS = 132


class RunOff(NamedTuple):
    """A position of 1 whose balance moves every day. Interest is settled in steps: daily in the first month and
    monthly after it. `months` is the time at each day of `grid`."""

    is_line: bool
    grid: Days
    months: Floats
    #: The places in `grid` at which a step ends, after its first place.
    steps: Ints

    @classmethod
    def between(cls, start: np.datetime64, end: np.datetime64, is_line: bool) -> "RunOff":
        month_ends = add_months(start, np.arange(max(int(months_until(start, np.asarray(end))), 1) + 1))
        between = np.concatenate([np.arange(start + DAY, month_ends[1]), month_ends[1:]])
        grid = np.concatenate([[start], between[between < end], [end]])
        months = np.interp(grid.astype(float), month_ends.astype(float), np.arange(len(month_ends)))
        return cls(is_line, grid, months, np.arange(len(grid)))

    def cut_at(self, days: Days) -> "RunOff":
        """The same position with its balance also read on these ascending days. No step's sum changes."""
        inside = days[(days > self.grid[0]) & (days < self.grid[-1])]
        if not len(inside):
            return self
        grid = np.union1d(self.grid, inside)
        months = np.interp(grid.astype(float), self.grid.astype(float), self.months)
        return self._replace(grid=grid, months=months, steps=np.searchsorted(grid, self.grid[self.steps]))

    def _balance(self, monthly_rate: Floats) -> Floats:
        untouched = (1 - monthly_rate[:, None]) ** self.months
        return 1 - untouched if self.is_line else untouched

    def ended_on(self, ends: Days, monthly_rate: Floats) -> tuple[Ints, Floats, Floats]:
        """For positions that end on days within it: how many of `payments` each makes before, and the principal and
        the interest at a rate of 1 on its last day. It takes one monthly rate."""
        balance, before = self._balance(monthly_rate)[0], np.maximum(np.searchsorted(self.grid, ends), 1) - 1
        settled = self.steps[np.searchsorted(self.steps, before, "right") - 1]
        months = np.interp(ends.astype(float), self.grid.astype(float), self.months) - self.months[settled]
        return before, balance[before], balance[settled] * months / 12

    def payments(self, monthly_rate: Floats) -> tuple[Floats, Floats, Floats]:
        """Drawings, repayments, and the interest at a rate of 1, with a row for each of the given monthly rates."""
        balance = self._balance(monthly_rate)
        moved = balance[:, :-1] - balance[:, 1:]
        interest = np.zeros(moved.shape)
        interest[:, self.steps[1:] - 1] = balance[:, self.steps[:-1]] * np.diff(self.months[self.steps]) / 12
        drawings, repayments = (moved, np.zeros(moved.shape)) if self.is_line else (np.zeros(moved.shape), moved)
        repayments[:, -1] += balance[:, -1]
        return drawings, repayments, interest
