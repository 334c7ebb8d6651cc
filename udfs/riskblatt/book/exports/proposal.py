"""A mapping to start from, with ? wherever the user must decide."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from riskblatt.book.fields import FIELDS, TARGETS
from riskblatt.book.vocabulary import keyword_cells
from riskblatt.cells import captions, text
from riskblatt.cells.contents import Date, Keywords
from riskblatt.cells.grid import to_grid
from riskblatt.cells.headers import Header, Row, count_values, find_header, require_no_error_value
from riskblatt.cells.results import Table, cell_text
from riskblatt.errors import InputError
from riskblatt.lists.fields import meaning
from riskblatt.lists.implied import implied_unit
from riskblatt.lists.mapping import MAPPING_FIELDS, UNDECIDED
from riskblatt.lists.notation import UNITS
from riskblatt.lists.table import HeadedTable, RawTable
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Floats

PROPOSAL_HEADER = (*(each.german_name for each in MAPPING_FIELDS.values()), "Beispiele", "Zeilen", "Volumen")
_FEW_CODES = 30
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


def _header(rows: Sequence[Row]) -> Header:
    def count_names(row: Row) -> int:
        names = sum(map(text.is_caption, row))
        return names if names > max(1, 4 * count_values(row)) else 0

    header = find_header(rows, count_names)
    if header is None:
        require_no_error_value(rows, "export")
        raise InputError(Message("no header row was found. Select the export with its headers."), "export")
    return header


class _Proposal:
    def __init__(self, raw: RawTable, name: str) -> None:
        self._export = export = HeadedTable(raw, _header)
        self._name = name
        for column, title in enumerate(export.header_cells):
            cells = export.distinct(column)
            problems = {-1: text.holds_error(title)} if text.is_error(title) else cells.by_row(cells.labels.problems)
            for row, problem in problems.items():
                raise InputError(problem, "export", [export.start + row])
        meant = [meaning(each, TARGETS) for each in export.headers]
        #: Only two dates can both be right, as the end of a fixed rate and a floater's next reset are.
        self._fields = [
            each if each not in meant[:column] or each == "fixed_until" else None for column, each in enumerate(meant)
        ]
        amounts = [self._fields.index(each) for each in ("balance", "nominal") if each in self._fields]
        self._volume = np.abs(np.nan_to_num(self._numbers(amounts[0]))) if amounts else None

    def _numbers(self, column: int) -> Floats:
        cells = self._export.distinct(column)
        return np.asarray(text.with_text_numbers(cells.rough_numbers()).numbers[cells.index, 0])

    def _row(self, cells: Sequence[object], samples: str = "", rows: Any = None) -> list[object]:
        volume = None if rows is None or self._volume is None else self._volume[rows].sum()
        return [
            self._name,
            *(each or None for each in cells),
            samples or None,
            None if rows is None else rows.sum(),
            volume,
        ]

    def rows(self) -> Iterator[list[object]]:
        for column, header in enumerate(self._export.headers):
            if header:
                yield from self._of_column(column, header)
        has_sign = "balance" in self._fields and (self._numbers(self._fields.index("balance")) < 0).any()
        has_products = any(map(self._sets_product, range(len(self._fields))))
        for names in _ASKED:
            is_given = {"side": has_sign, "product": has_products}.get(names[0]) or set(names) & set(self._fields)
            if not is_given:
                hint = Message("For all rows that have none by then. Write leer if the list needs none.").shown()
                yield self._row(("", "", FIELDS[names[0]].german_name, UNDECIDED), hint)

    def _codes(self, column: int) -> list[str]:
        """Empty unless the column holds few, and those are neither dates nor amounts."""
        cells = self._export.distinct(column)
        labels = list(dict.fromkeys(filter(None, cells.labels.values[cells.index])))
        field = TARGETS.get(self._fields[column] or "")
        if (
            len(labels) > _FEW_CODES
            or (field and (field.is_amount or field.is_share or field.content.takes_dates))
            or self._fields[column] in ("deal", "borrower")
        ):
            return []
        has_fractions = any(captions.is_value(each) and not each.isdigit() for each in labels)
        return [] if has_fractions or any(map(text.is_date, labels)) else sorted(labels)

    def _sets_product(self, column: int) -> bool:
        header = self._export.headers[column]
        is_first = not any(
            "produ" in each.lower() and self._codes(n) for n, each in enumerate(self._export.headers[:column])
        )
        return self._fields[column] is None and "produ" in header.lower() and is_first and bool(self._codes(column))

    def _of_column(self, column: int, header: str) -> Iterator[list[object]]:
        cells, name, codes = self._export.distinct(column), self._fields[column], self._codes(column)
        labels = cells.labels.values[cells.index]
        samples = "; ".join(list(dict.fromkeys(map(cell_text, filter(None, labels[:2000]))))[:3])
        name = "product" if self._sets_product(column) else name
        content = TARGETS[name].content if name else None
        is_coded = isinstance(content, Keywords) and bool(codes) and not (name and self._is_interval(column, name))
        field = TARGETS[name].german_name if name else UNDECIDED
        yield self._row(
            (header, "", "" if is_coded else field, self._notation(column, name) if name else ""), samples, cells.filled
        )
        for code in codes:
            own: tuple[object, object] = ("", "")
            if is_coded and isinstance(content, Keywords):
                read = content.read(to_grid(code, ""))
                # A bank's own number for a side or a rhythm may mean anything.
                is_clear = not read.problems and self._fields[column] and not code.lstrip("-").isdigit()
                own = field, keyword_cells(content)[int(read.values[0])] if is_clear else UNDECIDED
            elif name == "currency" and code != max(codes, key=lambda each: (labels == each).sum()):
                own = FIELDS["exchange_rate"].german_name, UNDECIDED
            yield self._row((header, code, *own), "", labels == code)

    def _is_interval(self, column: int, name: str) -> bool:
        return TARGETS[name].is_interval and implied_unit(self._export, column, TARGETS[name]) == captions.MONTHS

    def _notation(self, column: int, name: str) -> str:
        export, field = self._export, TARGETS[name]
        unit = implied_unit(export, column, field)
        parts = [UNITS.get(unit, (UNDECIDED,))[0]] if unit and unit != captions.WHOLE_MONEY else []
        if field.measures == "share" and not unit and export.has_plain_numbers(column):
            parts = [UNDECIDED]
        if field.measures == "money" and any(map(captions.has_unclear_scale, (export.headers[column], *export.titles))):
            parts = [UNDECIDED]
        if field.measures == "money" and name != "market_value" and (self._numbers(column) < 0).any():
            parts.append(UNDECIDED)
        if isinstance(field.content, Date) and field.content.read(export.distinct(column).grid).problems:
            parts = [UNDECIDED]
        return "; ".join(parts)


def proposal(raw: RawTable, name: str) -> Table:
    return Table(PROPOSAL_HEADER, list(_Proposal(raw, name).rows()))
