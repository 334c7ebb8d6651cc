"""Ranges that run side by side, as in SUMPRODUCT: headers and empty rows go, and the other rows stay aligned."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from riskblatt.cells import text
from riskblatt.cells.contents import AMOUNT, POSITIVE, SIGNED, Date, Keywords, Reading
from riskblatt.cells.grid import OPEN_ENDED_ROWS
from riskblatt.cells.kinds import MAIN, REQUIRED, Arguments, Kind, Layout, empty_error, single_value
from riskblatt.errors import InputError
from riskblatt.models.arrays import Flags, Ints

_OPEN_ENDED_COLUMNS = 16_000
_LOOKS_LIKE_A_TOTAL = (
    "it is the sum of all the others, so it looks like a total. "
    "Select a range that ends with your data, such as B2:B36, instead of the whole column."
)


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
    if any(each.filled is not None or len(each.values) != layout.length for each in ranges.values()):
        _select_rows(ranges, columns, layout)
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
                f"the range has {rows:,} rows and {columns:,} columns. Select one column or one row.", name
            )
        if max(grid.full_shape) != length:
            raise InputError(
                f"the range has {max(grid.full_shape):,} cells, but {names[0]} has {length:,}. "
                "Select ranges of the same length.",
                name,
            )
    return Layout(length, horizontal=first.is_horizontal)


def _select_rows(ranges: dict[str, Reading], columns: dict[str, Column], layout: Layout) -> None:
    stored = max(len(reading.values) for reading in ranges.values())
    filled = {name: _filled(reading, stored) for name, reading in ranges.items()}
    used = np.logical_or.reduce(list(filled.values()))
    for reading in ranges.values():
        used[list(reading.unread)] = True
    start = _first_data_row(ranges, columns, filled, used)
    used[:start] = False
    if not used.any():
        raise _no_data(ranges, layout)
    if layout.length >= (_OPEN_ENDED_COLUMNS if layout.horizontal else OPEN_ENDED_ROWS):
        layout.length = int(np.flatnonzero(used)[-1]) + 1
        for name, row in _total_rows(ranges, columns, filled, np.flatnonzero(used)):
            layout.failures[row] = layout.error(_LOOKS_LIKE_A_TOTAL, name, row)
    for name, reading in ranges.items():
        problems = reading.problems
        if columns[name].filler is REQUIRED and not _is_absent(reading, columns[name], start):
            blanks = np.flatnonzero(used & ~filled[name]).tolist()
            problems = dict.fromkeys(blanks, "the cell is empty, but its row is in use. Enter a value.") | problems
        for position, problem in problems.items():
            if position >= start and position not in layout.failures:
                layout.failures[position] = layout.error(problem, name, position)
    used[list(layout.failures)] = False
    layout.used = np.flatnonzero(used)


def _total_rows(
    ranges: dict[str, Reading], columns: dict[str, Column], filled: dict[str, Flags], rows: Ints
) -> Iterator[tuple[str, int]]:
    """A whole column takes in a total above or below its amounts. A row with a side or a date is a position."""
    typed = [filled[name] for name in ranges if isinstance(columns[name].content, Keywords | Date)]
    for name in (name for name in ranges if columns[name].content in (AMOUNT, POSITIVE, SIGNED)):
        own, values = rows[filled[name][rows]], ranges[name].values
        half = values[own].sum() / 2
        # Among three amounts or fewer, such as 10, 20 and 30, a sum is too often chance.
        for row in own[[0, -1]].tolist() if len(own) > 3 and half else ():
            if abs(values[row] - half) <= 1e-9 * abs(half) and not any(each[row] for each in typed):
                yield name, row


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
    """Titles and headers end at the last caption above the first value."""
    telling = [name for name in ranges if not columns[name].content.takes_any_text]
    if not telling:
        return 0
    header_end, first_dated = None, None
    for row in map(int, np.flatnonzero(used)):
        cells = [reading.unread[row] for reading in ranges.values() if row in reading.unread]
        if any(filled[name][row] for name in telling) or not all(text.is_caption(c) or text.is_date(c) for c in cells):
            break
        if any(map(text.is_caption, cells)):
            header_end = row + 1
        elif cells and first_dated is None:
            first_dated = row
    else:
        row = len(used)
    if header_end is not None:
        return header_end
    return row if first_dated is None else first_dated


def _no_data(ranges: dict[str, Reading], layout: Layout) -> InputError:
    for name, reading in ranges.items():
        if reading.problems:
            position = max(reading.problems)
            return layout.error(f"the range holds no data: {reading.problems[position]}", name, position)
    return InputError("the range holds no data. Select the cells with your values.", next(iter(ranges)))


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
