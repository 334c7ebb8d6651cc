"""A list with its header row as one argument, such as a bank's deals."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from riskblatt.cells import text
from riskblatt.cells.fields import Field
from riskblatt.cells.grid import OPEN_ENDED_ROWS, Grid, TrimmedRange
from riskblatt.cells.header_check import Wanted, checked_headers
from riskblatt.cells.kinds import MAIN, Arguments, Kind, Layout, empty_error
from riskblatt.cells.list_cells import ListCells
from riskblatt.cells.rules import Context
from riskblatt.cells.units import NOT_IN_PERCENT
from riskblatt.errors import InputError
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Ints, Texts, refuse
from riskblatt.models.terms import NEEDED, NO_MATURITY

IN_COLUMN = Message("column {header:quoted}: {problem:message}")
EMPTY_CELL = Message("the cell is empty, but this row needs it. Enter a value.")
#: A model's problems that mean a whole column is missing, if the list has none.
_ABOUT_A_BLANK = (EMPTY_CELL, NEEDED, NO_MATURITY)


@dataclass
class Records:
    """The good rows of a list: an array per field, with the field's blank in its empty cells."""

    argument: str
    values: dict[str, Any]
    filled: dict[str, Flags]
    #: Each row's place in the range, from 0, and its name or "".
    places: Ints
    names: Texts
    #: By field: the list's header if it has the column, and our title for it.
    headers: dict[str, str]
    titles: dict[str, str]
    ignored: list[str]
    #: What the header of the first amount or a title says, or "".
    currency: str
    #: For a field that was only glanced at: the problem of each cell that could not be read, by its place.
    unread: dict[str, dict[int, Message]]
    #: The reasons for refused rows by their place, where the kind tolerates those.
    refused: dict[int, Message] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def where(self, rows: Flags | Ints) -> "Records":
        places = self.places[rows]

        def of_rows(column: Any) -> Any:
            """A column that the list lacks takes no memory."""
            return np.broadcast_to(column[0], len(places)) if column.strides == (0,) and len(places) else column[rows]

        values, filled = ({name: of_rows(each) for name, each in part.items()} for part in (self.values, self.filled))
        return replace(self, values=values, filled=filled, places=places, names=self.names[rows])

    def changed(self, name: str, rows: Flags, values: Any, filled: Flags | bool = True) -> "Records":
        """A copy with other values of one field in these rows."""
        return replace(
            self,
            values=self.values | {name: np.where(rows, values, self.values[name])},
            filled=self.filled | {name: np.where(rows, filled, self.filled[name])},
        )

    def without(self, rows: Sequence[int]) -> "Records":
        return self.where(np.delete(np.arange(len(self.places)), rows))

    def labels(self) -> Texts:
        """A row without a name is called by its number."""
        labels, nameless = self.names.copy(), self.names == ""
        labels[nameless] = [f"Zeile {place + 1}" for place in self.places[nameless].tolist()]
        return labels

    def need(self, name: str, among: Flags | bool = True) -> None:
        unread = self.unread.get(name, {})
        refuse(~self.filled[name] & among, name, lambda row: unread.get(int(self.places[row]), EMPTY_CELL))

    def worded(self, row: int, name: str, problem: Message) -> Message:
        """With the row's name and the list's own header."""
        if name in self.headers:
            problem = IN_COLUMN.filled(header=self.headers[name], problem=problem)
        elif name in self.titles and any(map(problem.find, _ABOUT_A_BLANK)):
            problem = Message(
                "it needs the column {title:titles}, which the list lacks. Add it.", title=self.titles[name]
            )
        if not self.names[row]:
            return problem
        named = (
            Message("{name:quoted}, {problem:message}")
            if name in self.headers
            else Message("{name:quoted}: {problem:message}")
        )
        return named.filled(name=self.names[row], problem=problem)

    @contextmanager
    def naming(self) -> Iterator[None]:
        """A model blames a field and rows. The user hears the row's name and the list's own header."""
        try:
            yield
        except InputError as error:
            if not len(error.rows) or error.argument not in (*self.titles, self.argument):
                raise
            pairs = zip(error.rows, error.causes, strict=True)
            problems = [self.worded(row, error.argument, problem) for row, problem in pairs]
            raise InputError(problems[0], self.argument, error.rows, problems=problems) from None


