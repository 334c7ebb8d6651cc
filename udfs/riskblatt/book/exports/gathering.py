"""Several exports become one deal list."""

import operator
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from riskblatt.book.exports.mapped_export import MappedExport, Tally
from riskblatt.book.exports.problems import problem_lines
from riskblatt.book.merging import with_merged_deposits
from riskblatt.book.own_list import stacked, traced, with_notes
from riskblatt.book.validation import validated
from riskblatt.cells.grid import TrimmedRange
from riskblatt.cells.headers import require_no_error_value
from riskblatt.cells.pairs import Paired
from riskblatt.errors import InputError
from riskblatt.lists.mapping import ListMapping
from riskblatt.lists.records import Records
from riskblatt.lists.table import RawTable
from riskblatt.messages.message import Message, joined


class Gathered(NamedTuple):
    rows: Records
    #: One for each export.
    tallies: list[Tally]


def gathered(
    mapping: Sequence[ListMapping],
    tables: Sequence[RawTable],
    valuation: np.datetime64 | None = None,
    scale: Paired | None = None,
) -> Gathered:
    """Read each table by its list of the mapping, and validate the deals. One error has all problems.

    With a valuation date, the deals' dates are checked too, and with a scale their ratings.
    """
    _require_one_for_each(mapping, tables)
    exports: list[MappedExport] = []
    parts: list[Records] = []
    problems: list[Message] = []
    warnings: list[Message] = []
    for own_mapping, table in zip(mapping, tables, strict=True):
        try:
            export = MappedExport(table, own_mapping)
        except InputError as error:
            problems.append(error.message)
            continue
        one_by_one = traced(export.rows, own_mapping.name)
        merged = with_merged_deposits(one_by_one, valuation)
        exports.append(export)
        parts.append(merged)
        warnings += export.warnings()
        if merged is not one_by_one:
            warnings += _repeated_numbers(own_mapping.name, one_by_one)
    if exports:
        rows = stacked(parts)
        problems += _problems_of_rows(rows, exports, valuation, scale)
    if problems:
        raise InputError(joined(problems))
    if not len(rows):
        raise InputError(Message("The mapping leaves out every row."))
    tallies = [export.tally() for export in exports]
    rows = with_notes(rows, "left_out", [note.shown() for tally in tallies for note in _left_out(tally)])
    return Gathered(with_notes(rows, "list_warning", [warning.shown() for warning in warnings]), tallies)


def _require_one_for_each(mapping: Sequence[ListMapping], tables: Sequence[RawTable]) -> None:
    if len(mapping) == len(tables):
        return
    for table in tables:
        # A reference that has become an error value is one cell, and is the likelier cause.
        first_cell: Any = table.cells.cells if isinstance(table.cells, TrimmedRange) else table.cells
        while type(first_cell) in (list, tuple) and first_cell:
            first_cell = first_cell[0]
        require_no_error_value([[first_cell]], table.name)
    problem = Message(
        "The mapping has the lists {names}. Pass one export for each, in that order; {count:d} are given."
    )
    raise InputError(problem.filled(names=", ".join(each.name for each in mapping), count=len(tables)))


def _problems_of_rows(
    rows: Records, exports: Sequence[MappedExport], valuation: np.datetime64 | None, scale: Paired | None
) -> Iterator[Message]:
    """Those of the cells, and those that validation finds, each at its row in its export."""
    by_list = {export.mapping.name: list(export.rows.refused) for export in exports}
    for problem in validated(rows, valuation, scale, is_mapped=True).deals.rows.refused:
        row = problem.place - rows.places[0]
        by_list[rows["source"][row]].append(problem._replace(place=int(rows["source_row"][row]) - 1))
    for export in exports:
        yield from problem_lines(export, by_list[export.mapping.name])


def _repeated_numbers(name: str, rows: Records) -> Iterator[Message]:
    """The check cannot see these once they are merged."""
    numbers = rows["deal"][rows.filled["deal"]].tolist()
    are_sorted = all(map(operator.lt, numbers, numbers[1:]))
    if count := 0 if are_sorted else len(numbers) - len(set(numbers)):
        yield Message(
            "{name}: {count:,} deal numbers occur more than once. Check for doubled rows.", name=name, count=count
        )


def _left_out(tally: Tally) -> Iterator[Message]:
    note = Message("{name}, {reason}: {volume:,.2f} (rows: {count:,})", name=tally.name)
    return (note.filled(reason=each.reason, volume=each.volume, count=each.rows) for each in tally.left_out)
