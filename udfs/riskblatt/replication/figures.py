"""A printed figure, and how it is checked."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from riskblatt.messages.language import translated
from riskblatt.messages.message import Message, term
from riskblatt.replication.expressions import Expression

_UNITS = {"": 1.0, "%": 0.01, "bp": 0.0001}
#: Covers floating-point error when a value lies exactly half a digit from its print.
FLOAT_SLACK = 1 + 1e-9


class Printed(NamedTuple):
    """A number as it is printed, such as "1.764 %" or "27,824,991"."""

    text: str

    @property
    def unit(self) -> str:
        return self.text.partition(" ")[2]

    @property
    def decimals(self) -> int:
        return len(self.text.partition(" ")[0].partition(".")[2])

    @property
    def value(self) -> float:
        return float(self.text.partition(" ")[0].replace(",", "")) * _UNITS[self.unit]

    @property
    def half_digit(self) -> float:
        return 0.5 * 10.0**-self.decimals * _UNITS[self.unit]

    def like(self, value: float, more_decimals: int = 0) -> str:
        decimals = self.decimals + more_decimals
        return f"{round(value / _UNITS[self.unit], decimals) + 0.0:,.{decimals}f} {self.unit}".strip()


class Outcome(Enum):
    MATCHES = term("ok")
    MISPRINT = term("misprint")
    DIFFERS = term("DIFFERS")
    NOT_REPRODUCIBLE = term("not reproducible")


@dataclass(eq=False)
class Figure:
    """`right` is the correct value of a misprint. `rounded` lists printed inputs with half of their last digit."""

    table: str
    label: str
    printed: str
    computed: Expression | None
    right: str = ""
    note: str = ""
    rounded: Sequence[tuple[Expression, float]] = ()

    @property
    def expected(self) -> Printed:
        return Printed(self.right or self.printed)

    @property
    def tolerance(self) -> float:
        """A misprint is checked against its right value, which our inputs give exactly."""
        return (self.expected.half_digit + (0 if self.right else self.rounding)) * FLOAT_SLACK

    @cached_property
    def rounding(self) -> float:
        """How far half a digit of each rounded input can move the result."""
        assert self.computed is not None
        total = 0.0
        for source, half_digit in self.rounded:
            for r, row in enumerate(source.cells):
                for c in range(len(row)):
                    moved = [list(each) for each in source.cells]
                    moved[r][c] += half_digit
                    total += abs(self.computed.under({source: moved})[0][0] - self.computed.value)
        return total

    def outcome(self) -> Outcome:
        if self.computed is None:
            return Outcome.NOT_REPRODUCIBLE
        try:
            agrees = abs(self.computed.value - self.expected.value) <= self.tolerance
        except (TypeError, ValueError, IndexError):
            # The function failed, so there is no number to compare.
            agrees = False
        return Outcome.DIFFERS if not agrees else Outcome.MISPRINT if self.right else Outcome.MATCHES

    @property
    def remark(self) -> str:
        if self.right:
            return Message("Right: {value}. {note:term}", value=self.right, note=self.note).shown()
        if self.computed is not None and self.rounded and self.outcome() is Outcome.MATCHES:
            exact = abs(self.computed.value - self.expected.value) <= self.expected.half_digit * FLOAT_SLACK
            return (
                ""
                if exact
                else Message("Within the rounding of the printed inputs. {note:term}", note=self.note).shown().strip()
            )
        return translated(self.note)


def series(
    table: str,
    label: str,
    printed: str,
    parts: Iterable[tuple[object, Expression]],
    unit: str = "",
    rounded: Sequence[tuple[Expression, float]] = (),
) -> Iterator[Figure]:
    """A printed row, its numbers separated by spaces. Each part's name fills the {} in the label."""
    for number, (name, computed) in zip(printed.split(), parts, strict=True):
        yield Figure(table, label.format(name), f"{number} {unit}".strip(), computed, rounded=rounded)


class Paper(NamedTuple):
    """`errata` are misprints in the text that are not numbers to check."""

    key: str
    citation: str
    figures: list[Figure]
    errata: tuple[str, ...] = ()
