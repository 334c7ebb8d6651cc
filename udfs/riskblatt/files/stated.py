"""What --decimal and --percent state about a file's cells."""

from dataclasses import replace
from typing import Any

from riskblatt.cells.grid import TrimmedRange
from riskblatt.cells.text import is_percentage, readings

_HEADER_ROWS = 50


def with_decimal_mark(value: object, mark: str) -> object:
    if isinstance(value, TrimmedRange):
        return replace(value, cells=with_decimal_mark(value.cells, mark))
    if isinstance(value, list):
        return [with_decimal_mark(each, mark) for each in value]
    if not isinstance(value, str):
        return value
    comma, point = readings(value.strip())
    if comma is None or point is None or comma == point:
        return value
    number = comma if mark == "," else point
    # As text again, so that it still shows that it was written with its unit.
    return f"{number * 100:.14e}%" if is_percentage(value.strip()) else number


def _is(cell: object, header: str) -> bool:
    return isinstance(cell, str) and cell.strip().casefold() == header.casefold()


def has_header(value: Any, header: str) -> bool:
    """Whether a list of several columns has one with this header."""
    rows = value.cells[:_HEADER_ROWS] if isinstance(value, TrimmedRange) and value.columns > 1 else ()  # type: ignore[index]
    return any(_is(cell, header) for row in rows for cell in row)


def with_percent_header(value: Any, header: str) -> TrimmedRange:
    top = [[f"{cell} in %" if _is(cell, header) else cell for cell in row] for row in value.cells[:_HEADER_ROWS]]
    return replace(value, cells=[*top, *value.cells[_HEADER_ROWS:]])
