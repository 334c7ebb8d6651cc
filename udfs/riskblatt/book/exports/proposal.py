"""A mapping to start from, with ? wherever the user must decide, or confirm a guess."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from riskblatt.book.exports.guesses import GuessedExport, is_fraction
from riskblatt.book.fields import FIELDS, TARGETS
from riskblatt.book.vocabulary import keyword_cells
from riskblatt.cells import captions, text
from riskblatt.cells.contents import Date, Keywords
from riskblatt.cells.grid import to_grid
from riskblatt.cells.results import Table, cell_text
from riskblatt.lists.implied import implied_unit
from riskblatt.lists.mapping import BELONGS_TO, MAPPING_FIELDS, UNDECIDED
from riskblatt.lists.notation import UNITS
from riskblatt.lists.unit_doubts import doubt_about, doubt_about_scale
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Floats

PROPOSAL_HEADER = (*(each.german_name for each in MAPPING_FIELDS.values()), "Beispiele", "Zeilen", "Volumen")
_FEW_CODES = 30
#: In a list this short, nothing tells a column of codes from one of names.
_FEW_ROWS = 4
_NEVER_CODES = ("borrower", "name", "group")
#: Asked for the whole list where no column gives them. The second of a pair does as well.
_ASKED = (
    ("side",),
    ("product",),
    ("rating", "pd"),
    ("lgd",),
    ("exposure_class",),
    ("standard_weight",),
    ("monthly_rate",),
    ("pass_through",),
)


class _Proposal:
    def __init__(self, export: GuessedExport) -> None:
        self._export = export
        self._table = export.table
        self._fields = export.fields

    @cached_property
    def _volume(self) -> Floats | None:
        columns = [column for column, field in enumerate(self._fields) if field == "balance"]
        columns = columns or [column for column, field in enumerate(self._fields) if field == "nominal"]
        return (
            np.sum([np.abs(np.nan_to_num(self._export.numbers(each))) for each in columns], axis=0) if columns else None
        )

    def _row(self, cells: Sequence[object], samples: str = "", rows: Flags | None = None) -> list[object]:
        count = None if rows is None else rows.sum()
        volume = None if rows is None or self._volume is None else round(self._volume[rows].sum(), 2)
        return [self._export.name, *(each or None for each in cells), samples or None, count, volume]

    def column_rows(self) -> Iterator[list[object]]:
        for column, header in enumerate(self._table.headers):
            if header:
                yield from self._of_column(column, header)

    def general_rows(self, from_added_lists: set[str | None]) -> Iterator[list[object]]:
        """For what neither a column nor an added list gives."""
        given = {*self._fields, *from_added_lists}
        has_negatives = "balance" in given and (self._export.numbers(self._fields.index("balance")) < 0).any()
        if has_negatives or self._export.ledger_sides:
            given.add("side")
        if self._product_column is not None:
            given.add("product")
        hint = Message("For all rows that have none by then. Write leer if the list needs none.").shown()
        for names in _ASKED:
            if given.isdisjoint(names):
                yield self._row(("", "", FIELDS[names[0]].german_name, UNDECIDED), hint)

    def _holds_few_labels(self, column: int) -> bool:
        """Those are neither dates nor amounts."""
        labels, field = self._export.labels(column), TARGETS.get(self._fields[column] or "")
        is_number = field and (field.is_amount or field.is_share or field.content.takes_dates)
        if not 0 < len(labels) <= _FEW_CODES or is_number or self._fields[column] in _NEVER_CODES:
            return False
        return not any((is_fraction(label) and not self._fields[column]) or text.is_date(label) for label in labels)

    def _codes(self, column: int) -> list[str]:
        """Empty for a column of names or numbers that differ in each row. In a ledger, the first such is of use."""
        export = self._export
        if not self._holds_few_labels(column):
            return []
        if export.is_unique(column) and self._table.length > _FEW_ROWS:
            earlier = (each for each in range(column) if export.is_unique(each) and self._holds_few_labels(each))
            is_ledger = not export.has_terms and export.key_column is None
            return sorted(export.labels(column)) if is_ledger and next(earlier, None) is None else []
        return [] if self._fields[column] == "deal" else sorted(export.labels(column))

    @cached_property
    def _product_column(self) -> int | None:
        """The first with codes whose header speaks of a product, if that header is none of ours."""
        columns = [column for column, header in enumerate(self._table.headers) if "produ" in header.lower()]
        first = next(filter(self._codes, columns), None)
        return first if first is not None and self._fields[first] is None else None

    def _of_column(self, column: int, header: str) -> Iterator[list[object]]:
        cells, codes = self._table.distinct(column), self._codes(column)
        labels = cells.row_labels
        samples = "; ".join(map(cell_text, self._export.labels(column)[:3]))
        name = "product" if column == self._product_column else self._fields[column]
        content = TARGETS[name].content if name else None
        is_coded = isinstance(content, Keywords) and bool(codes) and not (name and self._is_interval(column, name))
        yield self._row((header, "", *(("", "") if is_coded else self._meaning(column, name))), samples, cells.filled)
        for code in codes:
            own: tuple[object, object] = ("", "")
            if name and is_coded and isinstance(content, Keywords):
                read = content.read(to_grid(code, ""))
                # A bank's own number for a side or a rhythm may mean anything.
                is_clear = not read.problems and self._fields[column] and not code.lstrip("-").isdigit()
                own = TARGETS[name].german_name, keyword_cells(content)[int(read.values[0])] if is_clear else UNDECIDED
            elif name == "currency" and code != max(codes, key=lambda each: (labels == each).sum()):
                own = FIELDS["exchange_rate"].german_name, UNDECIDED
            yield self._row((header, code, *own), "", labels == code)

    def _meaning(self, column: int, name: str | None) -> tuple[str, str]:
        """Feld and Wert."""
        if name is None:
            return UNDECIDED, ""
        field = TARGETS[name].german_name
        if column == self._export.key_column:
            return f"{TARGETS[BELONGS_TO].german_name} {UNDECIDED}", field
        return f"{field} {UNDECIDED}" if column in self._export.guessed else field, self._notation(column, name)

    def _is_interval(self, column: int, name: str) -> bool:
        return TARGETS[name].is_interval and implied_unit(self._table, column, TARGETS[name]) == captions.MONTHS

    def _notation(self, column: int, name: str) -> str:
        table, field = self._table, TARGETS[name]
        unit = implied_unit(table, column, field)
        parts = [UNITS.get(unit, (UNDECIDED,))[0]] if unit and unit != captions.WHOLE_MONEY else []
        lacks_unit = field.is_share and not unit and table.has_plain_numbers(column)
        is_unread = isinstance(field.content, Date) and field.content.read(table.distinct(column).grid).problems
        is_doubtful = doubt_about(table, column, field, unit) or (
            field.is_amount and doubt_about_scale(table, column, field)
        )
        if lacks_unit or is_unread or is_doubtful:
            parts = [UNDECIDED]
        if column in self._export.ledger_sides:
            parts.append(self._export.ledger_sides[column])
        elif field.is_amount and name != "market_value" and (self._export.numbers(column) < 0).any():
            parts.append(UNDECIDED)
        return "; ".join(parts)


def proposal(exports: Sequence[GuessedExport]) -> Table:
    """If a list adds to others, the general rows go last, so that they do not hide what it gives."""
    added = [export for export in exports if export.key_column is not None]
    rows: list[list[object]] = []
    general: list[list[object]] = []
    for export in exports:
        own = _Proposal(export)
        rows += own.column_rows()
        if export not in added:
            joined = (each for each in added if each.fields[each.key_column or 0] in export.fields)
            # The issuers of securities are seldom among the customers, and then need a rating of their own.
            offered = {field for each in joined if _shares_keys(each, export) for field in each.fields}
            (general if added else rows).extend(own.general_rows(offered))
    return Table(PROPOSAL_HEADER, [*rows, *general])


def _shares_keys(added: GuessedExport, deals: GuessedExport) -> bool:
    column = added.key_column or 0
    return not set(added.labels(column)).isdisjoint(deals.labels(deals.fields.index(added.fields[column])))
