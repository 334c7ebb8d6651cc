"""The unexpected loss after each step of the bridge, and the borrowers behind it, from one set of scenarios.

The two reports each have a simulation of their own. What their noise leaves over is shared among the steps by size, so
a step that leaves the credit risk alone is exactly 0.
"""

from typing import NamedTuple

import numpy as np

from riskblatt.book.bank import Bank
from riskblatt.book.credit import by_obligor
from riskblatt.models.arrays import Flags, Floats, Ints, label_key
from riskblatt.models.correlations import factor_loadings
from riskblatt.models.credit import side_by_side
from riskblatt.models.credit.portfolio import Portfolio
from riskblatt.report.bridge.both_lists import BothLists
from riskblatt.report.bridge.names import NAMED, Named, leading

_MOST_NOISE = 2


class _Loans(NamedTuple):
    """By row of both lists. A sector and a group have the same number in every state."""

    loss: Floats
    pd: Floats
    correlation: Floats
    sector: Ints
    group: Ints

    def differs_from(self, other: "_Loans") -> Flags:
        is_other = np.any([own != theirs for own, theirs in zip(self[1:], other[1:], strict=True)], axis=0)
        return np.asarray(~np.isclose(self.loss, other.loss, rtol=1e-11, atol=0) | (is_other & (self.loss > 0)))

    def taking(self, other: "_Loans", rows: Flags) -> "_Loans":
        return _Loans._make(np.where(rows, theirs, own) for own, theirs in zip(self, other, strict=True))

    def portfolio(self) -> Portfolio:
        """Still without its loadings."""
        at_risk = self.loss > 0
        loans = Portfolio(self.loss, self.pd, self.correlation, self.sector, np.eye(1)).where(at_risk)
        return by_obligor(loans, np.unique(self.group[at_risk], return_inverse=True)[1])[0]


class CreditStep(NamedTuple):
    amount: float
    candidates: list[Named]


class CreditSteps:
    """Collects the states as the steps go by, and then simulates them all at once."""

    def __init__(self, start: Bank, lists: BothLists) -> None:
        self._lists, self._model = lists, start.credit_simulation.model
        self._sectors: dict[str, int] = {}
        self._loans = self._loans_of(start)
        self._portfolios = [self._loans.portfolio()]
        #: For each step that changes the loans: the place of its portfolio, and of each one with a borrower undone.
        self._places: dict[str, tuple[int, dict[str, int]]] = {}

    def _loans_of(self, bank: Bank) -> _Loans:
        simulation, known = bank.credit_simulation, self._sectors
        # Sectors that move as one are one, so that another name for a sector draws no other scenarios.
        names = [
            label_key(name) if bank.settings.sector_correlation < 1 else "alle" for name in simulation.sector_names
        ]
        numbers = np.array([known.setdefault(name, len(known)) for name in names])
        loans = simulation.loans
        return _Loans(loans.loss, loans.pd, loans.correlation, numbers[loans.sector], self._lists.groups_in(bank))

    def _placed(self, loans: _Loans) -> int:
        self._portfolios.append(loans.portfolio())
        return len(self._portfolios) - 1

    def add(self, step: str, after: Bank) -> None:
        before, loans, borrower = self._loans, self._loans_of(after), self._lists.borrower
        self._loans = loans
        changed = np.flatnonzero(loans.differs_from(before))
        if not len(changed):
            return
        # A loss counts roughly with its standard deviation. Which way the step goes is not sure until it is simulated.
        rough = (loans.loss * np.sqrt(loans.pd) - before.loss * np.sqrt(before.pd))[changed]
        direction = 1 if rough.sum() >= 0 else -1
        ranked = (
            *leading(borrower[changed], rough, direction, NAMED),
            *leading(borrower[changed], rough, -direction, 1),
        )
        rows = [changed[index] for index, _ in ranked] or changed[np.argsort(-loans.loss[changed])[:NAMED]]
        undone = {
            self._lists.title(row, by_borrower=True): self._placed(loans.taking(before, borrower == borrower[row]))
            for row in rows
        }
        self._places[step] = self._placed(loans), undone

    def steps(self, total: float | None) -> dict[str, CreditStep]:
        """With a `total`, the amounts add up to it."""
        if not self._places:
            return {}
        model = self._model
        loadings = factor_loadings(model.sector_correlation.between(list(self._sectors), ""), "sector_correlation")
        states = side_by_side.aligned([each._replace(loadings=loadings) for each in self._portfolios])
        levels = side_by_side.unexpected_losses(states, model.confidence, model.scenarios, model.seed)
        simulated = amounts = np.diff([levels[0], *(levels[place] for place, _ in self._places.values())])
        if total is not None:
            sizes = np.abs(simulated) if simulated.any() else np.ones(len(simulated))
            amounts = simulated + (total - simulated.sum()) * sizes / sizes.sum()
        found = {}
        for (step, (place, undone)), own, amount in zip(self._places.items(), simulated, amounts.tolist(), strict=True):
            # The names share their step's noise. A step that is mostly noise has none.
            factor = float(amount / own) if own else 0.0
            names = [Named(name, factor * (levels[place] - levels[other])) for name, other in undone.items()]
            found[step] = CreditStep(amount, names if 1 / _MOST_NOISE < factor < _MOST_NOISE else [])
        return found
