"""Calculations written once, to be evaluated in Python and to be written into a template as formulas."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from riskblatt.cells.grid import OPEN_ENDED_ROWS, TrimmedRange
from riskblatt.cells.results import Cells
from riskblatt.functions import find

#: Inputs to evaluate with other values than their own.
Changes = Mapping["Expression", Cells]


class Expression:
    """Its value is a block of cells. Arithmetic on expressions gives a Formula."""

    def evaluate(self, changes: Changes) -> Cells:
        raise NotImplementedError

    @cached_property
    def cells(self) -> Cells:
        return self.evaluate({})

    def under(self, changes: Changes) -> Cells:
        return changes[self] if self in changes else self.evaluate(changes) if changes else self.cells

    @property
    def value(self) -> Any:
        return self.cells[0][0]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.cells), len(self.cells[0])

    def at(self, row: int | str | slice, column: int | str | slice = 0) -> "Part":
        """A cell or block by position, or by the start of its row label or header."""
        return Part(self, row, column)

    def __add__(self, other: object) -> "Formula":
        return Formula("{}+{}", operator.add, (self, other))

    def __sub__(self, other: object) -> "Formula":
        return Formula("{}-{}", operator.sub, (self, other))

    def __mul__(self, other: object) -> "Formula":
        return Formula("{}*{}", operator.mul, (self, other))

    def __truediv__(self, other: object) -> "Formula":
        return Formula("{}/{}", operator.truediv, (self, other))


@dataclass(eq=False)
class Input(Expression):
    """One value, a column (a flat list) or rows (nested lists). `style` names its number format."""

    label: str
    values: Any
    style: str = "general"

    def evaluate(self, changes: Changes) -> Cells:
        rows = self.values if isinstance(self.values, list) else [self.values]
        return [list(row) if isinstance(row, list) else [row] for row in rows]


@dataclass(eq=False)
class OpenEnded(Expression):
    """A range that starts with `source` and takes in whatever the user adds below it."""

    source: Expression

    def evaluate(self, changes: Changes) -> Cells:
        return self.source.under(changes)


class Call(Expression):
    """A worksheet function. None skips an argument."""

    def __init__(self, name: str, *arguments: object) -> None:
        self.name, self.arguments = name, arguments

    def evaluate(self, changes: Changes) -> Cells:
        def given(argument: object) -> object:
            if isinstance(argument, OpenEnded):
                return TrimmedRange(argument.under(changes), OPEN_ENDED_ROWS, 1)
            return argument.under(changes) if isinstance(argument, Expression) else argument

        function = find(self.name)
        assert function is not None, self.name
        return function.in_sheet([given(argument) for argument in self.arguments])


@dataclass(eq=False)
class Part(Expression):
    source: Expression
    row: int | str | slice
    column: int | str | slice

    @property
    def spans(self) -> tuple[range, range]:
        cells = self.source.cells
        return _span(self.row, [row[0] for row in cells]), _span(self.column, cells[0])

    def evaluate(self, changes: Changes) -> Cells:
        cells, (rows, columns) = self.source.under(changes), self.spans
        return [[cells[row][column] for column in columns] for row in rows]


def _span(key: int | str | slice, labels: list[Any]) -> range:
    if isinstance(key, slice):
        return range(len(labels))[key]
    if isinstance(key, str):
        (key,) = (index for index, label in enumerate(labels) if isinstance(label, str) and label.startswith(key))
    return range(key % len(labels), key % len(labels) + 1)


@dataclass(eq=False)
class Stack(Expression):
    """Rows that a template places directly below each other, as one matrix."""

    rows: tuple[Expression, ...]

    def evaluate(self, changes: Changes) -> Cells:
        return [row for each in self.rows for row in each.under(changes)]


@dataclass(eq=False)
class Formula(Expression):
    """A built-in spreadsheet formula with a {} for each operand, and the same calculation in Python."""

    text: str
    calculate: Callable[..., Any]
    operands: tuple[object, ...]

    def evaluate(self, changes: Changes) -> Cells:
        def given(operand: object) -> object:
            if not isinstance(operand, Expression):
                return operand
            cells = operand.under(changes)
            return cells[0][0] if len(cells) == len(cells[0]) == 1 else np.array(cells)

        return np.atleast_2d(self.calculate(*map(given, self.operands))).tolist()
