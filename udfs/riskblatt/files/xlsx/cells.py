"""The one place that writes a cell as XML. A text is stored as a text, whatever it looks like."""

import datetime
import re
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from riskblatt.cells.contents import serial_of
from riskblatt.cells.grid import ErrorValue, Percentage
from riskblatt.files.xlsx.addresses import column_letters

_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
MAIN_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
Rows = Sequence[Sequence[Any]]


class Styles(NamedTuple):
    """A workbook's numbers for these looks."""

    date: int = 0
    percentage: int = 0
    header: int = 0


_NO_STYLES = Styles()


def stored_text(text: str) -> str:
    return escape(_UNSAFE.sub(lambda match: f"_x{ord(match[0]):04X}_", text))


def cell_xml(attributes: str, value: object, formula: str | None = None, prefix: str = "") -> str:
    """`formula` is the XML of the cell's formula, or "" in a further cell of an array. None makes it a constant."""
    if isinstance(value, str) and formula is None:
        text = f'<{prefix}is><{prefix}t xml:space="preserve">{stored_text(value)}</{prefix}t></{prefix}is>'
        return f'<{prefix}c{attributes} t="inlineStr">{text}</{prefix}c>'
    if value is None:
        return f"<{prefix}c{attributes}>{formula or ''}</{prefix}c>"
    if isinstance(value, str):
        kind, stored = ' t="str"', stored_text(value)
    elif isinstance(value, bool):
        kind, stored = ' t="b"', f"{value:d}"
    elif isinstance(value, ErrorValue):
        kind, stored = ' t="e"', value.name if value.name.startswith("#") else "#VALUE!"
    else:
        number: Any = serial_of(value) if isinstance(value, datetime.date) else value
        kind, stored = "", repr(float(number)).removesuffix(".0")
    return f"<{prefix}c{attributes}{kind}>{formula or ''}<{prefix}v>{stored}</{prefix}v></{prefix}c>"


def _width(cells: Sequence[object]) -> int:
    """In characters."""
    lengths = (len(cell) if isinstance(cell, str) else 10 if isinstance(cell, datetime.date) else 14 for cell in cells)
    return min(max(lengths, default=0), 80) + 3


def data_xml(rows: Rows, styles: Styles = _NO_STYLES, header_row: int = 0, widths: Sequence[int] = ()) -> str:
    """A sheet's columns and cells. Rows count from 1. Without `widths`, the columns fit their first thousand cells."""
    letters = [column_letters(column + 1) for column in range(max(map(len, rows), default=0))]
    looks: Mapping[type, str] = {datetime.date: f' s="{styles.date}"', Percentage: f' s="{styles.percentage}"'}

    def row_xml(number: int, row: Sequence[object]) -> str:
        own: Mapping[type, str] = {str: f' s="{styles.header}"'} if number == header_row else looks
        cells = (
            cell_xml(f' r="{letter}{number}"{own.get(type(cell), "")}', cell)
            for letter, cell in zip(letters, row, strict=False)
            if cell is not None
        )
        return f'<row r="{number}">{"".join(cells)}</row>'

    top = max(header_row - 1, 0)
    widths = widths or list(map(_width, zip(*rows[top : top + 1000], strict=False))) or [13]
    return f"{_columns_xml(widths)}<sheetData>{''.join(map(row_xml, count(1), rows))}</sheetData>"


def columns_xml(header: Sequence[str], columns: Sequence[Sequence[Any]], styles: Styles) -> str:
    """As `data_xml`, for a long list. Equal cells are written once, and none states its address."""
    looks: Mapping[type, str] = {datetime.date: f' s="{styles.date}"', Percentage: f' s="{styles.percentage}"'}

    def written(title: str, cells: Sequence[Any]) -> list[str]:
        known = {cell: cell_xml(looks.get(type(cell), ""), cell) for cell in set(cells)} | {None: "<c/>"}
        return [cell_xml(f' s="{styles.header}"', title), *map(known.__getitem__, cells)]

    starts = [f'<row r="{number}">' for number in range(1, len(columns[0]) + 2)]
    rows = zip(starts, *map(written, header, columns), ["</row>"] * len(starts), strict=True)
    widths = [min(_width([title, *cells[:1000]]), 40) for title, cells in zip(header, columns, strict=True)]
    return f"{_columns_xml(widths)}<sheetData>{''.join(map(''.join, rows))}</sheetData>"


def _columns_xml(widths: Sequence[int]) -> str:
    each = (f'<col min="{n}" max="{n}" width="{width}" customWidth="1"/>' for n, width in enumerate(widths, 1))
    return f"<cols>{''.join(each)}</cols>"


def sheet_xml(data: str) -> bytes:
    """A sheet of its own, which prints one page wide."""
    return (
        f'<worksheet xmlns="{MAIN_NAMESPACE}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>{data}'
        '<pageSetup paperSize="9" orientation="landscape" fitToHeight="0"/></worksheet>'
    ).encode()
