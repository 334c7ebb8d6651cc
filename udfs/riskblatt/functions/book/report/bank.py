"""The report's tables for one state of a bank. Each is calculated when it is first asked for, and they share their
work."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from riskblatt.cells.lists import Records
from riskblatt.cells.pairs import Paired
from riskblatt.cells.results import Table
from riskblatt.errors import InputError
from riskblatt.functions import hoelscher
from riskblatt.functions.book import check
from riskblatt.functions.book.arguments import curve_of
from riskblatt.functions.book.borrowers import borrowers_table
from riskblatt.functions.book.capital import capital_table
from riskblatt.functions.book.credit import CreditBook, CreditModel, credit_book, credit_table
from riskblatt.functions.book.currencies import codes, is_converted
from riskblatt.functions.book.deal_list import DealList
from riskblatt.functions.book.exposures import Exposures
from riskblatt.functions.book.liquidity import gaps_of, ladder_table, survival_table
from riskblatt.functions.book.margin import positions_table
from riskblatt.functions.book.report.settings import Settings
from riskblatt.functions.book.value import bpv_table, value_table
from riskblatt.functions.pohl.closing import LIQ_BALANCE, NEVER_RECOVERS
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Floats
from riskblatt.models.book import value
from riskblatt.models.book.legs import Book
from riskblatt.models.book.liquidity import Liquidity
from riskblatt.models.correlations import Correlations
from riskblatt.models.credit.risk import PlainRisk, TailRisk
from riskblatt.models.dated_curve import DatedCurve
from riskblatt.models.regulation.shocks import ShockSizes
from riskblatt.models.terms import Product
from riskblatt.models.zeillinger import at_least_one

_SCENARIOS, _SEED = 100_000, 1
_QUARTERS, _FUNDING_YEARS = 4, 5


class NotInTheList(InputError):
    """A table for which the report lacks an input. That is no fault."""


class State(NamedTuple):
    deals: Records
    curve: Paired | None
    scale: Paired | None
    settings: Settings


def column(table: Table, index: int) -> Floats:
    return np.array([row[index] for row in table.rows], dtype=float)


def row_of(table: Table, label: str) -> list[Any] | None:
    return next((row for row in reversed(table.rows) if row[0] == label), None)


class Bank:
    def __init__(self, state: State) -> None:
        self.state, self.settings, self.today = state, state.settings, state.settings.valuation_date

    def _needs(self, *purposes: str) -> None:
        if missing := [name for purpose in purposes for name in check.missing_columns(self.state.deals, purpose)]:
            raise NotInTheList(Message("The list lacks the columns: {names}", names=", ".join(missing)))

    @cached_property
    def listed(self) -> DealList:
        return DealList(self.state.deals, self.state.scale)

    @cached_property
    def curve(self) -> DatedCurve:
        if self.state.curve is None:
            raise NotInTheList(Message("The sheet Kurve is empty."))
        return curve_of(self.state.curve, self.today)

    @cached_property
    def book(self) -> Book:
        self._needs(check.CONTRACTS)
        return self.listed.for_value(self.today, self.curve)

    @cached_property
    def liquidity(self) -> Liquidity:
        self._needs(check.CONTRACTS)
        return Liquidity(self.listed.for_liquidity(self.today))

    @cached_property
    def exposures(self) -> Exposures:
        self._needs(check.CREDIT_RISK)
        return Exposures(self.listed, self.settings.drawn)

    @cached_property
    def borrowers(self) -> Table:
        self._needs(check.BORROWERS)
        return borrowers_table(Exposures(self.listed, None), self.settings.tier1)

    @cached_property
    def one_default(self) -> tuple[float, float]:
        """Among the largest losses: the probability of at least one default, and the loss to expect then."""
        loss, pd = column(self.borrowers, 2), column(self.borrowers, 3)
        rows = at_least_one.largest(loss, pd, min(self.settings.top_n, len(loss)))
        probability = at_least_one.probability(pd[rows], 0.0)
        return probability, at_least_one.conditional_loss(loss[rows], pd[rows], 0.0) if probability else 0.0

    @cached_property
    def credit_book(self) -> CreditBook:
        between = Correlations(np.array(self.settings.sector_correlation))
        return credit_book(self.exposures, CreditModel(self.settings.confidence, None, between, _SCENARIOS, _SEED))

    @cached_property
    def _simulation(self) -> PlainRisk | TailRisk:
        return self.credit_book.simulated()

    @cached_property
    def unexpected_loss(self) -> float:
        """Without the sectors' parts in it, which take as long again."""
        var = self._simulation.value_at_risk(self.settings.confidence).value
        return float(var - self.exposures.loss @ self.exposures.pd)

    @cached_property
    def credit(self) -> Table:
        return credit_table(self.exposures, self.credit_book, self._simulation)

    @cached_property
    def capital(self) -> Table:
        self._needs(check.CAPITAL)
        return capital_table(self.exposures, self.today)

    @cached_property
    def values(self) -> Table:
        return value_table(self.listed, self.book, self.curve, by_product=True)

    @cached_property
    def flows(self) -> value.FlowsByDay:
        return value.FlowsByDay(self.book, self.curve)

    @cached_property
    def basis_points(self) -> Table:
        return bpv_table(self.flows.planned, self.curve)

    @cached_property
    def _shock_sizes(self) -> ShockSizes:
        return ShockSizes(self.settings.parallel_shock, self.settings.short_shock, self.settings.long_shock)

    @cached_property
    def shocked(self) -> Floats:
        """The base value and the six shocked ones."""
        return value.shocked_values(self.flows, self._shock_sizes)

    @cached_property
    def shocked_if_repriced(self) -> Floats:
        """Deposits that all reprice at once are worth their balance under every shock."""
        book = self.book
        deposits = book.run_offs.where(
            ~book.run_offs.is_line & (book.run_offs.balance < 0) & ~book.is_new[book.run_offs.owner]
        )
        own = value.shocked_run_offs(book, deposits, self.curve, self._shock_sizes)
        return np.asarray(self.shocked - own + deposits.balance.sum())

    @cached_property
    def ladder(self) -> Table:
        return ladder_table(self.liquidity, self.today)

    @cached_property
    def survival(self) -> Table:
        return survival_table(self.liquidity, self.today, self.settings.stresses, self.settings.horizon)

    @cached_property
    def funding_rate(self) -> float:
        """One rate for all of Pohl's deals: the curve's zero rate for five years."""
        day = min(365 * _FUNDING_YEARS, self.curve.last_day)
        return float(self.curve.factors[day] ** (-365 / day) - 1)

    @cached_property
    def funding_cost(self) -> float | None:
        """None for a ladder that never recovers."""
        gaps, rate = gaps_of(self.liquidity.planned.net, self.today, _QUARTERS), self.funding_rate
        try:
            return float(LIQ_BALANCE(gaps, rate, self.settings.funding_spread, 0.0, _QUARTERS))
        except InputError as error:
            if not error.cause.find(NEVER_RECOVERS):
                raise
            return None

    @cached_property
    def positions(self) -> Table:
        self._needs(check.CONTRACTS, check.CREDIT_RISK)
        book = self.book if self.state.curve else self.listed.for_value(self.today)
        return positions_table(book, Exposures(self.listed, 0.0))

    @cached_property
    def margin_steps(self) -> tuple[float, Floats]:
        """The rate change in its adverse direction, and the amounts of GR_BRIDGE_TABLE."""
        volume, side, rate, *losses, elasticity = map(list, list(zip(*self.positions.rows, strict=True))[1:])
        assets = sum(each for each, own in zip(volume, side, strict=True) if own == "Aktiva")
        shift = self.settings.rate_shift
        shift *= -1 if hoelscher.ZAER(volume, side, elasticity, shift) < 0 else 1
        table = hoelscher.GR_BRIDGE_TABLE(volume, side, rate, *losses, elasticity, 0.0, shift)
        return shift, table.iloc[:, 1].to_numpy(float) * assets

    @cached_property
    def currencies(self) -> Table:
        """KAER for each foreign currency, with its rate moving against the open position."""
        listed, rows = self.listed, self.listed.rows
        foreign = is_converted(rows) & listed.has_balance & ~(rows["start"] > self.today) & (listed.balance > 0)
        lines, code = [], codes(rows)
        for name in sorted(set(code[foreign])):
            own = foreign & (code == name)
            volume, is_asset = listed.balance[own], listed.is_asset[own]
            rate = np.nan_to_num(rows["rate"][own]) * ~listed.are(Product.HOLDING)[own]
            cost = hoelscher.KAER(volume, np.where(is_asset, "Aktiva", "Passiva"), rate, self.settings.fx_change, 1.0)
            assets, liabilities = volume[is_asset].sum(), volume[~is_asset].sum()
            lines.append([name, assets, liabilities, assets - liabilities, abs(cost)])
        return Table(("Währung", "Aktiva", "Passiva", "Offene Position", "KÄR"), lines)
