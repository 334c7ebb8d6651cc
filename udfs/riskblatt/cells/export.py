"""A table with a header row, split into its columns. What a column means is a later step."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from riskblatt.cells import byte_columns, text
from riskblatt.cells.contents import LABEL, Reading
from riskblatt.cells.grid import MAX_ROWS, Grid, Setting, TrimmedRange, is_pandas, to_grid
from riskblatt.cells.headers import HEAD_ROWS, Header, Row
from riskblatt.errors import InputError
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Ints

_SAMPLE = 1000


class TextColumns(NamedTuple):
    """A long text file, held by column. `above` are the rows before the columns begin."""

    above: list[list[Any]]
    columns: list[byte_columns.Bytes]

    def head(self) -> list[list[Any]]:
        count = max(2 * HEAD_ROWS - len(self.above), 1)
        width, first = (
            len(self.columns),
            zip(*(byte_columns.decoded(each[:count]) for each in self.columns), strict=True),
        )
        rows = [[cell.strip() or None for cell in row] for row in (*self.above, *first)]
        return [row + [None] * (width - len(row)) for row in rows]


class DistinctCells:
    """A column as its different cells, and each row's index into them. Equal cells are read once."""

    def __init__(self, cells: Any, argument: str) -> None:
        self._argument = argument
        self.codes: Ints = np.arange(len(cells))
        #: The different cells, if all are texts.
        self._texts: list[str] | None = None
        self._cells: Any = cells
        if byte_columns.is_bytes(cells):
            if len(set(cells[:_SAMPLE].tolist())) < _SAMPLE // 2:
                self.codes, first = byte_columns.groups(cells)
                self._cells = self._texts = byte_columns.decoded(cells[first])
        elif not isinstance(cells, np.ndarray):
            self._from_any(cells)

    @cached_property
    def texts(self) -> list[str] | None:
        return byte_columns.decoded(self._cells) if self._are_bytes else self._texts

    @property
    def _are_bytes(self) -> bool:
        return byte_columns.is_bytes(self._cells)

    @cached_property
    def _are_digits(self) -> bool:
        return self._are_bytes and byte_columns.are_digits(self._cells)

    @property
    def has_words(self) -> bool:
        if self._are_digits:
            return False
        return bool(self.grid.others) if self.texts is None else bool(re.search(r"[^\d.,]", "".join(self.texts)))

    def _from_any(self, cells: Sequence[Any]) -> None:
        kinds = set(map(type, cells))
        # TRUE equals 1, so with one of those each cell stands for itself.
        if not (kinds <= {float, type(None)} or kinds & {bool, np.bool_, list, dict, np.ndarray}):
            places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
            self.codes, cells = np.fromiter(map(places.__getitem__, cells), int, len(cells)), list(places)
        self._cells, self.codes = ["" if str in kinds else None, *cells], self.codes + 1
        if str in kinds and kinds <= {str, type(None)}:
            self._texts = [cell.strip() if cell else "" for cell in self._cells]

    @cached_property
    def grid(self) -> Grid:
        return to_grid(self.texts if self._are_bytes else self._cells, self._argument)

    @cached_property
    def labels(self) -> Reading:
        if self._are_digits:
            # Fixed-width texts, of which only those become objects that outlast the merging of deposits.
            return Reading(self._cells.view(np.uint8).astype(np.uint32).view(f"U{self._cells.itemsize}"), self.filled)
        if self.texts is None or not text.are_plain(self.texts):
            return LABEL.read(self.grid)
        values = np.array(self.texts, dtype=object)
        return Reading(values, values != "")

    @cached_property
    def _quick_numbers(self) -> tuple[Grid, str] | None:
        found = byte_columns.uniform_numbers(self._cells) if self._are_bytes else None
        found = found or (text.uniform_numbers(self.texts) if self.texts else None)
        return found and (Grid(found[0][:, None], {}, (len(found[0]), 1)), found[1])

    def numbers(self, decimal: str = "") -> Grid:
        """The grid, with its texts read already if they are numbers of one spelling."""
        quick = self._quick_numbers
        grid = quick[0] if quick and len({*quick[1], *decimal}) < 2 else self.grid
        return replace(grid, setting=Setting(decimal=decimal))

    def rough_numbers(self) -> Grid:
        """For their signs or sizes, to which an ambiguous mark matters little."""
        return self.numbers("" if self.decimal_marks else ",")

    @cached_property
    def decimal_marks(self) -> set[str]:
        """Those that its texts prove."""
        if self._quick_numbers:
            return set(self._quick_numbers[1])
        return text.proven_marks(text.readings(cell) for cell in self.grid.others.values() if isinstance(cell, str))

    @cached_property
    def filled(self) -> Flags:
        if self._are_bytes:
            return np.asarray(np.strings.strip(self._cells) != b"")
        if self.texts is None:
            return self.grid.filled_rows[self.codes]
        return np.fromiter(map(bool, self.texts), bool, len(self.texts))[self.codes]

    def by_row(self, by_cell: Mapping[int, Any]) -> dict[int, Any]:
        rows: Ints = np.flatnonzero(np.isin(self.codes, list(by_cell))) if by_cell else self.codes[:0]
        return dict(zip(rows.tolist(), map(by_cell.__getitem__, self.codes[rows].tolist()), strict=True))

    def spread(self, read: Reading) -> Reading:
        """A reading of the different cells as one of the rows."""
        filled = self.filled if read.filled is None else read.filled[self.codes]
        if self._are_bytes:
            return Reading(read.values, filled, read.problems)
        return Reading(read.values[self.codes], filled, self.by_row(read.problems))


