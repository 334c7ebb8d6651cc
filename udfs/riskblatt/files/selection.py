"""A file's rows, and the cells that a header, a column letter or a range selects from them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from riskblatt.cells import captions, text
from riskblatt.cells.grid import MAX_ROWS, Refused, Setting, TrimmedRange
from riskblatt.cells.results import Cells
from riskblatt.errors import HostError
from riskblatt.files.xlsx.addresses import column_letters, column_number

_AREA = re.compile(r"([A-Z]{1,3})([1-9]\d*)?(?::([A-Z]{1,3})([1-9]\d*)?)?", re.IGNORECASE)
_HEADER_ROWS = 50


class Percentage(float):
    """A number in a percentage format."""


@dataclass
class FileSheet:
    """`merged` has the top row, the column and the height of each cell that is merged over several rows."""

    rows: Cells
    merged: Sequence[tuple[int, int, int]] = ()
    dates_1904: bool = False
    width: int = field(init=False)

    def __post_init__(self) -> None:
        rows = [[(cell.strip() or None) if isinstance(cell, str) else cell for cell in row] for row in self.rows]
        while rows and all(cell is None for cell in rows[-1]):
            rows.pop()
        self.width = max(map(len, rows), default=0)
        self.rows = [row + [None] * (self.width - len(row)) for row in rows]

    def select(self, selector: str, name: str) -> TrimmedRange:
        """A column keeps the file's row numbers. `name` is the file's, for messages."""
        if not selector:
            return self._range(self.rows, 0, 0, is_whole=True)
        header, area = self.find_header(selector), self._area(selector)
        if header and area and re.fullmatch("[A-Za-z]+", selector) and area[1] != header[1]:
            letters = column_letters(header[1] + 1)
            raise HostError(
                f"In {name}, '{selector}' is both a column letter and the header of another column. Write "
                f"{selector}:{selector} for the letter, or {letters}:{letters} for the header."
            )
        if header:
            return self._under_header(*header, name)
        if area is None:
            names = max(self.rows[:_HEADER_ROWS], key=lambda row: sum(map(text.is_caption, row)))
            listed = ", ".join(str(cell) for cell in names if text.is_caption(cell)) or "none"
            raise HostError(f"{name} has no column or range '{selector}'. Its headers are: {listed}.")
        top, left, bottom, right = area
        is_whole = not re.search(r"\d", selector)
        cells = [row[left : right + 1] for row in self.rows[top:bottom]]
        cells += [[None] * (right - left + 1)] * (bottom - top - len(cells))
        if is_whole and left == right:
            self._mark_doubtful_start(cells, left)
        return self._range(cells, top, left, is_whole)

    def find_header(self, selector: str) -> tuple[int, int] | None:
        """The row and column of the first such header that has data below it. A title may hold the same word."""
        rows, wanted = self.rows[:_HEADER_ROWS], _plain(selector)
        hits = [(r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell and _plain(cell) == wanted]
        if self._area(selector):
            # "A" in the data is a side, not a header.
            hits = [(r, c) for r, c in hits if not any(map(captions.is_value, rows[r]))]
        for (top, column), (following, _) in pairwise(hits):
            is_title = sum(cell is not None for cell in rows[top]) == 1 < sum(map(text.is_caption, rows[following]))
            if not is_title and (following == top or any(map(captions.is_value, _flat(rows[top + 1 : following])))):
                return top, column
        return hits[-1] if hits else None

    def _area(self, selector: str) -> tuple[int, int, int, int] | None:
        """Top, left, the row below the last, and right."""
        area = _AREA.fullmatch(selector.replace("$", ""))
        if not area:
            return None
        left, right = column_number(area[1]) - 1, column_number(area[3] or area[1]) - 1
        top, bottom = int(area[2] or 1), int(area[4] or (area[2] if area[2] and not area[3] else len(self.rows)))
        return (top - 1, left, bottom, right) if left <= right < self.width and top <= bottom <= MAX_ROWS else None

    def _under_header(self, top: int, column: int, name: str) -> TrimmedRange:
        header = self.rows[top][column]
        if sum(cell is not None and _plain(cell) == _plain(header) for cell in self.rows[top]) > 1:
            raise HostError(f"{name} has two columns headed '{header}'. Name one by its letter.")
        start, words = top + 1, [str(header)]
        while start < len(self.rows) and all(cell is None or captions.is_unit_row(cell) for cell in self.rows[start]):
            words.append(str(self.rows[start][column] or ""))
            start += 1
        if start == len(self.rows):
            raise HostError(f"{name} has no rows below the header '{header}'.")
        cells = [[None]] * start + [[row[column]] for row in self.rows[start:]]
        return self._range(cells, 0, column, True, " ".join(words).strip(), start)

    def _mark_doubtful_start(self, cells: Cells, column: int) -> None:
        """The rest of its row can show that a number is a header."""
        filled = [r for r, (cell,) in enumerate(cells[:_HEADER_ROWS]) if cell is not None]
        for place, r in enumerate(filled):
            cell, row = cells[r][0], self.rows[r]
            if captions.is_value(cell) or captions.is_year(cell):
                below = self.rows[r + 1] if r + 1 < len(self.rows) else row
                beside = [(one, two) for c, (one, two) in enumerate(zip(row, below, strict=True)) if c != column]
                over_numbers = [one for one, two in beside if captions.is_value(two)]
                if place == 0 and over_numbers and all(map(text.is_caption, over_numbers)):
                    cells[r] = [Refused(captions.header_or_value(cell))]
                return

    def _range(
        self, cells: Cells, top: int, left: int, is_whole: bool, header: object = None, start: int | None = None
    ) -> TrimmedRange:
        height, width = len(cells), len(cells[0])
        if top and width == 1:
            header = self._header_above(top, left)
        elif left and height == 1:
            header = self.rows[top][left - 1] if top < len(self.rows) else None
        percentages = [
            (r, c, 1, 1) for r, row in enumerate(cells) for c, cell in enumerate(row) if type(cell) is Percentage
        ]
        merged = [
            (first - top, column - left, row + rows - first, self.rows[row][column])
            for row, column, rows in self.merged
            if left <= column < left + width and (start or 0) <= row < len(self.rows)
            if (first := max(row + 1, top)) < row + rows
        ]
        table = self.rows if is_whole else None
        setting = Setting(header, percentages, merged, self.dates_1904, table=table, first_row=start)
        return TrimmedRange(cells, height, width, setting)

    def _header_above(self, top: int, column: int) -> object:
        return next(filter(text.is_caption, (row[column] for row in reversed(self.rows[:top]))), None)


def _flat(rows: Cells) -> list[object]:
    return [cell for row in rows for cell in row]


def _plain(cell: object) -> str:
    return " ".join(
        unicodedata.normalize("NFC", f"{cell:.15g}" if isinstance(cell, float) else str(cell)).casefold().split()
    )
