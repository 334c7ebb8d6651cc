"""Rectangles of cells, and what stands in them. Rows and columns count from 0."""

from typing import NamedTuple

from xlsxwriter.utility import quote_sheetname, xl_range, xl_range_abs


class Area(NamedTuple):
    sheet: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1

    @property
    def corners(self) -> tuple[int, int, int, int]:
        return self.row, self.column, self.row + self.rows - 1, self.column + self.columns - 1

    def cell(self, row: int, column: int) -> "Area":
        return Area(self.sheet, self.row + row, self.column + column)

    def nth(self, index: int) -> "Area":
        """A cell of one row or one column."""
        return self.cell(0, index) if self.columns > 1 else self.cell(index, 0)

    def column_below_header(self, column: int) -> "Area":
        return Area(self.sheet, self.row + 1, self.column + column, self.rows - 1)

    def down_to(self, last: "Area") -> "Area":
        return self._replace(rows=last.row + last.rows - self.row)

    def reference(self, seen_from: str = "", is_absolute: bool = True) -> str:
        cells = xl_range_abs(*self.corners) if is_absolute else xl_range(*self.corners)
        return cells if self.sheet == seen_from else f"{quote_sheetname(self.sheet)}!{cells}"


class Formula(NamedTuple):
    """In English syntax, with the names of `names.py`. As in Excel, {=...} is an array formula, which may spill."""

    text: str
    #: The list whose columns its names mean first.
    scope: str = ""
    #: Its place within its row or column, which is what @name reads.
    position: int = 0
    #: It gives an error while a list that it reads has a problem; see `guards.py`.
    is_guarded: bool = True

    @property
    def is_array(self) -> bool:
        return self.text.startswith("{")

    @property
    def body(self) -> str:
        return self.text[2:-1] if self.is_array else self.text[1:]


class Entry(NamedTuple):
    """What is written at one place. An area of several cells is merged. `role` and `style` are keys of `styles.py`."""

    area: Area
    content: object
    role: str
    style: str = "general"
