"""Look-ups by index. The library would copy the whole table for each one."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pyofficeeditor.excel._calc import registry, values
from pyofficeeditor.excel._calc.evaluator import Context
from pyofficeeditor.excel._calc.functions import common, lookup
from pyofficeeditor.excel._calc.values import EMPTY, Area, Array, Reference

from riskblatt.files.xlsx.addresses import LAST_COLUMN


class Index:
    """The first row of each key, by the column that holds the keys. It is valid for one pass."""

    def __init__(self, cells: Callable[[Area], Any]) -> None:
        self._cells = cells
        self._first_rows: dict[Area, tuple[dict[object, int], int]] = {}

    def rows_to_search(self, table: Area, value: Any, is_exact: bool) -> Area:
        """The part of a table that a look-up in its first column needs."""
        if table.height < 100:
            return table
        keys = replace(table, right=table.left)
        if keys not in self._first_rows:
            found = list(self._cells(keys))
            self._first_rows[keys] = (
                {_key(cell): row for row, _, cell in reversed(found)},
                found[-1][0] if found else keys.top,
            )
        first_rows, last = self._first_rows[keys]
        has_wildcards = isinstance(value, str) and any(mark in value for mark in "*?~")
        if is_exact and not has_wildcards and (row := first_rows.get(_key(value))):
            return replace(table, top=row, bottom=row)
        return replace(table, bottom=min(last + 1, table.bottom))


def _key(value: Any) -> object:
    """Equal for what a look-up takes as equal."""
    return type(value), value.lower() if isinstance(value, str) else f"{value:.15g}" if type(value) is float else value


def _narrowed(context: Any, table: Any, value: Any, is_exact: bool, most_columns: int = 1) -> tuple[Any, int]:
    """Also the number of rows that are skipped."""
    area = table.area if isinstance(table, Reference) else None
    if area is None or area.width > most_columns or area.external or context.book.is_trial:
        return table, 0
    part = context.book.index.rows_to_search(area, value, is_exact)
    return Reference.of(part), part.top - area.top


def _vlookup(context: Context, value: Any, table: Any, column: Any, approximate: Any = None) -> Any:
    is_exact = approximate is not None and not context.logical(approximate)
    return lookup.VLOOKUP(
        context, value, _narrowed(context, table, value, is_exact, LAST_COLUMN)[0], column, approximate
    )


def _match(context: Context, value: Any, keys: Any, kind: Any = None) -> Any:
    keys, skipped = _narrowed(context, keys, value, kind is not None and context.number(kind) == 0)
    position = lookup.MATCH(context, value, keys, kind)
    return position + skipped if isinstance(position, float) else position


def _sought(context: Context, value: Any, keys: Any, mode: Any) -> tuple[Any, Any]:
    """Unlike the older look-ups, XLOOKUP and XMATCH find an empty cell when they are given one."""
    if value is EMPTY and mode in (None, EMPTY, 0.0):
        return True, Array([[cell is EMPTY for cell in row] for row in common.matrix(context, keys).rows])
    return value, keys


def _xmatch(context: Context, value: Any, keys: Any, mode: Any = None, order: Any = None) -> Any:
    return lookup.XMATCH(context, *_sought(context, value, keys, mode), mode, order)


def _xlookup(
    context: Context, value: Any, keys: Any, results: Any, missing: Any = None, mode: Any = None, order: Any = None
) -> Any:
    if isinstance(keys, Reference) and isinstance(results, Reference) and keys.area and results.area:
        if keys.area.width == 1 < keys.area.height != results.area.height:
            return values.VALUE
        keys, skipped = _narrowed(context, keys, value, mode in (None, EMPTY, 0.0) and order in (None, EMPTY, 1.0))
        results = Reference.of(replace(results.area, top=results.area.top + skipped))
    return lookup.XLOOKUP(context, *_sought(context, value, keys, mode), results, missing, mode, order)


def install() -> None:
    one, block = registry.V, registry.R
    registry.function("VLOOKUP", one, block, one, one, minimum=3)(_vlookup)
    registry.function("MATCH", one, block, one, minimum=2)(_match)
    registry.function("XLOOKUP", one, block, block, registry.LAZY, one, one, minimum=3)(_xlookup)
    registry.function("XMATCH", one, block, one, one, minimum=2)(_xmatch)
