"""Recalculating a workbook into a copy that differs only in its results."""

import datetime
import math
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from riskblatt.cells.grid import ErrorValue
from riskblatt.cells.results import Cells
from riskblatt.engine import adapter
from riskblatt.engine.adapter import Key, Result
from riskblatt.engine.findings import CellError, Findings
from riskblatt.errors import HostError
from riskblatt.files import formulas
from riskblatt.files.saving import require_new, require_new_workbook, write_new
from riskblatt.files.xlsx.addresses import address
from riskblatt.files.xlsx.package import Package, reading
from riskblatt.files.xlsx.reader import Workbook
from riskblatt.files.xlsx.writer import Change, Changes, Role, patched
from riskblatt.functions.dispatch import FOREIGN_ERROR
from riskblatt.messages.message import Message, term

NOT_AVAILABLE = ErrorValue("#N/A")


class Printout(NamedTuple):
    """A new PDF file, and what makes its content from a workbook's."""

    path: Path
    printed: Callable[[bytes], bytes]


class Recalculation:
    """A workbook's formulas, calculated once."""

    def __init__(
        self, package: Package, now: datetime.datetime | None = None, known: Mapping[str, Cells] | None = None
    ) -> None:
        if any(each.get("fullPrecision") in ("0", "false") for each in package.workbook.iterfind("{*}calcPr")):
            raise HostError(
                Message(
                    "{file} calculates with precision as displayed, which the embedded engine cannot. Turn that "
                    "option off, or use recalc --engine libreoffice.",
                    file=package.path.name,
                )
            )
        self.book, self.now = Workbook(package), now or datetime.datetime.now()
        self.results = adapter.calculate(self.book, self.now, known or {})
        self.findings = Findings(changed=0, formulas=len(self.results), remarks=_remarks(package))
        for key, result in self.results.items():
            self._note(key, result)

    def _note(self, key: Key, result: Result) -> None:
        name, top, left = key
        saved, findings = self.book.sheet(name), self.findings
        if result.remark:
            findings.remarks.append(result.remark.filled(cells=f"{name}!{result.block}"))
        if result.problem:
            findings.uncalculated.append(CellError(name, str(result.block), term("not calculated"), result.problem))
            return
        for r, cells in enumerate(result.rows):
            for c, value in enumerate(cells):
                if isinstance(value, ErrorValue):
                    reason = result.reasons.get((r, c)) or result.reasons.get((-1, -1), FOREIGN_ERROR)
                    findings.errors.append(CellError(name, address(top + r, left + c), value.name, reason))
                if not is_same(old := saved.value(top + r, left + c), value):
                    findings.note_change(f"{name}!{address(top + r, left + c)}", old, value)
        for row, column in self._vacated(key):
            if not is_same(old := saved.value(row, column), None):
                findings.note_change(f"{name}!{address(row, column)}", old, None)

    def _vacated(self, key: Key) -> list[tuple[int, int]]:
        old, new = self.book.sheet(key[0]).formulas[key[1:]].block, self.results[key].block
        return (
            [(row, column) for row, column in old.cells() if row > new.bottom or column > new.right]
            if old and old != new
            else []
        )

    def package(self, constants: frozenset[Key] = frozenset(), keep_uncalculated: bool = False) -> Package:
        """A copy with the results, in which the formulas at `constants` are gone."""
        changes: dict[str, Changes] = {name: {} for name in self.book.names}
        for key in self.results:
            for row, column in self._vacated(key):
                changes[key[0]].setdefault(row, {})[column] = Change(None, Role.CONSTANT)
        for key, result in self.results.items():
            if not (result.problem and keep_uncalculated):
                self._add_changes(changes[key[0]], key, key in constants)
        package = self.book.package.copy()
        with reading(package.path):
            for name, each in changes.items():
                sheet = self.book.sheet(name)
                package.parts[sheet.part] = patched(package.parts[sheet.part], sheet, each)
            if constants or any(map(self._vacated, self.results)):
                # It lists the cells with formulas, and Excel builds it anew.
                package.remove("calcChain")
            package.remove_macros()
            if self.findings.uncalculated and not keep_uncalculated:
                package.calculate_on_load()
        return package

    def _add_changes(self, changes: Changes, key: Key, as_constants: bool) -> None:
        (name, top, left), result = key, self.results[key]
        saved = self.book.sheet(name)
        resized = result.block if saved.formulas[top, left].block not in (None, result.block) else None
        for row, cells in enumerate(result.rows, top):
            for column, value in enumerate(cells, left):
                value, old = NOT_AVAILABLE if result.problem else value, saved.value(row, column)
                if as_constants:
                    changes.setdefault(row, {})[column] = Change(value, Role.CONSTANT)
                elif (row, column) == (top, left) and (resized or (type(old), old) != (type(value), value)):
                    changes.setdefault(row, {})[column] = Change(value, Role.RESULT, resized)
                elif (type(old), old) != (type(value), value) or column in changes.get(row, ()):
                    changes.setdefault(row, {})[column] = Change(value, Role.SPILLED)


def is_same(old: object, new: object) -> bool:
    """Up to the digits that programs save."""
    if type(old) is float and type(new) is float:
        return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-11)
    return (type(old), old) == (type(new), new) or {old, new} == {None, ""}


def _remarks(package: Package) -> list[Message]:
    """What no recalculation refreshes."""
    saved = {
        term("Links to other workbooks"): package.foreign_links(formulas.is_our_file),
        term("Pivot tables"): package.related(package.main, "pivotCacheDefinition"),
        term("Queries"): package.related(package.main, "connections"),
    }
    remark = Message("{what:term} were not refreshed: formulas read their saved values.")
    return [remark.filled(what=what) for what, found in saved.items() if found]


def recalculate(source: Path, target: Path, pdf: Printout | None = None) -> Findings:
    """Write the recalculated workbook as a new file. `source` is only read."""
    require_new_workbook(target)
    if pdf:
        require_new(pdf.path)
    done = Recalculation(Package(source))
    outputs = {target: done.package().content(compressed=True)}
    if pdf:
        outputs[pdf.path] = pdf.printed(done.package(constants=frozenset(done.results)).content())
    for path, content in outputs.items():
        write_new(path, content)
    return done.findings
