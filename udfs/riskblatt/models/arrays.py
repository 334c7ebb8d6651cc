"""Array types, and the checks that models make across arguments."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskblatt.errors import InputError

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Texts = NDArray[Any]
Days = NDArray[np.datetime64]


def require(holds: ArrayLike, argument: str, problem: str) -> None:
    """Raise an InputError for all rows in which a condition fails."""
    holds = np.asarray(holds)
    if not holds.all():
        raise InputError(problem, argument, np.flatnonzero(~holds).tolist() if holds.ndim else ())


def limit_work(work: float, limit: float, argument: str, measure: str) -> None:
    """Refuse a calculation before it allocates, so that a typo cannot freeze the spreadsheet."""
    if work > limit:
        raise InputError(f"too much work: {measure} is {work:,.0f} and the limit is {limit:,.0f}. Use fewer.", argument)


def group_by(labels: Texts) -> tuple[list[str], Ints]:
    """The distinct labels in order of first appearance, and each row's index into them."""
    index: dict[str, int] = {}
    codes = np.array([index.setdefault(label, len(index)) for label in labels])
    return list(index), codes


def compact(column: NDArray[Any]) -> NDArray[Any]:
    """One value in place of a column that merely repeats it, to spare the arithmetic on a million copies."""
    return column[:1] if column.strides == (0,) else column
