"""Reading the mapping (Zuordnung): what each export's columns and codes mean."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from riskblatt.cells import captions, text
from riskblatt.cells.contents import LABEL, Date, Number, Reading, keyword_key
from riskblatt.cells.fields import Field, meaning
from riskblatt.cells.grid import Grid
from riskblatt.cells.list_cells import ListCells
from riskblatt.cells.rules import EMPTY_WORDS, Context, Notation, Rule
from riskblatt.cells.units import unformatted
from riskblatt.errors import InputError
from riskblatt.functions.book.fields import FIELDS, TRACES
from riskblatt.functions.common import ASSET, LIABILITY
from riskblatt.messages.message import Message, joined
from riskblatt.models.arrays import label_key

UNDECIDED = "?"


def _label(german: str, english: str) -> Field:
    return Field(content=LABEL, german=german, english=english, help="A label.", blank="")


COLUMNS = {
    "list": _label("Liste", "list"),
    "column": _label("Spalte", "column"),
    "codes": _label("Schlüssel", "code,key"),
    "field": _label("Feld", "field"),
    "value": _label("Wert", "value"),
}
#: What a mapping can give a value to.
TARGETS = {name: each for name, each in FIELDS.items() if name not in TRACES} | {
    "omit": _label("auslassen", "omit,leave out")
}
UNITS = {
    captions.PERCENT: ("%", "Prozent", "percent"),
    captions.BASIS_POINTS: ("bp",),
    captions.FRACTION: ("Anteil", "fraction"),
    captions.WHOLE_MONEY: ("Einheiten", "units", "EUR", "CHF"),
    captions.THOUSANDS: ("TEUR", "TCHF", "Tausend", "thousands"),
    captions.MILLIONS: ("Mio.", "Mio", "millions"),
    captions.MONTHS: ("Monate", "months"),
}
#: The side where a balance is negative, 0 and positive.
SIGNS = {
    (ASSET, ASSET, LIABILITY): ("Soll negativ", "debit negative"),
    (LIABILITY, ASSET, ASSET): ("Haben negativ", "credit negative"),
}
MARKS = {",": ("Dezimalkomma", "decimal comma"), ".": ("Dezimalpunkt", "decimal point")}


class StatedList(NamedTuple):
    """One export's part of the mapping. A rule's column is an index into `columns`."""

    name: str
    #: Each header that is named, with the first row of the mapping that does.
    columns: dict[str, int]
    rules: list[Rule]
    #: By column, the codes that are named without a field.
    ignored_codes: dict[int, list[str]]

    def column(self, header: str, line: int) -> int:
        keys = list(map(label_key, self.columns))
        if label_key(header) not in keys:
            self.columns[header] = line
        return [*keys, label_key(header)].index(label_key(header))


def ways_to_write(field: Field) -> list[str]:
    """What Wert may say of a column that holds the field."""
    if isinstance(field.content, Date):
        return ["TT.MM.JJJJ", "TT/MM/JJJJ", "MM/TT/JJJJ", "JJJJMMTT"]
    measures = "time" if field.is_interval else field.measures
    units = [words[0] for unit, words in UNITS.items() if unit.measures == measures]
    others = [
        *(SIGNS.values() if measures == "money" else ()),
        *(MARKS.values() if isinstance(field.content, Number) else ()),
    ]
    return [*units, *(words[0] for words in others)]


def _column_rules(rule: Rule, written: str) -> list[Rule]:
    field, notation, sides = TARGETS[rule.field], Notation(), None
    valid = ways_to_write(field)
    for part in filter(None, map(str.strip, written.split(";"))):
        unit, signs, mark = (
            next(
                (
                    each
                    for each, words in table.items()
                    if words[0] in valid and keyword_key(part) in map(keyword_key, words)
                ),
                None,
            )
            for table in (UNITS, SIGNS, MARKS)
        )
        pattern = part if isinstance(field.content, Date) and text.date_pattern(part) else ""
        stated = Notation(unit, pattern, mark or "", bool(signs))  # type: ignore[arg-type]
        if not any(stated) or any(old and new for old, new in zip(notation, stated, strict=True)):
            problem = Message("{part:quoted} does not say how a column of {field:titles} is written. Use: {valid}.")
            raise InputError(problem.filled(part=part, field=field.title, valid=", ".join(valid) or "-"))
        notation, sides = Notation._make(old or new for old, new in zip(notation, stated, strict=True)), signs or sides
    rule = rule._replace(notation=notation)
    return [rule, *([rule._replace(field="side", by_sign=sides)] if sides and rule.field == "balance" else [])]  # type: ignore[arg-type]


def _constant(field: Field, cell: Grid, written: str, is_plain: bool) -> Reading:
    """`is_plain` says that it is a number without a percent sign or format."""
    if keyword_key(written) in EMPTY_WORDS:
        return Reading(field.blanks(1), np.zeros(1, dtype=bool))
    if not written:
        raise InputError(Message("Wert is empty. Enter the value, or leer to keep the field empty."))
    content = field.content
    read = (replace(content, doubtful_above=None) if isinstance(content, Number) else content).read(cell)
    if field.measures == "share" and is_plain and np.abs(read.values[0]) > 0:
        raise InputError(Message("{value:quoted} needs its unit. Write it with %.", value=written))
    if read.problems:
        raise InputError(read.problems[0])
    return read


class _Rows:
    """The mapping's cells."""

    def __init__(self, cells: ListCells, context: Context) -> None:
        export = cells.export
        if missing := [each.title for name, each in COLUMNS.items() if name not in cells.columns]:
            problem = Message("the list lacks the column {titles:titles}. Add it.", titles=", ".join(missing))
            raise InputError(problem, export.argument)
        self.readings = {name: cells.reading(name, context) for name in COLUMNS}
        self._values, self._start = export.distinct(cells.columns["value"][0]), export.start
        self._unformatted = unformatted(
            context.grid, cells.columns["value"][0], export.start + export.length, context.in_sheet
        )
        self._context, self._decimal = context, export.setting.decimal

    def text(self, name: str, row: int) -> str:
        if problem := self.readings[name].problems.get(row):
            raise InputError(problem)
        return str(self.readings[name].values[row])

    def constant(self, field: Field, row: int) -> Reading:
        index, grid = int(self._values.codes[row]), self._values.grid
        other = grid.others.get(index)
        cell = Grid(grid.numbers[index : index + 1], {} if other is None else {0: other}, (1, 1))
        cell = replace(cell, setting=replace(cell.setting, decimal=self._decimal))
        has_no_format = (
            self._context.in_sheet and self._unformatted is not None and self._unformatted[self._start + row]
        )
        return _constant(
            field,
            cell,
            self.text("value", row),
            bool(has_no_format) if other is None else not text.is_percentage(other),
        )


