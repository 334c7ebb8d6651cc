"""One row of a mapping: where a field's values come from. A list without a mapping has those that its headers imply."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from riskblatt.cells import captions, text, units
from riskblatt.cells.contents import Content, Date, Label, Number, Reading
from riskblatt.cells.export import DistinctCells, Export
from riskblatt.cells.grid import Grid, Refused, Setting
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, label_key

EMPTY_WORDS = ("leer", "empty")


class Notation(NamedTuple):
    """How a column is written."""

    unit: captions.Unit | None = None
    date_pattern: str = ""
    decimal: str = ""
    #: The sign says something else than the amount, which is read without it.
    is_signed: bool = False


class Rule(NamedTuple):
    """A column that holds the field, or a `constant` for the rows in which the column has one of the `codes`."""

    field: str
    column: int | None
    notation: Notation = Notation()
    codes: tuple[str, ...] = ()
    constant: Reading | None = None
    #: The field's values where the column is negative, 0 and positive.
    by_sign: tuple[int, int, int] | None = None
    #: Its row in the mapping, from 1. An implied rule has none.
    line: int | None = None

    @property
    def reads_cells(self) -> bool:
        return self.constant is None and self.by_sign is None


class Context(NamedTuple):
    """What the host knows of the cells. `grid` is the argument's, for its setting."""

    grid: Grid
    in_sheet: bool

    @classmethod
    def of(cls, export: Export, in_sheet: bool) -> "Context":
        return cls(Grid(np.full((1, 1), np.nan), {}, (1, 1), True, export.is_range, export.setting), in_sheet)


def matching(cells: DistinctCells, codes: tuple[str, ...]) -> Flags:
    """The rows with one of the codes. A * ends a prefix."""
    whole = {"" if code in EMPTY_WORDS else code for code in map(label_key, codes)}
    prefixes = tuple(code[:-1] for code in whole if code.endswith("*"))
    # An export may write the code 110 as 110.0.
    keys = (
        re.sub(r"^(\d+)[.,]00?$", r"\1", key) if key not in whole else key
        for key in map(label_key, cells.labels.values)
    )
    return np.array([key in whole or bool(key and key.startswith(prefixes)) for key in keys])[cells.codes]


def read_column(export: Export, rule: Rule, content: Content, context: Context) -> Reading:
    assert rule.column is not None
    cells, notation = export.distinct(rule.column), rule.notation
    if rule.by_sign:
        signs = np.sign(text.with_text_numbers(cells.rough_numbers()).numbers[cells.codes, 0])
        return Reading(np.take(rule.by_sign, np.nan_to_num(signs).astype(int) + 1), ~np.isnan(signs))
    if isinstance(content, Number):
        plain = units.unformatted(context.grid, rule.column, export.start + export.length, context.in_sheet)
        if plain is None and cells.texts is not None:
            # A text shows its unit itself, also in a computed array.
            plain = np.ones(export.start + export.length, dtype=bool)
        numbers = _numbers(export, cells, notation, plain)
        return replace(content, was_converted=content.percent and notation.unit is not None).read(numbers)
    if isinstance(content, Label):
        return cells.spread(cells.labels)
    grid = replace(cells.grid, setting=Setting(dates_1904=context.grid.setting.dates_1904))
    if isinstance(content, Date):
        content = replace(content, pattern=notation.date_pattern)
    return cells.spread(content.read(_per_year(grid) if notation.unit == captions.MONTHS else grid))


def _numbers(export: Export, cells: DistinctCells, notation: Notation, plain: Flags | None) -> Grid:
    """A format belongs to the row, so both readings of each different cell are kept until the rows pick one."""
    unit, grid = notation.unit, cells.numbers(notation.decimal)
    scaled = units.converted(grid, unit, None if plain is None else np.ones(len(grid.numbers), dtype=bool))
    numbers = scaled.numbers[cells.codes]
    if plain is not None and unit and unit.measures == "share":
        is_percentage = ~plain[export.start :] & ~np.isnan(grid.numbers[cells.codes, 0])
        numbers[is_percentage] = grid.numbers[cells.codes[is_percentage]]
    return Grid(np.abs(numbers) if notation.is_signed else numbers, cells.by_row(scaled.others), (export.length, 1))


def has_plain_numbers(export: Export, column: int, context: Context) -> bool:
    """Whether a number other than 0 carries no unit in its text or its format."""
    cells = export.distinct(column)
    is_plain = units.plain_numbers(cells.rough_numbers())[1][cells.codes, 0]
    unformatted = units.unformatted(context.grid, column, export.start + export.length, context.in_sheet)
    return bool((is_plain if unformatted is None else is_plain & unformatted[export.start :]).any())


def _per_year(months: Grid) -> Grid:
    """Months between payments as payments a year. 0 is an export's empty cell."""
    months = text.with_text_numbers(months)
    numbers = 12 / np.where(months.numbers == 0, np.nan, months.numbers)
    problem = Message("{months:g} months are no payment interval. Use 1, 2, 3, 4, 6 or 12.")
    odd = np.flatnonzero((numbers % 1 > 0) | (numbers > 12) | (numbers < 0)).tolist()
    others: dict[int, Any] = {index: Refused(problem.filled(months=months.numbers.flat[index])) for index in odd}
    numbers.flat[odd] = np.nan
    return replace(months, numbers=numbers, others=months.others | others)
