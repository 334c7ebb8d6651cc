"""One column's cells as a field's values, in the notation that its rule states."""

from dataclasses import replace
from typing import Any

import numpy as np

from riskblatt.cells import captions, text, units
from riskblatt.cells.contents import Content, Date, Label, Number, Reading
from riskblatt.cells.grid import Grid, Refused, Setting
from riskblatt.lists.rules import Notation, Rule
from riskblatt.lists.table import HeadedTable
from riskblatt.messages.message import Message


def read_column(table: HeadedTable, rule: Rule, content: Content) -> Reading:
    """The value or the problem of each row. `content` is what the rule's field holds."""
    assert rule.column is not None
    cells, notation = table.distinct(rule.column), rule.notation
    if rule.by_sign:
        numbers = cells.rough_row_numbers()
        is_credit = numbers * notation.debit_sign < 0
        return Reading(np.where(is_credit, rule.by_sign.credit, rule.by_sign.debit), ~np.isnan(numbers))
    if isinstance(content, Number):
        content = replace(content, was_converted=content.percent and notation.unit is not None)
        return content.read(_in_our_unit(table, rule.column, notation))
    if isinstance(content, Label):
        return cells.reading_by_row(cells.labels)
    grid = replace(cells.grid, setting=Setting(dates_1904=table.setting.dates_1904))
    if isinstance(content, Date):
        content = replace(content, pattern=notation.date_pattern)
    if notation.unit == captions.MONTHS:
        grid = _payments_per_year(grid)
    return cells.reading_by_row(content.read(grid))


def _in_our_unit(table: HeadedTable, column: int, notation: Notation) -> Grid:
    """Each row's number as a fraction or in whole currency units."""
    cells, unformatted = table.distinct(column), table.unformatted(column)
    as_written = cells.numbers(notation.decimal)
    # A text shows its unit itself, also in a computed array.
    shows_units = unformatted is not None or cells.texts is not None
    as_if_unformatted = np.ones(len(as_written.numbers), dtype=bool) if shows_units else None
    converted = units.converted(as_written, notation.unit, as_if_unformatted)
    numbers = converted.numbers[cells.index]
    # A format belongs to the row and not to the different cells. A percentage is a fraction already.
    if unformatted is not None and notation.unit and notation.unit.measures == "share":
        is_percentage = ~unformatted & ~np.isnan(as_written.numbers[cells.index, 0])
        numbers[is_percentage] = as_written.numbers[cells.index[is_percentage]]
    if notation.debit_sign:
        numbers = np.abs(numbers)
    return Grid(numbers, cells.by_row(converted.others), (table.length, 1))


def _payments_per_year(months: Grid) -> Grid:
    """From the months between two payments. 0 is an export's empty cell."""
    months = text.with_text_numbers(months)
    numbers = 12 / np.where(months.numbers == 0, np.nan, months.numbers)
    odd = np.flatnonzero((numbers % 1 > 0) | (numbers > 12) | (numbers < 0)).tolist()
    problem = Message("{months:g} months are no payment interval. Use 1, 2, 3, 4, 6 or 12.")
    refused: dict[int, Any] = {index: Refused(problem.filled(months=months.numbers.flat[index])) for index in odd}
    numbers.flat[odd] = np.nan
    return replace(months, numbers=numbers, others=months.others | refused)
