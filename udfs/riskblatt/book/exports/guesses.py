"""What the columns of exports seem to mean. A header of ours is taken at its word, and all else is a guess."""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from riskblatt.book.fields import FIELDS, TARGETS
from riskblatt.cells import captions, text
from riskblatt.cells.headers import Header, Row, count_values, find_header, require_no_error_value
from riskblatt.errors import InputError
from riskblatt.lists.fields import header_key, meaning
from riskblatt.lists.records import IN_COLUMN
from riskblatt.lists.rules import CREDIT, DEBIT
from riskblatt.lists.table import HeadedTable, RawTable
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Floats

#: Headers of ours that banks use for other things too, such as a loan's original amount.
_VAGUE = {"betrag", "amount", "volumen", "exposure", "nr", "id", "gruppe", "group", "klasse", "class", "interest"}
#: Patterns for `header_key`, in the order in which they are tried.
_HINTS = {
    "balance": r"saldo|restschuld|restkapital|^umlauf|principalbalance|outstanding",
    "deal": r"^isin$|^wkn$|kontonr|kontonummer|^ktonr|^sachkonto$|^loan(id|number)",
    "borrower": r"^kd(nr|num)|^kunden?(id|no)|^emittent$|^issuer$|^(customer|client)(id|n)",
    "name": r"^name$",
    "group": r"gvk|verbund",
    "collateral": r"^bel(ehn|eih)|sicherheitenwert",
    "rate": r"^habenzins|^sollzins",
    "maturity": r"^faellig|^laufzeitende",
    "limit": r"^rahmen",
    "rating": r"^rating",
}
_LEDGER_SIDES = {"soll": DEBIT, "debit": DEBIT, "haben": CREDIT, "credit": CREDIT}
_FEWEST_KEYS = 3


def _header(rows: Sequence[Row]) -> Header:
    def count_names(row: Row) -> int:
        names = sum(map(text.is_caption, row))
        return names if names > max(1, 4 * count_values(row)) else 0

    header = find_header(rows, count_names)
    if header is None:
        require_no_error_value(rows, "export")
        raise InputError(Message("no header row was found. Select the export with its headers."), "export")
    return header


def _is_error_value(cell: object) -> bool:
    """A number such as 3.45E+71 is none, although no field can take it."""
    return text.is_error(cell) and not str(cell)[0].isdigit()


class GuessedExport:
    """`fields` has a field or None for each column, and `guessed` the columns in which that is a guess."""

    def __init__(self, raw: RawTable, name: str) -> None:
        self.name = name
        self.table = table = HeadedTable(raw, _header)
        self.labels = cache(self._labels)
        self._require_no_error_values()
        self.fields: list[str | None] = []
        for header in table.headers:
            field = meaning(header, {name: TARGETS[name] for name in TARGETS if name in FIELDS})
            # Only two dates can both be right, as the end of a fixed rate and a floater's next reset are.
            self.fields.append(field if field not in self.fields or field == "fixed_until" else None)
        keys = list(map(header_key, table.headers))
        self.guessed = {column for column, key in enumerate(keys) if key in _VAGUE and self.fields[column]}
        #: For an export with a column of Soll and one of Haben, which is which.
        self.ledger_sides = {column: _LEDGER_SIDES[key] for column, key in enumerate(keys) if key in _LEDGER_SIDES}
        if sorted(self.ledger_sides.values()) != [CREDIT, DEBIT] or "balance" in self.fields:
            self.ledger_sides = {}
        for column in self.ledger_sides:
            self.fields[column] = "balance"
        self._guess_by_headers(keys)
        #: For a list that seems to add to the deals of others, the column by which it does.
        self.key_column = self._key_on_its_own()

    def _require_no_error_values(self) -> None:
        """In a file, such a cell matters only if the mapping comes to use its column."""
        table = self.table
        for column, title in enumerate(table.header_cells):
            if text.is_error(title):
                raise InputError(text.holds_error(title), "export", [table.start - 1])
            cells = table.distinct(column)
            others = {} if table.setting.table else cells.grid.others
            errors = cells.by_row({index: cell for index, cell in others.items() if _is_error_value(cell)})
            for row, cell in errors.items():
                problem = IN_COLUMN.filled(header=table.headers[column], problem=text.holds_error(cell))
                raise InputError(problem, "export", [table.start + row])

    def _guess_by_headers(self, keys: Sequence[str]) -> None:
        for field, pattern in _HINTS.items():
            fitting = [column for column, key in enumerate(keys) if not self.fields[column] and re.search(pattern, key)]
            if fitting and field not in self.fields:
                self.guess(fitting[0], field)

    def guess(self, column: int, field: str) -> None:
        self.fields[column] = field
        self.guessed.add(column)

    def _labels(self, column: int) -> list[str]:
        """The different ones, in the order of the rows."""
        return list(dict.fromkeys(filter(None, self.table.distinct(column).row_labels)))

    def numbers(self, column: int) -> Floats:
        return self.table.distinct(column).rough_row_numbers()

    def is_unique(self, column: int) -> bool:
        return len(self.labels(column)) == np.count_nonzero(self.table.distinct(column).filled)

    @property
    def has_terms(self) -> bool:
        return "rate" in self.fields or "maturity" in self.fields

    @property
    def may_be_added(self) -> bool:
        """It has no sure sign of holding deals."""
        balances = [column for column, field in enumerate(self.fields) if field == "balance"]
        return not self.has_terms and self.guessed.issuperset(balances)

    def _key_on_its_own(self) -> int | None:
        if not self.may_be_added or "balance" in self.fields:
            return None
        if "borrower" in self.fields and self.is_unique(self.fields.index("borrower")):
            return self.fields.index("borrower")
        return self.fields.index("deal") if {"deal", "collateral"} <= set(self.fields) else None

    def may_be_key(self, column: int) -> bool:
        """Most rows differ in it, and it holds no amounts and no dates."""
        labels, field = self.labels(column), self.fields[column]
        if field not in (None, "deal", "borrower") or len(labels) < max(_FEWEST_KEYS, self.table.length / 10):
            return False
        return not any((text.is_date(label) and not label.isdigit()) or is_fraction(label) for label in labels[:50])


def is_fraction(label: str) -> bool:
    return captions.is_value(label) and not label.isdigit()


def link(exports: Sequence[GuessedExport]) -> None:
    """Find the lists that add to others by their numbers: most of a column's labels stand in a list of deals too."""
    with_deals = [export for export in exports if not export.may_be_added]
    for added in (export for export in exports if export.may_be_added):
        matches = [
            (len(set(added.labels(column)) & set(deals.labels(theirs))), column, deals, theirs)
            for column in filter(added.may_be_key, range(len(added.fields)))
            for deals in with_deals
            for theirs in filter(deals.may_be_key, range(len(deals.fields)))
        ]
        if not matches:
            continue
        shared, column, deals, theirs = max(matches, key=lambda match: match[0])
        if 2 * shared < min(len(added.labels(column)), len(deals.labels(theirs))):
            continue
        key = deals.fields[theirs] or added.fields[column] or ("deal" if deals.is_unique(theirs) else "borrower")
        if key not in deals.fields:
            deals.guess(theirs, key)
        added.key_column = column
        added.fields = [None if field in (key, "deal", "balance") else field for field in added.fields]
        added.fields[column] = key
