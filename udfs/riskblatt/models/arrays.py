"""Array types, and the checks that models make across arguments."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from riskblatt.errors import InputError
from riskblatt.messages.message import Message

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Texts = NDArray[Any]
Days = NDArray[np.datetime64]

#: Problems of a blank. For a list that lacks the whole column, its reader says that instead.
NEEDED = Message("the cell is empty, but this product needs it. Enter a value.")
NO_MATURITY = Message(
    "the cell is empty or stands for no maturity, but this product needs one. Enter its last payment date."
)


def require(holds: ArrayLike, argument: str, problem: Message) -> None:
    """Raise an InputError for all rows in which a condition fails."""
    holds = np.asarray(holds)
    if not holds.all():
        raise InputError(problem, argument, np.flatnonzero(~holds).tolist() if holds.ndim else ())


def refuse(rows: Flags, argument: str, problem_of: Callable[[int], Message]) -> None:
    """Raise an InputError for the marked rows, each with a problem of its own."""
    if found := np.flatnonzero(rows).tolist():
        problems = list(map(problem_of, found))
        raise InputError(problems[0], argument, found, problems=problems)


def limit_work(work: float, limit: float, argument: str, measure: Message) -> None:
    """Refuse a calculation before it allocates, so that a typo cannot freeze the spreadsheet."""
    if work > limit:
        raise InputError(
            Message(
                "too much work: {measure:message} is {work:,.0f} and the limit is {limit:,.0f}. Use fewer.",
                measure=measure,
                work=work,
                limit=limit,
            ),
            argument,
        )


def label_key(label: str) -> str:
    """Labels that differ only in letter case or spacing name the same thing."""
    return "".join(label.casefold().split())


def group_by(labels: Texts) -> tuple[list[str], Ints]:
    """The distinct labels as and in the order in which they first appear, and each row's index into them."""
    first: dict[str, tuple[int, str]] = {}
    codes = {label: first.setdefault(label_key(label), (len(first), label))[0] for label in dict.fromkeys(labels)}
    return [label for _, label in first.values()], np.fromiter(map(codes.__getitem__, labels), int, len(labels))


def compact(column: NDArray[Any]) -> NDArray[Any]:
    """One value in place of a column that merely repeats it, to spare the arithmetic on a million copies."""
    return column[:1] if column.strides == (0,) else column


def runs(first: Ints, count: Ints) -> Ints:
    """So many consecutive numbers from each first one.

    >>> runs(np.array([10, 20]), np.array([3, 2]))
    array([10, 11, 12, 20, 21])
    """
    return np.repeat(first - (np.cumsum(count) - count), count) + np.arange(count.sum())
