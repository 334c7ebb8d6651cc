"""Ranges that run side by side, as in SUMPRODUCT: headers and empty rows go, and the other rows stay aligned."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from riskblatt.cells import totals
from riskblatt.cells.captions import header_or_value, is_value, is_year
from riskblatt.cells.contents import Keywords, Number, Reading
from riskblatt.cells.grid import Grid
from riskblatt.cells.headers import end_of_captions
from riskblatt.cells.kinds import MAIN, REQUIRED, Arguments, Kind, Layout, empty_error, single_value
from riskblatt.errors import InputError
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Column(Kind):
    """A row or column of the ranges in `group`, or one cell for all rows. `blank` stands in for an empty cell."""

    blank: Any = REQUIRED
    group: str = MAIN

    @property
    def filler(self) -> Any:
        return self.default if self.optional and self.default is not None else self.blank


def read_columns(columns: dict[str, Column], arguments: Arguments) -> Layout:
    """Store each column's used rows in `arguments`. Bad rows are left out and listed in the layout."""
    readings = {name: column.content.read(arguments.grids[name]) for name, column in columns.items()}
    ranges = {name: readings[name] for name in columns if not arguments.grids[name].is_single}
    layout = _common_layout(list(ranges), arguments)
    grids = [arguments.grids[name] for name in ranges]
    is_clean = all(each.filled is None and len(each.values) == layout.length for each in ranges.values())
    if not is_clean or any(grid.setting.table for grid in grids):
        _select_rows(ranges, columns, layout, grids)
    count = layout.length if layout.used is None else len(layout.used)
    for name, column in columns.items():
        if name in ranges:
            arguments.values[name] = _used_values(ranges[name], column, layout)
        else:
            arguments.values[name] = _repeated(name, readings[name], column, count)
        arguments.groups[name] = column.group
    return layout


def _common_layout(names: list[str], arguments: Arguments) -> Layout:
    if not names:
        return Layout(1, single=True)
    first = arguments.grids[names[0]]
    length = max(first.full_shape)
    for name in names:
        grid = arguments.grids[name]
        if not grid.is_line:
            rows, columns = grid.full_shape
            raise InputError(
                Message(
                    "the range has {rows:,} rows and {columns:,} columns. Select one column or one row.",
                    rows=rows,
                    columns=columns,
                ),
                name,
            )
        if max(grid.full_shape) != length:
            raise InputError(
                Message(
                    "the range has {count:,} cells, but {name} has {length:,}. Select ranges of the same length.",
                    count=max(grid.full_shape),
                    name=names[0],
                    length=length,
                ),
                name,
            )
    return Layout(length, horizontal=first.is_horizontal)


def _select_rows(ranges: dict[str, Reading], columns: dict[str, Column], layout: Layout, grids: list[Grid]) -> None:
    stored = max(len(reading.values) for reading in ranges.values())
    filled = {name: _filled(reading, stored) for name, reading in ranges.items()}
    used = np.logical_or.reduce(list(filled.values()))
    for reading in ranges.values():
        used[list(reading.unread)] = True
    start = _first_data_row(ranges, columns, filled, used)
    named = [grid.setting.first_row for grid in grids if grid.setting.first_row is not None]
    start = min(named) if named else _data_among_captions(start, ranges, grids)
    used[:start] = False
    if not used.any():
        raise _no_data(ranges, layout)
    rows = np.flatnonzero(used)
    if any(grid.is_whole and not grid.setting.table for grid in grids):
        layout.length = int(rows[-1]) + 1
    for name, row, problem in (
        *_total_rows(ranges, columns, filled, rows, grids),
        *_doubtful_start(ranges, filled, int(rows[0]), grids),
    ):
        layout.failures[row] = layout.error(problem, name, row)
    for name, reading in ranges.items():
        problems = reading.problems
        if columns[name].filler is REQUIRED and not _is_absent(reading, columns[name], start):
            blanks = np.flatnonzero(used & ~filled[name]).tolist()
            problems = (
                dict.fromkeys(blanks, Message("the cell is empty, but its row is in use. Enter a value.")) | problems
            )
        for position, problem in problems.items():
            if position >= start and position not in layout.failures:
                layout.failures[position] = layout.error(problem, name, position)
    used[list(layout.failures)] = False
    layout.used = np.flatnonzero(used)


