"""Speed as a user feels it: the first cell, one small call, and a large range on its way in."""

import subprocess
import sys
from functools import partial

import numpy as np
from scipy.stats import norm

from benchmarks.measure import Case, Contest
from riskblatt.cells.binding import bind
from riskblatt.functions import CREDIT_VAR, dispatch
from riskblatt.models import cache

_FIRST_CELL = """
from riskblatt import __version__
from riskblatt.hosts.excel.endpoint import request
assert round(request(__version__, "call", ("IRB_RW", ((0.007, 0, 0), (0.5, 0, 0))))[0][2], 3) == 0.998
"""


def _in_new_process(code: str) -> int:
    return subprocess.check_call([sys.executable, "-I", "-c", code])


def first_cell(_: int) -> Contest:
    return Contest(
        partial(_in_new_process, _FIRST_CELL), partial(_in_new_process, "import xlwings, numpy, scipy.special")
    )


def scalar_calls(count: int) -> Contest:
    pds = np.linspace(0.001, 0.05, count).tolist()

    def bare(pd: float, lgd: float) -> float:
        weight = 9.765 * norm.cdf(1.118 * norm.ppf(pd) + 1.288) * (1 + 0.047 * (1 - pd) / pd**0.44)
        return min(lgd / 0.5 * weight, 12.5 * lgd)

    return Contest(
        lambda: [dispatch.call("IRB_RW", [pd, 0.5])[0][0] for pd in pds], lambda: [bare(pd, 0.5) for pd in pds]
    )


def _tuples(cells: int, columns: int) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, np.random.default_rng(1).uniform(1, 100, (cells // columns, columns)).tolist()))


def column_of_tuples(cells: int, header: bool = False) -> Contest:
    column = _tuples(cells, 1)
    sent = (("Verlust",), *column) if header else column

    def bare() -> float:
        amounts = np.array(column).ravel()
        return amounts @ amounts / amounts.sum() ** 2

    return Contest(lambda: dispatch.call("HERFINDAHL", [sent])[0][0], bare)


def matrix_of_tuples(cells: int) -> Contest:
    matrix = _tuples(cells, 25)
    return Contest(
        lambda: np.ravel(dispatch.call("MZM_PV", [matrix, 0.03])), lambda: np.array(matrix) @ 1.03 ** -np.arange(1, 26)
    )


def repeated_simulation(loans: int) -> Contest:
    """Every timed run starts with an empty cache, so ours puts the first call's entries back."""
    exposure = _tuples(loans, 1)
    arguments = [exposure, tuple((amount / 5000,) for (amount,) in exposure), 0.45, 0.2]
    first, entries = dispatch.call("CREDIT_VAR", arguments), dict(cache._results)

    def again() -> object:
        cache._results.update(entries)
        return dispatch.call("CREDIT_VAR", arguments) == first

    return Contest(
        again, lambda: bool(bind(CREDIT_VAR.parameters, dict(zip(CREDIT_VAR.parameters, arguments, strict=False))))
    )


CASES = [
    Case("CREDIT_VAR repeated, {:,} obligors", repeated_simulation, 30_000, "reading its cells", 2),
    Case("First cell in a new process", first_cell, 1, "importing xlwings, numpy and scipy.special", 1.5),
    Case("{:,} scalar calls of IRB_RW", scalar_calls, 1_000, "the scipy.stats formula", 5, 1_000),
    Case("{:,} cells as tuples, one column", column_of_tuples, 1_000_000, "np.array", 3, 100_000),
    Case("{:,} cells as tuples, under a header", partial(column_of_tuples, header=True), 1_000_000, "np.array", 3),
    Case("{:,} cells as tuples, 25 columns", matrix_of_tuples, 1_000_000, "np.array", 3, 1_000_000),
]