def _add(stated: StatedList, rows: _Rows, row: int, line: int) -> None:
    header, codes, field, value = (rows.text(name, row) for name in ("column", "codes", "field", "value"))
    column = stated.column(header, line) if header else None
    each_code = tuple(filter(None, map(str.strip, codes.split("|"))))
    if UNDECIDED in (field, *map(str.strip, value.split(";"))):
        raise InputError(Message("a ? is left. Replace it by your decision; an empty Feld ignores the column."))
    if (codes and not header) or (value and not field) or not (header or field):
        raise InputError(Message("a Schlüssel needs its Spalte, and a Wert its Feld. Complete the row, or delete it."))
    if not field:
        stated.ignored_codes.setdefault(column or 0, []).extend(each_code)
        return
    name = meaning(field, TARGETS)
    if name is None or any(captions.unit_of(field, each) for each in ("share", "money", "time")):
        raise InputError(
            Message(
                "{field:quoted} is no field. Use a header of the deal list without a unit, or auslassen.", field=field
            )
        )
    rule = Rule(name, column, codes=each_code, line=line)
    if header and not codes:
        if name == "omit":
            raise InputError(Message("auslassen needs the Schlüssel of the rows to leave out. Enter it, or * for all."))
        stated.rules.extend(_column_rules(rule, value))
    else:
        stated.rules.append(rule._replace(constant=rows.constant(TARGETS[name], row)))


def read_mapping(cells: ListCells, context: Context) -> list[StatedList]:
    """In the order in which it first names the lists. One error has all its problems."""
    rows, lists, problems = _Rows(cells, context), dict[str, StatedList](), dict[Message, list[int]]()
    for row in np.flatnonzero(cells.in_use).tolist():
        line = cells.export.start + row + 1
        try:
            if not (name := rows.text("list", row)):
                raise InputError(Message("Liste is empty. Name the export in every row."))
            _add(lists.setdefault(label_key(name), StatedList(name, {}, [], {})), rows, row, line)
        except InputError as error:
            problems.setdefault(error.cause, []).append(line)
    if problems:
        line_of = Message("Mapping, row {rows}: {problem:message}")
        raise InputError(joined(line_of.filled(rows=some(lines), problem=each) for each, lines in problems.items()))
    return list(lists.values())


def some(items: Sequence[object], shown: int = 8) -> str:
    return ", ".join(map(str, items[:shown])) + ", …" * (len(items) > shown)
