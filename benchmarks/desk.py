"""Speed as a user feels it: the first cell, one small call, and a large range on its way in."""

import subprocess
import sys
from functools import partial

import numpy as np
from scipy.stats import norm

from benchmarks.measure import Case, Contest
from riskblatt.hosts import sheet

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

    return Contest(lambda: [sheet.call("IRB_RW", [pd, 0.5])[0][0] for pd in pds], lambda: [bare(pd, 0.5) for pd in pds])


def _tuples(cells: int, columns: int) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, np.random.default_rng(1).uniform(1, 100, (cells // columns, columns)).tolist()))


def column_of_tuples(cells: int, header: bool = False) -> Contest:
    column = _tuples(cells, 1)
    sent = (("Verlust",), *column) if header else column

    def bare() -> float:
        amounts = np.array(column).ravel()
        return amounts @ amounts / amounts.sum() ** 2

    return Contest(lambda: sheet.call("HERFINDAHL", [sent])[0][0], bare)


def matrix_of_tuples(cells: int) -> Contest:
    matrix = _tuples(cells, 25)
    return Contest(
        lambda: np.ravel(sheet.call("MZM_PV", [matrix, 0.03])), lambda: np.array(matrix) @ 1.03 ** -np.arange(1, 26)
    )


CASES = [
    Case("First cell in a new process", first_cell, 1, "importing xlwings, numpy and scipy.special", 1.5),
    Case("{:,} scalar calls of IRB_RW", scalar_calls, 1_000, "the scipy.stats formula", 5, 1_000),
    Case("{:,} cells as tuples, one column", column_of_tuples, 1_000_000, "np.array", 3, 100_000),
    Case("{:,} cells as tuples, under a header", partial(column_of_tuples, header=True), 1_000_000, "np.array", 3),
    Case("{:,} cells as tuples, 25 columns", matrix_of_tuples, 1_000_000, "np.array", 3, 1_000_000),
]
