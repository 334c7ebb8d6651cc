"""A rule says where a field's values come from. It is a row of a mapping, or is implied by a header."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from riskblatt.cells import captions
from riskblatt.cells.contents import Reading
from riskblatt.lists.distinct import DistinctCells
from riskblatt.lists.fields import SignMeaning
from riskblatt.models.arrays import Flags, label_key
from riskblatt.models.dates import Tenor

#: As a code, these stand for an empty cell, and as a value they keep a field empty.
EMPTY_WORDS = ("leer", "empty")
DEBIT, CREDIT = "Soll", "Haben"


class Notation(NamedTuple):
    """How a column is written."""

    unit: captions.Unit | None = None
    date_pattern: str = ""
    decimal: str = ""
    #: -1 if a debit is negative and 1 if it is positive. The amount is then read without its sign.
    debit_sign: int = 0
    #: DEBIT or CREDIT, for one of two columns whose difference is the amount.
    ledger_side: str = ""
    #: The value is the number, or with `is_inverse` its reciprocal, times the factor.
    is_inverse: bool = False
    factor: Fraction | None = None

    @property
    def converts(self) -> bool:
        """Whether the user has said how to get the value from the number, if only by "mal 1"."""
        return self.is_inverse or self.factor is not None


class Rule(NamedTuple):
    """It gives a field the cells of a `column`, or else a `constant`."""

    field: str
    column: int | None = None
    notation: Notation = Notation()
    #: If set, the rule holds only for the rows in which this column has one of the `codes`.
    condition: int | None = None
    codes: tuple[str, ...] = ()
    constant: Reading | None = None
    #: It becomes the constant once the valuation date is known.
    term: Tenor | None = None
    #: For a column of debits, the rule for the column of credits.
    credits: "Rule | None" = None
    #: The field follows from the sign of the column, which holds another field.
    by_sign: SignMeaning | None = None
    #: Its row in the mapping, from 1. An implied rule has 0.
    line: int = 0

    @property
    def is_stated(self) -> bool:
        """Whether it comes from a mapping."""
        return self.line > 0

    @property
    def reads_cells(self) -> bool:
        return self.column is not None and self.by_sign is None

    @property
    def parts(self) -> list["Rule"]:
        """One for each column that it reads."""
        return [self, self.credits] if self.credits else [self]


def rows_with_codes(cells: DistinctCells, codes: Iterable[str]) -> Flags:
    """The rows with one of the codes. A * ends a prefix."""
    whole = {"" if code in EMPTY_WORDS else code for code in map(label_key, codes)}
    prefixes = tuple(code[:-1] for code in whole if code.endswith("*"))

    def matches(label: str) -> bool:
        key = label_key(label)
        # An export may write the code 110 as 110.0.
        without_decimals = re.sub(r"^(\d+)[.,]00?$", r"\1", key)
        return key in whole or without_decimals in whole or bool(key and without_decimals.startswith(prefixes))

    return np.array(list(map(matches, cells.labels.values)))[cells.index]