class Export:
    """Rows count from 0 at the first one below the header, which is row `start` of the range."""

    def __init__(self, raw: Any, argument: str, header_of: Callable[[Sequence[Row]], Header]) -> None:
        self.argument, self.is_range = argument, isinstance(raw, TrimmedRange)
        self.setting = raw.setting if self.is_range else Setting()
        self.start, self.titles = 0, list[str]()
        if is_pandas(raw) and raw.ndim == 2:
            self.names = self.bare_names = list(raw.columns)
            self._cells: list[Any] = [_series_cells(raw.iloc[:, column]) for column in range(len(self.names))]
        else:
            self._split(raw.cells if self.is_range else raw, header_of)
        self.header = ["" if cell is None else " ".join(str(cell).split()) for cell in self.names]
        self.length = len(self._cells[0]) if self._cells else 0
        if not 0 < self.length <= MAX_ROWS:
            raise self.no_list()
        self._distinct: dict[int, DistinctCells] = {}

    def no_list(self) -> InputError:
        problem = Message("it needs a header and from 1 to {max_rows:,} rows below it.", max_rows=MAX_ROWS)
        return InputError(problem, self.argument)

    def _split(self, rows: Any, header_of: Callable[[Sequence[Row]], Header]) -> None:
        if isinstance(rows, TextColumns):
            table, rows = rows, rows.head()
            header = header_of(rows)
            self._cells = [each[max(header.start - len(table.above), 0) :] for each in table.columns]
        else:
            rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
            rows = rows if isinstance(rows, list | tuple) and rows else [rows]
            rows = rows if isinstance(rows[0], list | tuple) else [[cell] for cell in rows]
            if not set(map(type, rows)) <= {list, tuple} or len(set(map(len, rows))) > 1:
                raise InputError(Message("its rows differ in length. Pass a rectangular range."), self.argument)
            header = header_of(rows)
            self._cells = list(zip(*rows[header.start :], strict=True))
        self.start, self.titles, self.names = header.start, header.titles, header.names
        #: Without the units that stand below them.
        self.bare_names = list(rows[header.row])

    def distinct(self, column: int) -> DistinctCells:
        if column not in self._distinct:
            self._distinct[column] = DistinctCells(self._cells[column], self.argument)
        return self._distinct[column]

    def raw(self, column: int) -> Any:
        if not byte_columns.is_bytes(self._cells[column]):
            return self._cells[column]
        cells = self.distinct(column)
        return np.array(cells.texts, dtype=object)[cells.codes]

    def overwrite(self, column: int, cells: Mapping[int, object]) -> None:
        if self._distinct.pop(column, None) or not isinstance(self._cells[column], list):
            self._cells[column] = list(self._cells[column])
        for row, cell in cells.items():
            self._cells[column][row] = cell


def _series_cells(series: Any) -> Any:
    values = series.to_numpy()
    if values.dtype.kind == "f":
        return values
    return values.astype("datetime64[D]").tolist() if values.dtype.kind == "M" else series.to_numpy(object).tolist()
