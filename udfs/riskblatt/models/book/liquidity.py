"""A book's liquidity day by day (Pohl), as planned and under stress. Defaults are left out."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Floats, require
from riskblatt.models.book.deals import Book
from riskblatt.models.contracts import Payments, Product
from riskblatt.models.dates import days_after


class Stress(NamedTuple):
    """Points that are added: to the monthly run-off of deposits, the monthly drawing of granted lines, and haircuts."""

    run_off: float = 0.0
    drawing: float = 0.0
    haircut: float = 0.0


PLANNED = Stress()


class Daily(NamedTuple):
    """Sums by day after the valuation date. `inflows` has the payments that are positive."""

    principal: Floats
    interest: Floats
    inflows: Floats

    @classmethod
    def of(cls, payments: Iterable[Payments], days: int) -> "Daily":
        sums = cls(*np.zeros((3, days)))
        for paid in payments:
            parts = (paid.principal, paid.interest, np.maximum(paid.principal + paid.interest, 0))
            for total, part in zip(sums, parts, strict=True):
                np.add.at(total, paid.day, part)
        return sums

    @property
    def net(self) -> Floats:
        return self.principal + self.interest


class Liquidity:
    """`haircut` is NaN for a deal outside the reserve."""

    def __init__(self, book: Book, haircut: Floats) -> None:
        self._book, self._haircut = book, haircut
        self._in_reserve = ~np.isnan(haircut)
        is_held = (book.deals.balance >= 0) & book.has_balance & ~book.is_new
        problem = Message("only an asset that the bank holds today can be part of the reserve. Leave the cell empty.")
        require(is_held | ~self._in_reserve, "haircut", problem)

    @cached_property
    def _contracted(self) -> Daily:
        book = self._book
        return Daily.of(chain([book.payouts()], book.scheduled(~book.runs_off)), book.days)

    def _run_off(self, among: Flags, monthly_rate: Floats, balance: Floats) -> Iterator[Payments]:
        """Balances move every day. Deals that run off alike are summed first."""
        book = self._book
        for rows, run_off, rate in book.run_offs(among, monthly_rate):
            daily = run_off.cut_at(np.arange(run_off.grid[0], run_off.grid[-1]))
            drawings, repayments, interest = (part[0] for part in daily.payments(rate))
            days = days_after(book.valuation, daily.grid[1:])
            for side in filter(len, (rows[balance[rows] > 0], rows[balance[rows] < 0])):
                total, yearly = balance[side].sum(), (balance[side] * book.deals.rate[side]).sum()
                yield Payments(side[:1], days, total * (drawings + repayments), yearly * interest, total * interest)

    def flows(self, stress: Stress = PLANNED) -> Daily:
        """A stress spares overdrafts and lines granted to the bank, whose faster pace would bring money in."""
        book, deals = self._book, self._book.deals
        is_line, is_asset = deals.product == Product.CREDIT_LINE, deals.balance > 0
        faster = deals.monthly_rate + np.where(is_line, stress.drawing * is_asset, stress.run_off * ~is_asset)
        running_off = Daily.of(self._run_off(book.runs_off, np.minimum(faster, 1), deals.balance), book.days)
        return Daily(*np.add(self._contracted, running_off))

    def reserve(self, stress: Stress = PLANNED) -> tuple[float, Floats]:
        """What the reserve raises after haircuts: at first, and at the end of each day.

        What an asset repays is in the flows, so it leaves the reserve and is never counted twice.
        """
        usable = np.nan_to_num(np.maximum(1 - self._haircut - stress.haircut, 0))
        repaid = self._repaid(self._in_reserve, usable)
        return float((self._book.deals.balance * usable).sum()), np.append(np.cumsum(repaid[:0:-1])[::-1], 0.0)

    def balances_repaid(self) -> Floats:
        """Of both sides, without a sign. They add up to the list's volume."""
        return self._repaid(self._book.has_balance, np.sign(self._book.deals.balance))

    def _repaid(self, among: Flags, weight: Floats) -> Floats:
        book = self._book
        scheduled = (paid._replace(principal=paid.principal * weight[paid.rows]) for paid in book.scheduled(among))
        running_off = self._run_off(among, book.deals.monthly_rate, book.deals.balance * weight)
        return Daily.of(chain(scheduled, running_off), book.days).principal
