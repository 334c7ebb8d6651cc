"""An export as the cells of an input sheet: numbers and dates where they are beyond doubt, and all else as text."""

from typing import Any

from riskblatt.cells import text
from riskblatt.cells.contents import Content, Date, Number
from riskblatt.cells.grid import Percentage, Refused, TrimmedRange, to_grid
from riskblatt.cells.list_cells import ListCells
from riskblatt.cells.results import Cells
from riskblatt.errors import HostError, InputError
from riskblatt.files.stated import with_decimal_mark
from riskblatt.functions.book.fields import FIELDS
from riskblatt.messages.message import Message


def _typed(column: Any, content: Content, decimal: str | None) -> list[Any]:
    """A column that is only partly clear stays as it is, so that the functions judge all of it."""
    column = with_decimal_mark(list(column), decimal) if decimal and isinstance(content, Number) else column
    texts = [cell for cell in dict.fromkeys(column) if isinstance(cell, str) and not text.is_dash(cell)]
    read: list[Any] = [None]
    if texts and isinstance(content, Date):
        read = list(map(text.read_date, texts))
    elif texts and isinstance(content, Number) and not (grid := text.with_text_numbers(to_grid(texts, ""))).others:
        numbers = zip(texts, grid.numbers.ravel().tolist(), strict=True)
        read = [Percentage(number) if text.is_percentage(cell) else number for cell, number in numbers]
    values = {} if None in read else dict(zip(texts, read, strict=True))
    return [values.get(cell, cell) if isinstance(cell, str) else cell for cell in column]


def plain_rows(export: TrimmedRange) -> Cells:
    if export.setting.dates_1904:
        raise HostError(Message("A file uses the 1904 date system. Save it with the usual one, or as CSV."))
    return list(map(list, export.cells))  # type: ignore[call-overload]


def deal_rows(export: TrimmedRange, decimal: str | None) -> tuple[Cells, dict[str, int], int]:
    """The rows as the file numbers them, the column of each field, and the number of rows above the first deal."""
    cells = ListCells(export, FIELDS, "deals")
    contents = {columns[0]: FIELDS[name].content for name, columns in cells.columns.items()}
    columns = [cells.raw(each) for each in range(len(cells.header))]
    for index, content in contents.items():
        for row, cell in ((row, cell) for row, cell in enumerate(columns[index]) if isinstance(cell, Refused)):
            raise InputError(cell.problem, "deals", [cells.start + row])
        columns[index] = _typed(columns[index], content, decimal)
    rows = [*plain_rows(export)[: cells.start], *map(list, zip(*columns, strict=True))]
    return rows, {name: each[0] for name, each in cells.columns.items()}, cells.start
