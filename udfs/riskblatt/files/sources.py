"""An argument on the command line: a value, a list, or a range in a file."""

import re
from functools import cache, partial
from pathlib import Path
from typing import Any

from riskblatt.errors import HostError
from riskblatt.files.csv_file import read_csv
from riskblatt.files.selection import FileSheet
from riskblatt.files.xlsx.package import Package
from riskblatt.files.xlsx.reader import Workbook
from riskblatt.files.xlsx_file import file_sheet
from riskblatt.messages.message import Message

_FILE = re.compile(
    r"(?P<path>.+?\.(?P<kind>csv|tsv|txt|xls[xmb]?|ods))(?::(?P<selector>.*))?", re.IGNORECASE | re.DOTALL
)


class Sources:
    """Reads each file once, however many arguments name it."""

    def __init__(self) -> None:
        self._files: dict[Path, Any] = {}

    def read(self, word: str) -> object:
        match = _FILE.fullmatch(word)
        if not match:
            if "|" in word:
                return [row.split(";") for row in word.split("|") if row]
            return word.split(";") if ";" in word else word
        path, selector = Path(match["path"]), match["selector"] or ""
        if match["kind"].lower() in ("csv", "tsv", "txt"):
            sheet = self._text_file(path)
        else:
            name, _, selector = selector.rpartition("!")
            sheet = self._sheet(path, name.strip("'"), selector)
        if not sheet.rows:
            raise HostError(Message("{path} is empty.", path=path))
        return sheet.select(selector, path.name)

    def _text_file(self, path: Path) -> FileSheet:
        if path not in self._files:
            try:
                self._files[path] = FileSheet(read_csv(path))
            except OSError as error:
                raise HostError(Message("Cannot read {path}: {cause}.", path=path, cause=error.strerror)) from None
        return self._files[path]

    def _sheet(self, path: Path, name: str, selector: str) -> FileSheet:
        """Without a name: the only sheet that is filled, or the only one with that header."""
        if path not in self._files:
            book = Workbook(Package(path))
            self._files[path] = book, cache(partial(file_sheet, book))
        book, read = self._files[path]
        sheets = [read(each) for each in book.names if not name or each.casefold() == name.casefold()]
        found = [sheet for sheet in sheets if sheet.rows] or sheets[:1]
        if len(found) > 1:
            found = [sheet for sheet in found if sheet.find_column(selector)]
        if len(found) != 1:
            raise HostError(
                Message(
                    "Name one sheet of {file}, as in {file}:Sheet!B. It has: {names}.",
                    file=path.name,
                    names=", ".join(book.names),
                )
            )
        return found[0]
