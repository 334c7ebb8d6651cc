"""Several exports become one deal list."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from riskblatt.cells.grid import TrimmedRange
from riskblatt.cells.headers import require_no_error_value
from riskblatt.cells.lists import Records
from riskblatt.cells.pairs import Paired
from riskblatt.errors import InputError
from riskblatt.functions.book.mapping.mapped_export import MappedExport, Tally
from riskblatt.functions.book.mapping.problems import problems_of
from riskblatt.functions.book.mapping.table import StatedList
from riskblatt.functions.book.merging import with_merged_deposits
from riskblatt.functions.book.tidy import stacked, with_notes
from riskblatt.messages.message import Message, joined


class Given(NamedTuple):
    """An export's cells, and what to call it in a message."""

    file: str
    cells: Any
    in_sheet: bool = True


class Gathered(NamedTuple):
    deals: Records
    tallies: list[Tally]


def _repeats(name: str, deals: Records) -> Iterator[Message]:
    """The check cannot see these once they are merged."""
    labels = deals["deal"][deals.filled["deal"]]
    is_rising = labels.dtype.kind == "U" and (labels[1:] > labels[:-1]).all()
    if count := 0 if is_rising else len(labels) - len(set(labels.tolist())):
        yield Message(
            "{name}: {count:,} deal numbers occur more than once. Check for doubled rows.", name=name, count=count
        )


def _first_cells(raw: Any) -> list[list[object]]:
    """A reference that has become an error value is one cell."""
    cells: Any = raw.cells if isinstance(raw, TrimmedRange) else raw
    while type(cells) in (list, tuple) and cells:
        cells = cells[0]
    return [[cells]]


def gathered(
    mapping: Sequence[StatedList],
    exports: Sequence[Given],
    valuation: np.datetime64 | None = None,
    scale: Paired | None = None,
) -> Gathered:
    """With a valuation date, the deals' dates are checked too. One error has all problems."""
    if len(mapping) != len(exports):
        for each in exports:
            require_no_error_value(_first_cells(each.cells), each.file)
        problem = Message(
            "The mapping has the lists {names}. Pass one export for each, in that order; {count:d} are given."
        )
        raise InputError(problem.filled(names=", ".join(each.name for each in mapping), count=len(exports)))
    read, problems, parts, warnings = [], [], [], []
    for stated, given in zip(mapping, exports, strict=True):
        try:
            read.append(mapped := MappedExport(stated, *given))
        except InputError as error:
            problems.append(error.message)
            continue
        own = mapped.deals()
        parts.append(with_merged_deposits(own, valuation))
        warnings += [*mapped.warnings(), *(_repeats(stated.name, own) if parts[-1] is not own else ())]
    if parts:
        deals = stacked(parts)
        problems += problems_of(deals, read, valuation, scale)
    if problems:
        raise InputError(joined(problems))
    if not len(deals.places):
        raise InputError(Message("The mapping leaves out every row."))
    tallies = [each.tally() for each in read]
    note = Message("{name}, {reason}: {volume:,.2f} (rows: {count:,})")
    left_out = [
        note.filled(name=tally.name, reason=each.reason, volume=each.volume, count=each.rows).shown()
        for tally in tallies
        for each in tally.left_out
    ]
    deals = with_notes(deals, "left_out", left_out)
    return Gathered(with_notes(deals, "list_warning", [each.shown() for each in warnings]), tallies)
