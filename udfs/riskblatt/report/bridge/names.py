"""The deals or borrowers behind a step, each with the amount by which it moved a figure.

For a figure that is a sum, that is the change in its contribution. For any other, it is the figure after the step less
the figure with this one deal's or borrower's change undone.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from riskblatt.book.bank import Bank
from riskblatt.book.borrowers import counted_exposure, one_default_of
from riskblatt.book.exposures import Exposures
from riskblatt.book.figures import Figure
from riskblatt.book.liquidity import DailyPositions, funding_cost_of, shortest_survival, survival_of
from riskblatt.book.value import Shocks
from riskblatt.models.arrays import Flags, Floats, Ints
from riskblatt.report.bridge.both_lists import BothLists
from riskblatt.report.bridge.change import Change, Part
from riskblatt.report.bridge.steps import CURVE

NAMED = 3
#: A bank that is never short counts with ten years, so that its steps are numbers.
MOST_DAYS = 3650
#: Of the step. A smaller amount stays in the rest.
_WORTH_NAMING = 0.005
_GAP = "Liquiditätslücke"
_SHOCKS: dict[str, Callable[[Bank], Shocks]] = {
    "Schockverlust": lambda bank: bank.shocks,
    "Schockverlust_variabel": lambda bank: bank.shocks_if_repriced,
}


class Named(NamedTuple):
    name: str
    amount: float


def largest_first(candidates: Iterable[Named], step_amount: float) -> list[Named]:
    """The few that move the figure most in the step's direction."""
    in_its_direction = (each for each in candidates if each.amount / step_amount > _WORTH_NAMING)
    return sorted(in_its_direction, key=lambda each: -abs(each.amount))[:NAMED]


def leading(owners: Ints, amounts: Floats, direction: float, count: int) -> list[tuple[int, float]]:
    """The owners whose sums go furthest in that direction: for each, the index of its first amount, and its sum."""
    _, first, owner = np.unique(owners, return_index=True, return_inverse=True)
    sums = np.bincount(owner, np.nan_to_num(amounts))
    best = np.argsort(-sums * direction, kind="stable")[:count]
    return [(int(first[each]), float(sums[each])) for each in best if sums[each] * direction > 0]


class _Loans(NamedTuple):
    """By row, what the figures on the largest borrowers rest on."""

    group: Ints
    counted: Floats
    loss: Floats
    expected_loss: Floats

    @classmethod
    def of(cls, bank: Bank, lists: BothLists) -> "_Loans":
        exposures = Exposures(bank.deals, drawn=None)
        return cls(lists.groups_in(bank), counted_exposure(exposures), exposures.loss, exposures.expected_loss)

    def largest_groups(self, count: int) -> Ints:
        by_size = (np.argsort(-np.bincount(self.group, amounts))[:count] for amounts in (self.counted, self.loss))
        return np.concatenate(list(by_size))

    def where(self, rows: Flags) -> "_Loans":
        return _Loans._make(column[rows] for column in self)

    def figures(self, top_n: int) -> dict[str, float]:
        group = np.unique(self.group, return_inverse=True)[1]
        counted, loss, expected = (np.bincount(group, amounts).astype(float) for amounts in self[1:])
        one = one_default_of(loss, np.divide(expected, loss, out=np.zeros(len(loss)), where=loss > 0), top_n)
        return {"Größtes_Engagement": counted.max(), "Ausfallchance": one.probability, "Großer_Ausfall": one.loss}


