"""An argument on the command line: a value, a list, or a range in a file."""

import re
import unicodedata
from pathlib import Path

from riskblatt.cells.grid import MAX_ROWS
from riskblatt.cells.results import Cells
from riskblatt.cells.text import is_caption
from riskblatt.errors import HostError
from riskblatt.hosts.cli.readers import read_csv, read_workbook

_FILE = re.compile(
    r"(?P<path>.+?\.(?P<kind>csv|tsv|txt|xls[xmb]?|ods))(?::(?P<selector>.*))?", re.IGNORECASE | re.DOTALL
)
_AREA = re.compile(r"([A-Z]{1,3})([1-9]\d*)?(?::([A-Z]{1,3})([1-9]\d*)?)?", re.IGNORECASE)
_TOTAL = re.compile(r"((gesamt|zwischen|end)?summe|(sub|grand )?total|(ins)?gesamt(ergebnis)?)( ?/ ?total)?:?")
_HEADER_ROWS = 50


class Sources:
    """Reads each file once, however many arguments name it."""

    def __init__(self) -> None:
        self._tables: dict[tuple[str, str | None], Cells] = {}

    def read(self, word: str) -> object:
        if match := _FILE.fullmatch(word):
            return self._range(Path(match["path"]), match["kind"].lower(), match["selector"] or "")
        if "|" in word:
            return [row.split(";") for row in word.split("|") if row]
        return word.split(";") if ";" in word else word

    def _range(self, path: Path, kind: str, selector: str) -> Cells:
        is_text, sheet = kind in ("csv", "tsv", "txt"), None
        if not is_text and "!" in selector:
            sheet, selector = selector.rsplit("!", 1)
        key = (str(path), sheet)
        if key not in self._tables:
            try:
                rows = read_csv(path) if is_text else read_workbook(path, sheet and sheet.strip("'"))
            except OSError as error:
                raise HostError(f"Cannot read {path}: {error.strerror}.") from None
            while rows and all(cell is None or cell == "" for cell in rows[-1]):
                rows.pop()
            if not rows:
                raise HostError(f"{path} is empty.")
            width = max(map(len, rows))
            self._tables[key] = [row + [None] * (width - len(row)) for row in rows]
        return _select(self._tables[key], selector, path) if selector else self._tables[key]


def _plain(text: object) -> str:
    return " ".join(unicodedata.normalize("NFC", str(text)).casefold().split())


def _select(rows: Cells, selector: str, path: Path) -> Cells:
    """A header wins over a column letter, as PD is both. A column keeps the file's row numbers."""
    hits = [
        (r, c)
        for r, row in enumerate(rows[:_HEADER_ROWS])
        for c, cell in enumerate(row)
        if cell and _plain(cell) == _plain(selector)
    ]
    # A single letter is a column: "A" in the data is a side, not a header.
    if hits and not re.fullmatch("[A-Za-z]", selector):
        top, column = max(hits, key=lambda hit: sum(map(is_caption, rows[hit[0]])))
        if sum(r == top for r, _ in hits) > 1:
            raise HostError(f"{path.name} has two columns headed '{selector}'. Name one by its letter.")
        if top + 1 == len(rows):
            raise HostError(f"{path.name} has no rows below the header '{selector}'.")
        _refuse_totals(rows, top + 1, path)
        return [[None]] * top + [["header"]] + [[row[column]] for row in rows[top + 1 :]]
    area = _AREA.fullmatch(selector.replace("$", ""))
    if area:
        left, right = _column_index(area[1]), _column_index(area[3] or area[1])
        top, bottom = int(area[2] or 1), int(area[4] or (area[2] if area[2] and not area[3] else len(rows)))
        if left <= right < len(rows[0]) and top <= bottom <= MAX_ROWS:
            if not area[2]:
                _refuse_totals(rows, 0, path)
            beyond_the_end = [[None] * (right - left + 1)] * (bottom - max(len(rows), top - 1))
            return [row[left : right + 1] for row in rows[top - 1 : bottom]] + beyond_the_end
    header = max(rows[:_HEADER_ROWS], key=lambda row: sum(map(is_caption, row)))
    names = ", ".join(str(cell) for cell in header if is_caption(cell)) or "none"
    raise HostError(f"{path.name} has no column or range '{selector}'. Its headers are: {names}.")


def _refuse_totals(rows: Cells, start: int, path: Path) -> None:
    """A whole column would count a total as one more position. A header that names a column Summe has no numbers."""
    for number, row in enumerate(rows[start:], start + 1):
        label = next((cell for cell in row if cell), None)
        if isinstance(label, str) and _TOTAL.fullmatch(_plain(label)) and not all(is_caption(c) for c in row if c):
            raise HostError(
                f"Row {number} of {path.name} is a total ('{label}'). Delete it, or name a range without it, "
                f"as in {path.name}:B2:B36."
            )


def _column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1
