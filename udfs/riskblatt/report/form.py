"""A report's inputs, read and written through its defined names."""

import re
from collections.abc import Mapping
from typing import Any

from riskblatt.cells.fields import meaning
from riskblatt.cells.results import Cells
from riskblatt.errors import HostError
from riskblatt.files.xlsx.addresses import LAST_ROW, Block, column_letters
from riskblatt.files.xlsx.cells import Styles, data_xml
from riskblatt.files.xlsx.package import Package
from riskblatt.files.xlsx.reader import Workbook
from riskblatt.files.xlsx.writer import Change, Changes, Role, patched
from riskblatt.functions.book.fields import FIELDS
from riskblatt.messages.message import Message


class Form:
    def __init__(self, package: Package) -> None:
        self.package, self.book = package, Workbook(package)
        self._names = {name: refers for name, _, refers in package.defined_names()}

    def _place(self, name: str) -> tuple[str, Block]:
        sheet, _, cells = self._names.get(name, "").rpartition("!")
        if sheet.strip("'") not in self.book.names or not re.search(r"[A-Z]\$?\d", cells):
            raise HostError(
                Message(
                    "{file} is no riskblatt report: it lacks the name {name}.", file=self.package.path.name, name=name
                )
            )
        return sheet.strip("'"), Block.of(cells)

    def read(self, name: str) -> list[Any]:
        """The saved values of its cells, row by row."""
        sheet, block = self._place(name)
        return [self.book.sheet(sheet).value(*cell) for cell in block.cells()]

    def write(self, values: Mapping[str, list[Any]]) -> None:
        """Names on one sheet, each with a value for every cell."""
        changes: Changes = {}
        for name, cells in values.items():
            title, block = self._place(name)
            for (row, column), value in zip(block.cells(), cells, strict=False):
                changes.setdefault(row, {})[column] = Change(value, Role.CONSTANT)
        sheet = self.book.sheet(title)
        self.package.parts[sheet.part] = patched(self.package.parts[sheet.part], sheet, changes)

    def _style(self, name: str) -> int:
        sheet, block = self._place(name)
        return self.book.sheet(sheet).style(block.top, block.left)

    def replace_sheet(self, title: str, rows: Cells, header_rows: int = 0) -> None:
        styles = Styles(*map(self._style, ("Stichtag", "Parallelschock", "Stresse")))
        part = self.package.sheets[title]
        self.package.edit(part, r"<dimension [^>]*>", "")
        self.package.edit(part, r"<cols>.*</sheetData>", lambda _: data_xml(rows, styles, header_rows))

    def move_drop_downs(self, title: str, columns: Mapping[str, int], header_rows: int) -> None:
        """Each goes to the column that has its meaning, or goes."""
        part, kept = self.package.sheets[title], []
        for rule in re.findall("<dataValidation .*?</dataValidation>", self.package.parts[part].decode()):
            if (name := meaning(re.findall('errorTitle="([^"]*)"', rule)[0], FIELDS) or "") in columns:
                letter = column_letters(columns[name] + 1)
                kept.append(re.sub('sqref="[^"]*"', f'sqref="{letter}{header_rows + 1}:{letter}{LAST_ROW}"', rule))
        rules = f'<dataValidations count="{len(kept)}">{"".join(kept)}</dataValidations>' if kept else ""
        self.package.edit(part, "<dataValidations .*</dataValidations>", lambda _: rules)
