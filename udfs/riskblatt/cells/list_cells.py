"""An export with its rules, which give each field's values. For each row, the first rule that gives one wins."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from riskblatt.cells import captions, text, totals
from riskblatt.cells.contents import Number, Reading
from riskblatt.cells.export import Export
from riskblatt.cells.fields import Field, columns_of, meaning
from riskblatt.cells.grid import is_pandas
from riskblatt.cells.headers import (
    Header,
    Row,
    count_values,
    find_header,
    require_no_data_above,
    require_no_error_value,
)
from riskblatt.cells.merged import SHARED_AMOUNT
from riskblatt.cells.rules import Context, Notation, Rule, matching, read_column
from riskblatt.errors import InputError
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Floats, Ints


class ListCells:
    def __init__(self, export: Export, fields: Mapping[str, Field], rules: Sequence[Rule]) -> None:
        self.export, self.fields = export, fields
        self.rules: dict[str, list[Rule]] = {}
        #: The columns that hold each field.
        self.columns: dict[str, list[int]] = {}
        for rule in rules:
            self.rules.setdefault(rule.field, []).append(rule)
            if rule.reads_cells and rule.column is not None:
                self.columns.setdefault(rule.field, []).append(rule.column)
        self.known = {rule.column for rule in rules if rule.column is not None}
        self._readings: dict[str, Reading] = {}
        self._winners: dict[str, Ints] = {}
        self._totals: dict[int, Message] | None = None
        self._spread_merged_cells()

    @classmethod
    def by_headers(cls, raw: Any, fields: Mapping[str, Field], argument: str) -> "ListCells":
        if is_pandas(raw) and raw.ndim == 2 and meaning(raw.index.name, fields) and raw.index.name not in raw:
            raw = raw.reset_index()
        export = Export(raw, argument, partial(_header, fields, argument))
        rules = [
            Rule(name, column, Notation(implied_unit(export, column, fields[name])))
            for name, columns in columns_of(export.names, fields, argument).items()
            for column in columns
        ]
        if not rules:
            raise export.no_list()
        return cls(export, fields, rules)

    def _spread_merged_cells(self) -> None:
        export, amounts = self.export, {each[0] for name, each in self.columns.items() if self.is_amount(name)}
        merged = [each for each in export.setting.merged if each[1] in self.known and each[0] > export.start]
        in_use: Any = self.in_use if merged else None
        for top, column, count, value in merged:
            shown, first = SHARED_AMOUNT if column in amounts and value is not None else value, int(top) - export.start
            rows = range(first, min(first + int(count), export.length))
            export.overwrite(int(column), {row: shown if in_use[row] else None for row in rows})

    def is_amount(self, name: str) -> bool:
        return self.fields[name].measures == "money"

    def header(self, name: str) -> str:
        return self.export.header[self.columns[name][0]]

    def unit(self, name: str) -> captions.Unit | None:
        return self.rules[name][0].notation.unit

    @cached_property
    def in_use(self) -> Flags:
        """The rows with anything in a column that we know."""
        return np.any([self.export.distinct(each).filled for each in self.known], axis=0)

    @cached_property
    def unknown_words(self) -> dict[str, int]:
        """The short texts in the columns that we do not know, each with its first row."""
        others = (self.export.raw(each) for each in range(len(self.export.header)) if each not in self.known)
        return {
            cell: row
            for cells in others
            if getattr(cells, "dtype", object) == np.dtype(object)
            for row, cell in zip(range(self.export.length - 1, -1, -1), reversed(cells), strict=True)
            if type(cell) is str and len(cell) < 20
        }

    @cached_property
    def currency(self) -> str:
        """What the header of the first amount or a title says."""
        headers = [self.header(name) for name in self.fields if name in self.columns and self.is_amount(name)][:1]
        return next(filter(None, (*map(text.currency_in, headers), *map(captions.currency_of, self.export.titles))), "")

    @cached_property
    def _decimal(self) -> str:
        """A file has one decimal mark, so a column that is ambiguous on its own follows the others."""
        numeric = (each for name, each in self.columns.items() if isinstance(self.fields[name].content, Number))
        marks = {mark for each in numeric for column in each for mark in self.export.distinct(column).decimal_marks}
        return self.export.setting.decimal or (marks.pop() if len(marks) == 1 and self.export.setting.table else "")

    def reading(self, name: str, context: Context) -> Reading:
        if name not in self._readings:
            first, *others = self.rules[name]
            is_alone = first.line is None or (first.reads_cells and not others)
            self._readings[name] = self._read(first, context) if is_alone else self._first_values(name, context)
        return self._readings[name]

    def _read(self, rule: Rule, context: Context) -> Reading:
        notation = rule.notation._replace(decimal=rule.notation.decimal or self._decimal)
        return read_column(self.export, rule._replace(notation=notation), self.fields[rule.field].content, context)

    def _first_values(self, name: str, context: Context) -> Reading:
        length = self.export.length
        values, filled, problems = (
            self.fields[name].blanks(length).copy(),
            np.zeros(length, dtype=bool),
            dict[int, Message](),
        )
        winner = self._winners[name] = np.full(length, -1, dtype=np.int16)
        for index, rule in enumerate(self.rules[name]):
            read = rule.constant or self._read(rule, context)
            gives = np.broadcast_to(True if read.filled is None else read.filled, length)
            if rule.constant is None:
                wins = gives.copy()
                wins[list(read.problems)] = True
            else:
                wins = self.applies(rule)
            wins &= winner < 0
            np.copyto(values, read.values, casting="unsafe", where=wins & gives)
            filled |= wins & gives
            winner[wins] = index
            problems |= {row: problem for row, problem in read.problems.items() if wins[row]}
        return Reading(values, filled, problems)

    def applies(self, rule: Rule) -> Flags:
        """The rows that a rule with a constant is meant for."""
        if rule.column is None:
            return np.ones(self.export.length, dtype=bool)
        return matching(self.export.distinct(rule.column), rule.codes)

    def origin(self, name: str, row: int) -> Rule | None:
        """The rule that gave a row its value, once the field is read."""
        if name not in self._winners:
            return self.rules[name][0] if name in self.rules else None
        winner = self._winners[name][row]
        return self.rules[name][winner] if winner >= 0 else None

    def totals(self, amounts: Floats) -> dict[int, Message]:
        """By the one rule for totals. A row with a rate or a share of its own is a deal, unless its label denies it
        or it lacks the name that the others have."""
        if self._totals is None:
            export, found = self.export, [(self.fields[name], each[0]) for name, each in self.columns.items()]
            own = [export.distinct(column).filled for each, column in found if each.measures == "share"]
            named = {0, *(column for each, column in found if not (each.measures or each.content.takes_dates))}
            labels = [export.raw(column) for column in sorted(named) if export.distinct(column).has_words]
            is_deal = np.any(own, axis=0) if own else None
            names = [export.distinct(column).filled for each, column in found if each.content.takes_any_text]
            filled = [np.any(each, axis=0) for each in (own, names) if each]
            rows = totals.Rows(np.flatnonzero(self.in_use), True, labels, filled, is_deal)
            self._totals = totals.totals_in(rows, [amounts], totals.DELETE_ROW)
        return self._totals


def implied_unit(export: Export, column: int, field: Field) -> captions.Unit | None:
    """A title's unit counts for amounts whose header states none."""
    if field.measures == "money":
        return captions.first_unit((export.header[column], *export.titles), "money")
    if field.measures == "share" and export.setting.in_percent:
        return captions.unit_of(export.header[column], "share") or captions.PERCENT
    return captions.unit_of(export.header[column], "time" if field.is_interval else field.measures)


def _header(fields: Mapping[str, Field], argument: str, rows: Sequence[Row]) -> Header:
    def count_names(row: Row) -> int:
        found = len({meaning(cell, fields) for cell in row} - {None})
        # Annuität is a product as well as a header.
        return found if found > count_values(row) else 0

    header = find_header(rows, count_names)
    if header is None:
        require_no_error_value(rows, argument)
        problem = Message(
            "no header row was found. Select the list with its headers, such as {known:titles}. For a table, "
            "write Name[#All].",
            known=", ".join(each.title for each in list(fields.values())[:5]),
        )
        raise InputError(problem, argument)
    require_no_data_above(rows, header, argument)
    return header