@dataclass(frozen=True)
class _ListGrid(Grid):
    """Only the columns that a function reads become grids, so this holds no numbers."""

    cells: ListCells | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Listing(Kind, Wanted):
    """A list with its header row."""

    fields: Mapping[str, Field]
    #: List bad rows in the records instead of failing. An error value still fails.
    is_tolerant: bool = False
    group: str = MAIN

    def grid(self, raw: object, name: str) -> Grid:
        given = raw.cells if isinstance(raw, TrimmedRange) else raw
        if _is_empty(given):
            return _ListGrid(np.full((1, 1), np.nan), {}, (1, 1))
        memo = raw.memo if isinstance(raw, TrimmedRange) else {}
        if id(self.fields) not in memo:
            memo[id(self.fields)] = ListCells.by_headers(raw, self.fields, name)
        cells = memo[id(self.fields)]
        export = cells.export
        shape = (raw.rows if isinstance(raw, TrimmedRange) else export.start + export.length, len(export.header))
        return _ListGrid(np.full((1, 1), np.nan), {}, shape, True, export.is_range, export.setting, cells)

    def read(self, name: str, arguments: Arguments) -> Any:
        grid = arguments.grids[name]
        cells: ListCells | None = getattr(grid, "cells", None)
        if cells is None or not cells.in_use.any():
            if self.optional:
                return None
            raise (
                empty_error(name)
                if cells is None
                else InputError(Message("the list has no rows below its header."), name)
            )
        context, export = Context(grid, arguments.in_sheet), cells.export
        ignored = checked_headers(cells, self, context)
        wanted = (*self.reads, *self.glances)
        readings = {each: cells.reading(each, context) for each in wanted if each in cells.columns}
        values, filled, unread = {}, {}, {}
        for each in wanted:
            reading, blank = readings.get(each), self.fields[each].blanks(export.length)
            if reading is None:
                filled[each], values[each] = np.zeros(export.length, dtype=bool), blank
                continue
            filled[each] = np.ones(export.length, dtype=bool) if reading.filled is None else reading.filled.copy()
            if each in self.glances:
                unread[each] = {export.start + row: why for row, why in readings.pop(each).problems.items()}
                filled[each][list(reading.problems)] = False
            values[each] = np.where(filled[each], reading.values, blank)
        headers = {each: cells.header(each) for each in cells.columns}
        titles = {each: self.fields[each].title for each in self.fields}
        places, names = export.start + np.arange(export.length), values[self.label]
        records = Records(name, values, filled, places, names, headers, titles, ignored, cells.currency, unread)

        problems: dict[int, Message] = {}
        for each, reading in readings.items():
            problems = {row: records.worded(row, each, why) for row, why in reading.problems.items()} | problems
        for each in [each for each in self.needs if cells.is_amount(each)][:1]:
            problems |= cells.totals(records[each])
        is_good = cells.in_use.copy()
        is_good[list(problems)] = False
        is_open_ended = grid.full_shape[0] >= OPEN_ENDED_ROWS
        layout = Layout(int(places[cells.in_use][-1]) + 1 if is_open_ended else grid.full_shape[0], places[is_good])
        for row, problem in problems.items():
            error = layout.error(problem, name, export.start + row)
            if self.is_tolerant and not problem.find(text.ERROR_IN_CELL):
                records.refused[export.start + row] = problem
            else:
                layout.failures[export.start + row] = error
        arguments.layouts[self.group], arguments.groups[name] = layout, self.group
        return records if is_good.all() else records.where(is_good)


class Unread(NamedTuple):
    cells: Any
    in_sheet: bool


@dataclass(frozen=True)
class _UnreadGrid(Grid):
    cells: Any = None


class UnreadList(Kind):
    """A list whose headers only another argument explains."""

    is_read_by_the_function = True

    def grid(self, raw: object, name: str) -> Grid:
        is_empty = _is_empty(raw.cells if isinstance(raw, TrimmedRange) else raw)
        return _UnreadGrid(np.full((1, 1), np.nan), {}, (1, 1), cells=None if is_empty else raw)

    def read(self, name: str, arguments: Arguments) -> Any:
        cells = getattr(arguments.grids[name], "cells", None)
        if cells is None and not self.optional:
            raise empty_error(name)
        if isinstance(cells, TrimmedRange) and cells.setting.in_percent:
            raise InputError(NOT_IN_PERCENT, name)
        return None if cells is None else Unread(cells, arguments.in_sheet)


def _is_empty(given: Any) -> bool:
    if type(given) in (list, tuple):
        return all(map(_is_empty, given))
    return given is None or (isinstance(given, str) and not given.strip())
