"""A list with a header row, split into its columns. Equal cells are read once, which makes long lists quick."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from riskblatt.cells import captions, text, units
from riskblatt.cells.contents import Number, Reading
from riskblatt.cells.fields import Field, columns_of, meaning
from riskblatt.cells.grid import MAX_ROWS, Grid, Setting, TrimmedRange, is_pandas, to_grid
from riskblatt.cells.headers import HEAD_ROWS, Header, Row, count_values, find_header
from riskblatt.cells.merged import SHARED_AMOUNT
from riskblatt.errors import InputError
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Ints


class _Distinct:
    """A column as its different cells, and each row's index into them."""

    def __init__(self, cells: Any, argument: str) -> None:
        self.codes: Ints = np.arange(len(cells))
        kinds = {float} if isinstance(cells, np.ndarray) else set(map(type, cells))
        # TRUE equals 1, so with one of those each cell stands for itself.
        if not (kinds <= {float, type(None)} or kinds & {bool, np.bool_, list, dict, np.ndarray}):
            places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
            self.codes, cells = np.fromiter(map(places.__getitem__, cells), int, len(cells)), list(places)
        self.grid = to_grid(
            cells if isinstance(cells, np.ndarray) else ["" if str in kinds else None, *cells], argument
        )
        self.codes += not isinstance(cells, np.ndarray)

    @cached_property
    def filled(self) -> Flags:
        return self.grid.filled_rows[self.codes]

    def by_row(self, by_cell: Mapping[int, Any]) -> dict[int, Any]:
        rows = np.flatnonzero(np.isin(self.codes, list(by_cell))) if by_cell else self.codes[:0]
        return dict(zip(rows.tolist(), map(by_cell.__getitem__, self.codes[rows].tolist()), strict=True))