class Names:
    """For one step, and every figure but the simulated one, for which `credit_steps` finds them."""

    def __init__(self, change: Change) -> None:
        self._change, self._lists = change, change.lists
        self._positions_without: dict[int, DailyPositions] = {}

    def behind(self, figure: Figure, amount: float) -> list[Named]:
        """`amount` is the step's."""
        if figure.key in _SHOCKS and self._has_another_shock(figure):
            candidates = self._for_another_shock(figure, amount)
        elif figure.contributions:
            candidates = self._by_contribution(figure, figure.contributions, amount)
        elif self._change.step == CURVE:
            # A new curve changes what funding costs, and no deal.
            candidates = []
        elif figure.key == "Überlebenshorizont":
            candidates = self._for_survival(amount)
        elif figure.key == "Liquiditätskosten":
            candidates = self._for_funding_cost(amount)
        else:
            candidates = [Named(name, amounts[figure.key]) for name, amounts in self._among_largest_borrowers]
        return largest_first(candidates, amount)

    def _by_contribution(
        self, figure: Figure, contributions: Callable[[Bank, Bank], Floats], amount: float
    ) -> list[Named]:
        change, lists = self._change, self._lists
        # A figure that has fallen to 0 has no worst scenario any more.
        whole = change.after if figure.value(change.after) else change.before
        amounts = contributions(whole, change.added) - contributions(whole, change.removed)
        if figure.key == _GAP:
            amounts = amounts - change.cash
        owners = lists.borrower[change.rows] if figure.is_by_borrower else change.rows
        return [
            Named(lists.title(change.rows[index], figure.is_by_borrower), total)
            for index, total in leading(owners, amounts, amount, NAMED)
        ]

    def _has_another_shock(self, figure: Figure) -> bool:
        shocks = _SHOCKS[figure.key]
        return shocks(self._change.before).worst != shocks(self._change.after).worst

    def _for_another_shock(self, figure: Figure, amount: float) -> list[Named]:
        """Then the figure is no sum. The deals are ranked by their contributions under each of the two shocks."""
        assert figure.contributions is not None
        change, shocks, found = self._change, _SHOCKS[figure.key], {}
        after = shocks(change.after)
        for whole in (change.after, change.before):
            ranks = figure.contributions(whole, change.added) - figure.contributions(whole, change.removed)
            for index, _ in leading(change.rows, ranks, amount, NAMED):
                was, now = (shocks(Part(bank.state, change.rows[[index]])) for bank in (change.before, change.after))
                found[index] = after.worst_loss - Shocks(after.values + was.values - now.values).worst_loss
        return [Named(self._lists.title(change.rows[index], by_borrower=False), each) for index, each in found.items()]

    @cached_property
    def _among_largest_borrowers(self) -> list[tuple[str, dict[str, float]]]:
        """Each changed group that is among the largest, before or after, with its amounts by key."""
        change, lists, top_n = self._change, self._lists, self._change.after.settings.top_n
        before, after = _Loans.of(change.before, lists), _Loans.of(change.after, lists)
        # A few more, since one moves up if another is undone.
        groups = np.concatenate([each.largest_groups(top_n + NAMED) for each in (before, after)])
        matters = np.isin(before.group, groups) | np.isin(after.group, groups)
        before, after, rows = before.where(matters), after.where(matters), np.flatnonzero(matters)
        has_changed = np.any([one != other for one, other in zip(before, after, strict=True)], axis=0)
        # A loan that has left is undone with the group that it was in.
        group = np.where((after.counted > 0) | (after.loss > 0), after.group, before.group)
        figures, found = after.figures(top_n), []
        for each in np.unique(group[has_changed]):
            is_own = group == each
            undone = _Loans._make(np.where(is_own, *both) for both in zip(before, after, strict=True)).figures(top_n)
            title = lists.group_title(rows[is_own & has_changed])
            found.append((title, {key: figures[key] - undone[key] for key in figures}))
        return found

    def _undoing(self, ranks: Floats, amount: float, value: Callable[[DailyPositions], float | None]) -> list[Named]:
        """For the deals that `ranks` puts first in the step's direction."""
        change, found = self._change, []
        after = value(change.after.with_cash)
        for index, _ in leading(change.rows, ranks, amount, NAMED):
            if index not in self._positions_without:
                was, now = (Part(bank.state, change.rows[[index]]) for bank in (change.before, change.after))
                undone = change.after.with_cash.plus(was.daily_positions.plus(now.daily_positions, -1))
                self._positions_without[index] = undone.with_cash(-change.cash[index])
            without = value(self._positions_without[index])
            if after is not None and without is not None:
                found.append(Named(self._lists.title(change.rows[index], by_borrower=False), after - without))
        return found

    def _for_survival(self, amount: float) -> list[Named]:
        """Ranked by what they bring up to the earlier of the two days on which the bank is short."""
        change = self._change
        first = shortest_survival([*change.before.survival, *change.after.survival])
        assert first is not None and first.days is not None
        added, removed = (
            bank.liquidity.position_by_deal(first.scenario.stress, first.days)
            for bank in (change.added, change.removed)
        )

        def days(positions: DailyPositions) -> float:
            shortest = shortest_survival(survival_of(positions, change.after.today, None))
            return min(shortest.days, MOST_DAYS) if shortest and shortest.days is not None else MOST_DAYS

        return self._undoing(added - removed + change.cash, amount, days)

    def _for_funding_cost(self, amount: float) -> list[Named]:
        """Ranked by their payments, each times the number of later days with a deficit."""
        change, after = self._change, self._change.after
        costlier = after if amount > 0 else change.before
        deficit_days = np.flatnonzero(np.cumsum(costlier.with_cash.net) < 0)
        days = np.arange(deficit_days.max(initial=0) + 1)
        weight = (len(deficit_days) - np.searchsorted(deficit_days, days)).astype(float)
        added, removed = (bank.liquidity.flows_by_deal(weight) for bank in (change.added, change.removed))

        def cost(positions: DailyPositions) -> float | None:
            return funding_cost_of(positions.net, after.today, after.funding_rate, after.settings.funding_spread)

        return self._undoing(removed - added - weight[0] * change.cash, amount, cost)
