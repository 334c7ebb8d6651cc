"""The one function that riskblatt.xlam calls, through xlwings' CallUDF.

A reply is one flat list: the row count, the column count, and the first page of cells. The add-in fetches further
pages with the service "page", because COM transfers of more than 65,535 rows have failed in xlwings.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import xlwings as xw

from riskblatt import __version__
from riskblatt.cells.grid import Setting, TrimmedRange
from riskblatt.cells.results import Cells, Failure
from riskblatt.cells.text import is_percent_format
from riskblatt.errors import HostError
from riskblatt.files import bundled, formulas
from riskblatt.functions import dispatch
from riskblatt.messages.language import of_id, speaking
from riskblatt.messages.message import Message, joined

PAGE_SIZE = 60_000

_unsent: list[object] = []


def _argument(cells: Any, rows: int, columns: int, setting: Any = (None, None, None)) -> object:
    """`rows` is 0 for anything but a range."""
    if not rows:
        return dispatch.from_vba(cells)
    header, formats, merged = setting
    percentages = [block for *block, code in formats or () if is_percent_format(code)]
    return TrimmedRange(cells, int(rows), int(columns), Setting(header, percentages, merged or ()))


def _call(name: str, arguments: tuple[Any, ...], dates_1904: bool = False) -> Cells:
    cells = dispatch.call(name, [_argument(*argument) for argument in arguments], dates_1904)
    # The wrapper returns one cell without an array, and then a text may be long.
    return cells if len(cells) == len(cells[0]) == 1 else dispatch.within_excels_limit(cells)


def _repair(formula: str) -> Cells:
    """The formula to enter again, or nothing if it calls none of our functions."""
    plain = formulas.without_links(formula)
    return [[plain if any(formulas.calls_in(plain)) else None]]


def _reference() -> Cells:
    from riskblatt.hosts.help import reference_rows

    return reference_rows()


def _self_check() -> Cells:
    from riskblatt.hosts.doctor import package_checks

    return [[joined(each.message for each in package_checks()).shown()]]


def _freeze(source: str, target: str) -> Cells:
    from riskblatt.engine.freeze import freeze
    from riskblatt.report.seal import seal

    try:
        *details, outcome = freeze(Path(source), Path(target), finish=seal).lines(Path(target))
    except HostError as error:
        return [[Failure(error.message)]]
    # A message box cuts off its end.
    return [[joined([outcome, *details[-12:]]).shown()]]


def _mismatch(version: str) -> Cells:
    problem = Message(
        "the add-in is version {addin}, but the Python package is {package}. Close Excel and run install.ps1 again."
    )
    return [[Failure(problem.filled(addin=version, package=__version__))]]


_SERVICES: dict[str, Callable[..., Cells]] = {
    "call": _call,
    "repair": _repair,
    "freeze": _freeze,
    "reference": _reference,
    "self_check": _self_check,
    "template": lambda name: [[str(bundled.template(name))]],
}


@xw.func
@xw.arg("arguments", "raw")
@xw.arg("service", "raw")
@xw.arg("version", "raw")
@xw.ret("raw")
def request(version: str, service: str, arguments: Any, language_id: Any = 0) -> list[list[object]]:
    """`language_id` is that of Excel's menus. Older add-ins pass none."""
    if service != "page":
        with speaking(of_id(int(language_id)) if language_id else None):
            cells = _SERVICES[service](*arguments) if version == __version__ else _mismatch(version)
            _unsent[:] = [len(cells), len(cells[0]), *(dispatch.wire_value(cell) for row in cells for cell in row)]
    page = _unsent[:PAGE_SIZE]
    del _unsent[:PAGE_SIZE]
    # CallUDF returns a lone value without its list, so every page ends with a filler.
    return [[*page, 0]]
