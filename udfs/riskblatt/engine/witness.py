"""A workbook's saved results as a witness. With its precedents as saved, a formula must give its saved result."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from riskblatt.engine import adapter
from riskblatt.engine.locales import Locale
from riskblatt.engine.results import Conditions, Key, Result
from riskblatt.files.xlsx.package import Package
from riskblatt.files.xlsx.reader import Workbook


class Difference(NamedTuple):
    row: int
    column: int
    saved: object
    calculated: object


def is_same(old: object, new: object) -> bool:
    """Up to the digits that programs save."""
    if type(old) is float and type(new) is float:
        return math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-11)
    return (type(old), old) == (type(new), new) or {old, new} == {None, ""}


def was_calculated_by_excel(package: Package) -> bool:
    """Other programs name themselves, or ask for a calculation on opening. A file of ours has no calculation chain
    until Excel has saved it."""
    root = package.workbook
    settings = next((each.attrib for each in root.iterfind("{*}calcPr")), None)
    is_excels = any(each.get("appName") == "xl" for each in root.iterfind("{*}fileVersion"))
    is_ours = b">riskblatt<" in package.parts.get("docProps/core.xml", b"") and not package.related(
        package.main, "calcChain"
    )
    if settings is None or not is_excels or is_ours or package.is_set("calcPr", "fullCalcOnLoad"):
        return False
    return settings.get("calcMode") != "manual" and settings.get("calcCompleted") not in ("0", "false")


def difference(workbook: Workbook, key: Key, rows: list[list[Any]]) -> Difference | None:
    """The first, also where a spill has another size."""
    (_, top, left), sheet = key, workbook.sheet(key[0])
    block = sheet.formulas[top, left].block
    calculated = {(top + r, left + c): cell for r, row in enumerate(rows) for c, cell in enumerate(row)}
    saved = {cell: sheet.value(*cell) for cell in (block.cells() if block else [(top, left)])}
    if getattr(saved[top, left], "name", None) in ("#SPILL!", "#VALUE!") and len(calculated) > len(saved):
        # Excel stores a blocked spill as one of these.
        return None
    found = (Difference(*cell, saved.get(cell), calculated.get(cell)) for cell in saved | calculated)
    return next((each for each in found if not is_same(each.saved, each.calculated)), None)


def _saved_keys(workbook: Workbook, results: Mapping[Key, Result]) -> list[Key]:
    return [key for key in results if workbook.sheet(key[0]).value(*key[1:]) is not None]


def disputes(workbook: Workbook, conditions: Conditions, results: Mapping[Key, Result]) -> dict[Key, Difference]:
    given = adapter.from_saved_precedents(workbook, conditions, _saved_keys(workbook, results))
    return {key: found for key, rows in given.items() if (found := difference(workbook, key, rows))}


def locale_of(workbook: Workbook, conditions: Conditions, results: Mapping[Key, Result]) -> Locale:
    """The one in which the most saved texts come out, if any do not as they are. The file does not state it."""
    texts = {key: results[key] for key in results if isinstance(workbook.sheet(key[0]).value(*key[1:]), str)}
    if not any(each.problem or difference(workbook, key, each.rows) for key, each in texts.items()):
        return Locale.UNKNOWN

    def agreeing(locale: Locale, keys: Iterable[Key]) -> set[Key]:
        given = adapter.from_saved_precedents(workbook, conditions._replace(locale=locale), keys)
        return {key for key, rows in given.items() if not difference(workbook, key, rows)}

    # Mostly the texts differ because an input has changed, and then no locale explains any more of them.
    unexplained = texts.keys() - agreeing(Locale.UNKNOWN, texts)
    if not any(agreeing(locale, unexplained) for locale in Locale if locale is not Locale.UNKNOWN):
        return Locale.UNKNOWN
    return max(Locale, key=lambda locale: len(agreeing(locale, texts)))