def _total_rows(
    ranges: dict[str, Reading], columns: dict[str, Column], filled: dict[str, Flags], used: Ints, grids: list[Grid]
) -> Iterator[tuple[str, int, Message]]:
    contents = {name: columns[name].content for name in ranges}
    amounts = [name for name, content in contents.items() if isinstance(content, Number) and content.adds_up]
    keywords = [filled[name] for name, content in contents.items() if isinstance(content, Keywords)]
    rows = totals.Rows(
        used,
        any(grid.is_whole for grid in grids),
        [ranges[name].values.tolist() for name, content in contents.items() if content.takes_any_text],
        list(filled.values()),
        np.any(keywords, axis=0) if keywords else None,
    )
    for row, problem in totals.totals_in(rows.with_files(grids), [ranges[name].values for name in amounts]).items():
        yield [*amounts, *ranges][0], row, problem


def _doubtful_start(
    ranges: dict[str, Reading], filled: dict[str, Flags], start: int, grids: list[Grid]
) -> Iterator[tuple[str, int, Message]]:
    """In a whole column, a year that may be its header."""
    (name, reading), *others = ranges.items()
    alone = not any(filled[other][start] for other, _ in others)
    is_headed = start - 1 in reading.unread or grids[0].setting.first_row is not None
    if alone and grids[0].is_whole and not is_headed and is_year(reading.values[start]):
        yield name, start, header_or_value(reading.values[start])


def _filled(reading: Reading, length: int) -> Flags:
    filled = np.zeros(length, dtype=bool)
    filled[: len(reading.values)] = True if reading.filled is None else reading.filled
    return filled


def _is_absent(reading: Reading, column: Column, start: int) -> bool:
    """An optional range with nothing under its header counts as skipped."""
    return column.optional and reading.filled is not None and not reading.filled[start:].any()


def _first_data_row(
    ranges: dict[str, Reading], columns: dict[str, Column], filled: dict[str, Flags], used: Flags
) -> int:
    telling = [name for name in ranges if not columns[name].content.takes_any_text]
    if not telling:
        return 0

    def unread(row: int) -> list[object] | None:
        has_value = any(filled[name][row] for name in telling)
        return None if has_value else [reading.unread[row] for reading in ranges.values() if row in reading.unread]

    return end_of_captions(((row, unread(row)) for row in map(int, np.flatnonzero(used))), len(used))


def _data_among_captions(start: int, ranges: dict[str, Reading], grids: list[Grid]) -> int:
    """Below a header, a row of a file that has numbers in its other columns is data, whatever our columns hold."""
    table = next((grid.setting.table for grid in grids if grid.setting.table), None)
    if table is None:
        return start
    worded = sorted({row for reading in ranges.values() for row in reading.unread if row < start})
    return next((row for row in worded[1:] if any(map(is_value, table[row]))), start)


def _no_data(ranges: dict[str, Reading], layout: Layout) -> InputError:
    for name, reading in ranges.items():
        if reading.problems:
            position = max(reading.problems)
            return layout.error(
                Message("the range holds no data: {problem:message}", problem=reading.problems[position]),
                name,
                position,
            )
    return InputError(Message("the range holds no data. Select the cells with your values."), next(iter(ranges)))


def _used_values(reading: Reading, column: Column, layout: Layout) -> Any:
    if layout.used is None:
        return reading.values
    present = _filled(reading, max(layout.length, len(reading.values)))[layout.used]
    if column.default is None and not present.any():
        return None
    values = reading.values.take(layout.used, mode="clip")
    if column.filler is not REQUIRED:
        values[~present] = column.filler
    return values


def _repeated(name: str, reading: Reading, column: Column, count: int) -> Any:
    value = single_value(name, reading)
    if value is None:
        if column.default is None:
            return None
        if column.filler is REQUIRED:
            raise empty_error(name)
        value = column.filler
    one = np.empty(1, dtype=reading.values.dtype)
    one[0] = value
    return one if count == 1 else np.broadcast_to(one, count)
