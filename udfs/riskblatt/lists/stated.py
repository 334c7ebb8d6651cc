"""A table with the rules that a mapping states for it. Its headers must be there, and must not contradict the rules."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain

import numpy as np

from riskblatt.cells import captions
from riskblatt.cells.headers import Header, Row, find_header, require_no_data_above, require_no_error_value
from riskblatt.errors import InputError
from riskblatt.lists.fields import Field
from riskblatt.lists.mapping import ListMapping
from riskblatt.lists.reader import ListReader
from riskblatt.lists.rules import Rule, rows_with_codes
from riskblatt.lists.table import HeadedTable, RawTable
from riskblatt.messages.message import Message, joined
from riskblatt.models.arrays import label_key


class StatedTable:
    def __init__(self, raw: RawTable, mapping: ListMapping, targets: Mapping[str, Field]) -> None:
        self.mapping = mapping
        self.table = HeadedTable(raw, partial(_find_header, mapping, raw.name))
        #: The table's column for each header of the mapping.
        self.named_columns = self._find_columns()
        rules = [
            rule if rule.column is None else rule._replace(column=self.named_columns[rule.column])
            for rule in mapping.rules
        ]
        self.reader = ListReader(self.table, targets, rules)
        conflicts = [conflict for rule in rules if (conflict := self._unit_conflict(rule, targets[rule.field]))]
        if conflicts:
            raise InputError(joined(dict.fromkeys(conflicts)))

    @property
    def unnamed_headers(self) -> list[str]:
        """Those that the mapping neither reads nor ignores on purpose."""
        headers = enumerate(self.table.headers)
        return [header for column, header in headers if header and column not in self.named_columns]

    def unnamed_codes(self, column: int) -> list[str]:
        """The codes in a column's kept rows that no row of the mapping names."""
        rules = chain.from_iterable(self.reader.rules.values())
        named = [code for rule in rules if rule.column == column for code in rule.codes]
        named += self.mapping.ignored_codes.get(self.named_columns.index(column), [])
        cells = self.table.distinct(column)
        is_unnamed = self.reader.is_kept & cells.filled & ~rows_with_codes(cells, named)
        return list(cells.labels.values[np.unique(cells.index[is_unnamed])])

    def _find_columns(self) -> list[int]:
        """A header is named as it stands, or with the unit that stands below it."""
        table = self.table
        spellings = [set(map(_key, both)) for both in zip(table.headers, table.bare_header_cells, strict=True)]
        lacking = Message(
            "{file} lacks the column {header:quoted}. Correct row {line:d} of the mapping, or the export."
        )
        doubled = Message(
            "{file} has two columns {header:quoted}. Rename one there and in row {line:d} of the mapping."
        )
        columns, problems = [], []
        for header, line in self.mapping.headers.items():
            found = [column for column, keys in enumerate(spellings) if label_key(header) in keys]
            if len(found) == 1:
                columns += found
            else:
                problems.append((doubled if found else lacking).filled(file=table.name, header=header, line=line))
        if problems:
            raise InputError(joined(problems))
        return columns

    def _unit_conflict(self, rule: Rule, field: Field) -> Message | None:
        if not (rule.reads_cells and field.measures) or rule.column is None:
            return None
        header = self.table.headers[rule.column]
        if field.is_share and not rule.notation.unit and self.table.has_plain_numbers(rule.column):
            problem = Message(
                "{file}, column {header:quoted}: its numbers have no unit. Write %, bp or Anteil as Wert in row "
                "{line:d} of the mapping."
            )
        elif caption := self._contradicting(header, field, rule.notation.unit):
            problem = Message(
                "{file}, column {header:quoted}: the unit in {caption:quoted} is not that of row {line:d} of the "
                "mapping. Correct its Wert.",
                caption=caption,
            )
        else:
            return None
        return problem.filled(file=self.table.name, header=header, line=rule.line)

    def _contradicting(self, header: str, field: Field, unit: captions.Unit | None) -> str | None:
        """The header or the title that states another unit than the rule does."""
        said = [header] if field.is_interval else [header, *self.table.titles]
        if field.is_amount and not unit and (unclear := next(filter(captions.has_unclear_scale, said), None)):
            return unclear
        stating = [caption for caption in said if captions.unit_of(caption, field.measures)]
        # A currency alone may leave the scale to a title.
        stating.sort(key=lambda caption: captions.unit_of(caption, field.measures) == captions.WHOLE_MONEY)
        if stating and (unit or not field.is_share):
            is_settled = unit and captions.has_unclear_scale(stating[0])
            if not is_settled and captions.unit_of(stating[0], field.measures) != (unit or captions.WHOLE_MONEY):
                return stating[0]
        other_kind = {"share": "money", "money": "share"}.get(field.measures, "")
        return header if captions.unit_of(header, other_kind) else None


def _key(cell: object) -> str:
    return label_key(f"{cell:.15g}" if isinstance(cell, float) else str(cell))


def _find_header(mapping: ListMapping, file: str, rows: Sequence[Row]) -> Header:
    wanted = set(map(label_key, mapping.headers))
    header = find_header(rows, lambda row: len(wanted & set(map(_key, row))))
    if header is None:
        require_no_error_value(rows, file)
        problem = Message(
            "{file} has none of the columns of the list {name:quoted}. Pass the exports in the order in which the "
            "mapping names their lists."
        )
        raise InputError(problem.filled(file=file, name=mapping.name))
    require_no_data_above(rows, header, file)
    return header
