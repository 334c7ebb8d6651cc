"""One step's effect. Its slow results are sums over deals, so only the deals that the step touches are valued."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from riskblatt.book.bank import Bank, State
from riskblatt.book.deal_list import DealList
from riskblatt.book.liquidity import DailyPositions
from riskblatt.book.value import Shocks
from riskblatt.errors import InputError
from riskblatt.models.arrays import Floats, Ints
from riskblatt.report.bridge.both_lists import BothLists, differs
from riskblatt.report.bridge.steps import CURVE, TIME, Step

#: The results of a Bank that another curve leaves as they are.
_WITHOUT_CURVE = (
    *("deals", "exposures", "borrowers", "credit_simulation", "irb_assets"),
    *("daily_positions", "repricing", "currency_risks"),
)


class Part(Bank):
    """Some rows of a state, as a bank of their own."""

    def __init__(self, state: State, rows: Ints) -> None:
        super().__init__(state._replace(rows=state.rows.where(rows), cash=0.0))

    @cached_property
    def deals(self) -> DealList:
        return DealList(self.state.rows, None, is_part=True)


class Change:
    """`before` and `after` are whole banks. `removed` and `added` have the changed `rows`, as they were and are."""

    def __init__(self, lists: BothLists, before: Bank, step: Step) -> None:
        self.lists = lists
        self.step = step.name
        self.before, self.after = before, Bank(step.state)
        self.rows: Ints = np.flatnonzero(step.rows)
        #: What each of those rows pays the bank in this step.
        self.cash = step.cash[self.rows]
        self.removed: Bank = before
        self.added: Bank = self.after
        if step.name == CURVE:
            for name in _WITHOUT_CURVE:
                with suppress(InputError):
                    setattr(self.after, name, getattr(before, name))
        elif step.name != TIME:
            self.removed, self.added = Part(before.state, self.rows), Part(step.state, self.rows)
            self._update_sums()
        with suppress(InputError):
            self._keep_groups()

    def _keep_groups(self) -> None:
        """Most steps leave it as it is who belongs together."""
        before, after = self.before.deals, self.after.deals
        is_same = np.array_equal(before.bears_credit_risk, after.bears_credit_risk)
        if is_same and not differs(before.rows, after.rows, ("borrower", "group")).any():
            after.connected_clients = before.connected_clients

    def _update_sums(self) -> None:
        """A result that fails here is calculated for the whole bank when it is asked for."""
        updates: dict[str, Callable[[Any, Any, Any], object]] = {
            "shocks": _updated_shocks,
            "shocks_if_repriced": _updated_shocks,
            "daily_positions": _updated_positions,
            "irb_assets": self._updated_rows,
            "repricing": self._updated_rows,
        }
        for name, updated in updates.items():
            with suppress(InputError):
                results = (getattr(bank, name) for bank in (self.before, self.removed, self.added))
                setattr(self.after, name, updated(*results))

    def _updated_rows(self, before: Floats, removed: Floats, added: Floats) -> Floats:
        after = before.copy()
        after[self.rows] = added
        return after


def _updated_shocks(before: Shocks, removed: Shocks, added: Shocks) -> Shocks:
    return Shocks(before.values + (added.values - removed.values))


def _updated_positions(before: DailyPositions, removed: DailyPositions, added: DailyPositions) -> DailyPositions:
    return before.plus(added.plus(removed, -1))
