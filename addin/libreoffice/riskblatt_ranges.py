"""Reading Calc's ranges for the worker. This runs in LibreOffice's Python, which has only the standard library."""

from __future__ import annotations

from typing import Any

import uno

_DATE_FORMAT, _LOGICAL_FORMAT = 2, 1024
_TRIM_ABOVE = 1_000


def desktop() -> Any:
    context = uno.getComponentContext()
    return context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)


def document_of(cells: Any) -> Any:
    """A range does not name its document, but only that document's containers accept it."""
    for document in desktop().Components:
        try:
            document.createInstance("com.sun.star.sheet.SheetCellRanges").insertByName("probe", cells)
        except Exception:
            continue
        return document
    return None


def encode(argument: Any) -> object:
    """An argument as JSON: a constant or an array as it is, and a range with its errors, dates and logical values."""
    if not hasattr(argument, "getDataArray"):
        return argument
    area = argument.RangeAddress
    rows, columns = area.EndRow - area.StartRow + 1, area.EndColumn - area.StartColumn + 1
    used = _used_part(argument, area) if rows * columns > _TRIM_ABOVE else argument
    cells = [[{"error": "an error value"} if cell is None else cell for cell in row] for row in used.getDataArray()]
    _mark_typed_cells(used, area, cells)
    return {"cells": cells, "rows": rows, "columns": columns}


def _used_part(cells: Any, area: Any) -> Any:
    cursor = cells.Spreadsheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = cursor.RangeAddress
    last_column = max(min(end.EndColumn, area.EndColumn) - area.StartColumn, 0)
    return cells.getCellRangeByPosition(0, 0, last_column, max(min(end.EndRow, area.EndRow) - area.StartRow, 0))


def _mark_typed_cells(used: Any, area: Any, cells: list[list[Any]]) -> None:
    """In Calc a date and TRUE are numbers, and only their format tells."""
    groups = [group for group in used.getUniqueCellFormatRanges() if group.NumberFormat]
    document = document_of(used) if groups else None
    if document is None:
        return
    for group in groups:
        kind = document.NumberFormats.getByKey(group.NumberFormat).Type
        for block in group.RangeAddresses if kind & (_DATE_FORMAT | _LOGICAL_FORMAT) else ():
            usual_epoch = document.NullDate.Year == 1899
            for row in cells[block.StartRow - area.StartRow : block.EndRow - area.StartRow + 1]:
                for column in range(block.StartColumn - area.StartColumn, block.EndColumn - area.StartColumn + 1):
                    if isinstance(row[column], float):
                        date = {"date": row[column]} if usual_epoch else {"error": "a date of the 1904 system"}
                        row[column] = date if kind & _DATE_FORMAT else bool(row[column])


def array_area(cell: Any) -> Any:
    """The cells that an array formula fills, or the cell itself."""
    cursor = cell.Spreadsheet.createCursorByRange(cell)
    cursor.collapseToCurrentArray()
    area = cursor.RangeAddress
    return cell.Spreadsheet.getCellRangeByPosition(area.StartColumn, area.StartRow, area.EndColumn, area.EndRow)


def formula_of(area: Any) -> str:
    """Not from getArrayFormula, which uses the separators of the user's locale."""
    formula = area.getCellByPosition(0, 0).Formula
    return formula[1:-1] if formula.startswith("{") else formula


def named_range(text: str, near: Any) -> Any:
    """The range that an argument's text names, or None if it is a formula."""
    try:
        return (
            near.Spreadsheet.getCellRangeByName(text)
            if "." not in text
            else document_of(near).Sheets.getCellRangesByName(text)[0]
        )
    except Exception:
        names = document_of(near).NamedRanges
        return names.getByName(text).ReferredCells if names.hasByName(text) else None
