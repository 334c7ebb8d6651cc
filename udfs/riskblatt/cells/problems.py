"""Many rows' problems as one line for each kind."""

from collections.abc import Mapping
from typing import NamedTuple

from riskblatt.cells.lists import IN_COLUMN
from riskblatt.messages.message import Message

_FIRST_ROWS = 5


class ProblemKind(NamedTuple):
    count_of_rows: int
    #: The first row's problem, and the numbers of the next rows.
    text: Message


def _kind(problem: Message) -> tuple[str, str]:
    """Its column and its code, whatever its row is called."""
    column = problem.find(IN_COLUMN)
    while "problem" in problem.values:
        problem = problem.values["problem"]
    return column.values["header"] if column else "", problem.values.get("first", problem).code


def by_kind(problems: Mapping[int, Message]) -> list[ProblemKind]:
    """`problems` go by row, from 0."""
    rows: dict[tuple[str, str], list[int]] = {}
    for row in sorted(problems):
        rows.setdefault(_kind(problems[row]), []).append(row)
    return [ProblemKind(len(each), _described(problems[each[0]], each)) for each in rows.values()]


def _described(problem: Message, rows: list[int]) -> Message:
    text = Message("row {number:d}: {problem:message}", number=rows[0] + 1, problem=problem)
    others = ", ".join(str(row + 1) for row in rows[1:_FIRST_ROWS]) + ", …" * (len(rows) > _FIRST_ROWS)
    return text.then(Message("So too in rows {rows}.", rows=others)) if others else text