class ListCells:
    """Rows count from 0 at the first one below the header, which is row `start` of the range."""

    def __init__(self, raw: Any, fields: Mapping[str, Field], argument: str) -> None:
        self._fields, self._argument, self._readings = fields, argument, dict[str, Reading]()
        self.is_range, self.setting = isinstance(raw, TrimmedRange), getattr(raw, "setting", Setting())
        self.setting, self.titles = self.setting if self.is_range else Setting(), list[str]()
        if is_pandas(raw) and raw.ndim == 2:
            frame = raw.reset_index() if meaning(raw.index.name, fields) and raw.index.name not in raw else raw
            self.start, header = 0, list(frame.columns)
            self._cells: list[Any] = [_series_cells(frame.iloc[:, column]) for column in range(len(header))]
        else:
            header = self._split(raw.cells if self.is_range else raw)
        self.columns = columns_of(header, fields, argument)
        self.header = ["" if cell is None else " ".join(str(cell).split()) for cell in header]
        self.length = len(self._cells[0]) if self._cells else 0
        if not self.columns or not 0 < self.length <= MAX_ROWS:
            raise InputError(
                Message("it needs a header and from 1 to {max_rows:,} rows below it.", max_rows=MAX_ROWS), argument
            )
        self.memo: dict[str, Any] = {}
        self._distinct: dict[int, _Distinct] = {}
        self._spread_merged_cells()

    def _split(self, rows: Any) -> list[object]:
        rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
        rows = rows if isinstance(rows, list | tuple) and rows else [rows]
        rows = rows if isinstance(rows[0], list | tuple) else [[cell] for cell in rows]
        if not set(map(type, rows)) <= {list, tuple} or len(set(map(len, rows))) > 1:
            raise InputError(Message("its rows differ in length. Pass a rectangular range."), self._argument)
        header = self._header(rows)
        self.start, self.titles = header.start, header.titles
        self._cells = list(zip(*rows[self.start :], strict=True))
        return header.names

    def _count_names(self, row: Row) -> int:
        found = len({meaning(cell, self._fields) for cell in row} - {None})
        # Annuität is a product as well as a header.
        return found if found > count_values(row) else 0

    def _header(self, rows: Any) -> Header:
        header = find_header(rows, self._count_names)
        if header is None:
            for cell in (cell for row in rows[:HEAD_ROWS] for cell in row if text.is_error(cell)):
                raise InputError(text.holds_error(cell), self._argument)
            problem = Message(
                "no header row was found. Select the list with its headers, such as {known:titles}. For a table, "
                "write Name[#All].",
                known=", ".join(each.title for each in list(self._fields.values())[:5]),
            )
            raise InputError(problem, self._argument)
        names = self._count_names(rows[header.row])
        for number, row in enumerate(rows[: header.row]):
            if count_values(row) > 1 and sum(cell not in (None, "") for cell in row) >= names:
                raise InputError(
                    Message("it looks like data, but stands above the header. Move it."), self._argument, [number]
                )
        return header

    def _spread_merged_cells(self) -> None:
        names = {columns[0]: name for name, columns in self.columns.items()}
        merged = [each for each in self.setting.merged if each[1] in names and each[0] > self.start]
        in_use = self.in_use if merged else None
        for top, column, count, value in merged:
            column, first = int(column), int(top) - self.start
            if self._distinct.pop(column, None):
                self._cells[column] = list(self._cells[column])
            shown = SHARED_AMOUNT if self._fields[names[column]].measures == "money" and value is not None else value
            for row in range(first, min(first + int(count), self.length)):
                self._cells[column][row] = shown if in_use is not None and in_use[row] else None

    def distinct(self, column: int) -> _Distinct:
        if column not in self._distinct:
            self._distinct[column] = _Distinct(self._cells[column], self._argument)
        return self._distinct[column]

    def raw(self, column: int) -> Any:
        return self._cells[column]

    @cached_property
    def in_use(self) -> Flags:
        """The rows with anything in a column that we know."""
        return np.any([self.distinct(each).filled for columns in self.columns.values() for each in columns], axis=0)

    @cached_property
    def unknown_words(self) -> dict[str, int]:
        """The short texts in the columns that we do not know, each with its first row."""
        known = {column for columns in self.columns.values() for column in columns}
        others = (cells for column, cells in enumerate(self._cells) if column not in known)
        return {
            cell: row
            for cells in others
            if not isinstance(cells, np.ndarray)
            for row, cell in zip(range(self.length - 1, -1, -1), reversed(cells), strict=True)
            if type(cell) is str and len(cell) < 20
        }

    def unit(self, name: str) -> captions.Unit | None:
        """A title's unit counts for amounts whose header states none."""
        measures = self._fields[name].measures
        return captions.first_unit(
            [self.header[self.columns[name][0]], *(self.titles if measures == "money" else ())], measures
        )

    def reading(self, name: str, grid: Grid, in_sheet: bool) -> Reading:
        """`grid` is the argument's, for its setting."""
        if name not in self._readings:
            column, content = self.columns[name][0], self._fields[name].content
            cells = self.distinct(column)
            if isinstance(content, Number):
                plain = units.unformatted(grid, column, self.start + self.length, in_sheet)
                content = replace(content, was_converted=content.percent and self.unit(name) is not None)
                self._readings[name] = content.read(self._numbers(cells, self.unit(name), plain))
            else:
                read = content.read(replace(cells.grid, setting=Setting(dates_1904=grid.setting.dates_1904)))
                filled = cells.filled if read.filled is None else read.filled[cells.codes]
                self._readings[name] = Reading(read.values[cells.codes], filled, cells.by_row(read.problems))
        return self._readings[name]

    def _numbers(self, cells: _Distinct, unit: captions.Unit | None, plain: Flags | None) -> Grid:
        """A format belongs to the row, so both readings of each different cell are kept until the rows pick one."""
        size = len(cells.grid.numbers)
        scaled = units.converted(cells.grid, unit, None if plain is None else np.ones(size, dtype=bool))
        numbers = scaled.numbers[cells.codes]
        if plain is not None and unit and unit.measures == "share":
            is_percentage = ~plain[self.start :] & ~np.isnan(cells.grid.numbers[cells.codes, 0])
            numbers[is_percentage] = cells.grid.numbers[cells.codes[is_percentage]]
        return Grid(numbers, cells.by_row(scaled.others), (self.length, 1))


def _series_cells(series: Any) -> Any:
    values = series.to_numpy()
    if values.dtype.kind == "f":
        return values
    return values.astype("datetime64[D]").tolist() if values.dtype.kind == "M" else series.to_numpy(object).tolist()
