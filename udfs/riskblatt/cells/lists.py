"""A list with its header row as one argument, such as a bank's deals."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from riskblatt.cells import captions, text, totals, units
from riskblatt.cells.fields import Field, header_key
from riskblatt.cells.grid import OPEN_ENDED_ROWS, Grid, TrimmedRange
from riskblatt.cells.kinds import MAIN, Arguments, Kind, Layout, empty_error
from riskblatt.cells.list_cells import ListCells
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
    #: For a field that was only glanced at: the problem of each cell that could not be read, by its place.
    unread: dict[str, dict[int, Message]]
    #: The reasons for refused rows by their place, where the kind tolerates those.
    refused: dict[int, Message] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def where(self, rows: Flags | Ints) -> "Records":
        values, filled = ({name: each[rows] for name, each in part.items()} for part in (self.values, self.filled))
        return replace(self, values=values, filled=filled, places=self.places[rows], names=self.names[rows])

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
class Listing(Kind):
    """The field `label` names a row. Of the fields in `reads`, those in `needs` must be columns of the list."""

    fields: Mapping[str, Field]
    label: str
    reads: Sequence[str]
    needs: Sequence[str] = ()
    #: Fields that refine a result where they can be read. A cell that cannot counts as empty until a row needs it.
    glances: Sequence[str] = ()
    #: Headers that mean different things to different users, with the fields that they may mean and the cure.
    unclear: Mapping[str, tuple[Sequence[str], Message]] = field(default_factory=dict)
    #: Refuse any column that is not known.
    is_strict: bool = False
    #: List bad rows in the records instead of failing. An error value still fails.
    is_tolerant: bool = False
    group: str = MAIN

    def grid(self, raw: object, name: str) -> Grid:
        given = raw.cells if isinstance(raw, TrimmedRange) else raw
        if _is_empty(given):
            return _ListGrid(np.full((1, 1), np.nan), {}, (1, 1))
        memo = raw.memo if isinstance(raw, TrimmedRange) else {}
        if id(self.fields) not in memo:
            memo[id(self.fields)] = ListCells(raw, self.fields, name)
        cells = memo[id(self.fields)]
        shape = (raw.rows if isinstance(raw, TrimmedRange) else cells.start + cells.length, len(cells.header))
        return _ListGrid(np.full((1, 1), np.nan), {}, shape, True, cells.is_range, cells.setting, cells)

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
        ignored = self._checked_header(cells, name)
        self._require_nothing_overlooked(cells, name)
        wanted = (*self.reads, *self.glances)
        readings = {each: cells.reading(each, grid, arguments.in_sheet) for each in wanted if each in cells.columns}
        values, filled, unread = {}, {}, {}
        for each in wanted:
            reading, content = readings.get(each), self.fields[each].content
            blank = np.asarray(self.fields[each].blank, object if content.takes_any_text else None)
            if reading is None:
                filled[each], values[each] = np.zeros(cells.length, dtype=bool), np.broadcast_to(blank, cells.length)
                continue
            filled[each] = np.ones(cells.length, dtype=bool) if reading.filled is None else reading.filled.copy()
            if each in self.glances:
                unread[each] = {cells.start + row: why for row, why in readings.pop(each).problems.items()}
                filled[each][list(reading.problems)] = False
            values[each] = np.where(filled[each], reading.values, blank)
        headers = {each: cells.header[columns[0]] for each, columns in cells.columns.items()}
        titles = {each: self.fields[each].title for each in self.fields}
        places, names = cells.start + np.arange(cells.length), values[self.label]
        records = Records(name, values, filled, places, names, headers, titles, ignored, unread)

        problems: dict[int, Message] = {}
        for each, reading in readings.items():
            problems = {row: records.worded(row, each, why) for row, why in reading.problems.items()} | problems
        problems |= self._totals(cells, records)
        is_good = cells.in_use.copy()
        is_good[list(problems)] = False
        is_open_ended = grid.full_shape[0] >= OPEN_ENDED_ROWS
        layout = Layout(int(places[cells.in_use][-1]) + 1 if is_open_ended else grid.full_shape[0], places[is_good])
        for row, problem in problems.items():
            error = layout.error(problem, name, cells.start + row)
            if self.is_tolerant and not problem.find(text.ERROR_IN_CELL):
                records.refused[cells.start + row] = problem
            else:
                layout.failures[cells.start + row] = error
        arguments.layouts[self.group], arguments.groups[name] = layout, self.group
        return records if is_good.all() else records.where(is_good)

    def _checked_header(self, cells: ListCells, name: str) -> list[str]:
        """Returns the headers that are ignored."""
        known = {column for columns in cells.columns.values() for column in columns}
        ignored = [header for column, header in enumerate(cells.header) if header and column not in known]
        absent = [each for each in self.reads if each not in cells.columns]
        for header in ignored:
            meant, cure = self.unclear.get(header_key(header), ((), None))
            if cure and not set(meant).isdisjoint(absent):
                raise InputError(Message("the header {header:quoted} is unclear.", header=header).then(cure), name)
            for each in (each for each in absent if self.fields[each].is_near(header)):
                raise InputError(
                    Message(
                        "the header {header:quoted} is not known, but resembles {title:titles}. Rename it to that, "
                        "or, if it means something else, to something unlike it.",
                        header=header,
                        title=self.fields[each].title,
                    ),
                    name,
                )
        if self.is_strict and ignored:
            valid = ", ".join(each.title for each in self.fields.values())
            raise InputError(
                Message(
                    "the header {ignored:quoted} is not known. Use {valid:titles}.", ignored=ignored[0], valid=valid
                ),
                name,
            )
        if missing := [self.fields[each].title for each in self.needs if each in absent]:
            raise InputError(
                Message("the list lacks the column {titles:titles}. Add it.", titles=", ".join(missing)), name
            )
        present = [each for each in self.reads if each not in absent]
        # Of two names for a row, the first will do.
        for each in (each for each in present if each != self.label):
            column, (first, *others) = self.fields[each], (cells.header[index] for index in cells.columns[each])
            if others:
                problem = Message("{first:quoted} and {second:quoted} both mean {title:titles}. Rename one.")
                raise InputError(problem.filled(first=first, second=others[0], title=column.title), name)
            if captions.unit_of(first, {"share": "money", "money": "share"}.get(column.measures, "")):
                problem = Message("the unit in {header:quoted} does not fit. {help:term}")
                raise InputError(problem.filled(header=first, help=column.help), name)
        present += [each for each in self.glances if each in cells.columns]
        amounts = (each for each in present if self.fields[each].measures == "money")
        units.require_stated_scales({cells.header[cells.columns[each][0]]: cells.unit(each) for each in amounts}, name)
        return ignored

    def _require_nothing_overlooked(self, cells: ListCells, name: str) -> None:
        """An unknown column that says Passiva must not leave every row at the default Aktiva."""
        for absent in (self.fields[each] for each in self.reads if each not in cells.columns):
            for word, row in cells.unknown_words.items() if absent.telltale else ():
                if re.fullmatch(absent.telltale, word.strip().lower()):
                    raise InputError(
                        Message(
                            "{word:quoted} stands in a column that is not known, and would be ignored. Head that "
                            "column {title:titles}, or add such a column.",
                            word=word,
                            title=absent.title,
                        ),
                        name,
                        [cells.start + row],
                    )

    def _totals(self, cells: ListCells, records: Records) -> dict[int, Message]:
        """By the one rule for totals. A row with a rate or a share of its own is a deal unless its label denies it."""
        amounts = [each for each in self.needs if self.fields[each].measures == "money"]
        if not amounts:
            return {}
        if "totals" not in cells.memo:
            found = [(self.fields[each], columns[0]) for each, columns in cells.columns.items()]
            own = [cells.distinct(column).filled for each, column in found if each.measures == "share"]
            named = {0, *(column for each, column in found if not (each.measures or each.content.takes_dates))}
            labels = [cells.raw(column) for column in sorted(named) if cells.distinct(column).grid.others]
            is_deal = np.any(own, axis=0) if own else None
            rows = totals.Rows(
                np.flatnonzero(cells.in_use), True, labels, [] if is_deal is None else [is_deal], is_deal
            )
            cells.memo["totals"] = totals.totals_in(rows, [records[amounts[0]]], totals.DELETE_ROW)
        return cells.memo["totals"]


def _is_empty(given: Any) -> bool:
    if isinstance(given, list | tuple):
        return all(map(_is_empty, given))
    return given is None or (isinstance(given, str) and not given.strip())
