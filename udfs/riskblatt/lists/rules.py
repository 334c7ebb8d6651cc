"""A rule says where a field's values come from. It is a row of a mapping, or is implied by a header."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from riskblatt.cells import captions
from riskblatt.cells.contents import Reading
from riskblatt.lists.distinct import DistinctCells
from riskblatt.lists.fields import SignMeaning
from riskblatt.models.arrays import Flags, label_key

#: As a code, these stand for an empty cell, and as a value they keep a field empty.
EMPTY_WORDS = ("leer", "empty")


class Notation(NamedTuple):
    """How a column is written."""

    unit: captions.Unit | None = None
    date_pattern: str = ""
    decimal: str = ""
    #: -1 if a debit is negative and 1 if it is positive. The amount is then read without its sign.
    debit_sign: int = 0


class Rule(NamedTuple):
    """A column that holds the field, or a `constant` for the rows in which the column has one of the `codes`."""

    field: str
    column: int | None
    notation: Notation = Notation()
    codes: tuple[str, ...] = ()
    constant: Reading | None = None
    #: The field follows from the sign of the column, which holds another field.
    by_sign: SignMeaning | None = None
    #: Its row in the mapping, from 1. An implied rule has none.
    line: int | None = None

    @property
    def is_stated(self) -> bool:
        """Whether it comes from a mapping."""
        return self.line is not None

    @property
    def reads_cells(self) -> bool:
        return self.constant is None and self.by_sign is None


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
