"""What all templates share as files: properties, stored results and print settings."""

import datetime
import io
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter

from riskblatt.engine.recalc import Recalculation
from riskblatt.files.xlsx.package import Package

#: At this scale, 11 pt print at just over 8 pt.
SMALLEST_SCALE = 0.75
#: A4 within the margins, in pixels: the short side and the long one.
_SHORT, _LONG = 680, 1000
_STRAIGHT = '<c:smooth val="0"/></c:ser>'
_A4 = 9
#: Excel recalculates on opening whatever an older engine has saved.
_CURRENT_ENGINE = 191029


def written(title: str, fill: Callable[[Any], None]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        # The add-in knows our workbooks by this author. A fixed date keeps the file the same from build to build.
        workbook.set_properties({"title": title, "author": "riskblatt", "created": datetime.datetime(2026, 1, 1)})
        # Without the add-in, a calculation on opening would turn every figure into #NAME?.
        workbook.set_calc_mode("auto", _CURRENT_ENGINE)
        workbook.calc_on_load = False
        fill(workbook)
    return content.getvalue()


def with_results(content: bytes) -> bytes:
    """For a workbook whose formulas were written without their values."""
    done = Recalculation(Package(Path("template.xlsx"), content))
    if done.findings.exit_code:
        raise ValueError(f"a template would show errors: {[*done.findings.errors, *done.findings.uncalculated][:5]}")
    package = done.package()
    # What a chart has stored of its cells is from before the calculation, and would be stale after the next one too.
    for part in [name for name in package.parts if name.startswith("xl/charts/chart")]:
        package.edit(part, r"<c:(num|str)Cache>.*?</c:\1Cache>", "")
        # Without this, LibreOffice draws a curve through the points in the board's copy.
        package.edit(part, "<c:lineChart>.*</c:lineChart>", lambda lines: lines[0].replace("</c:ser>", _STRAIGHT))
    return package.content(compressed=True)


def pixels(*column_widths: float) -> int:
    return sum(int(7 * width) + 5 for width in column_widths)


class Page(NamedTuple):
    #: How many pixels of the sheet a page holds from top to bottom.
    height: int
    #: The sheet is shrunk to one page.
    holds_all: bool


def set_up_page(out: Any, width: int, height: int | None, portrait: bool = False) -> Page:
    """Print on A4, upright if that is wanted and the width allows it. Sizes are in pixels; a sheet that grows has no
    height. Columns that would be too small on one page go on to a second one."""
    out.hide_gridlines(2)
    out.set_paper(_A4)
    out.set_margins(0.5, 0.5, 0.6, 0.7)
    out.set_footer("&L&11riskblatt&C&11&A&R&11&P / &N")
    across, down = (_SHORT, _LONG) if portrait and width * SMALLEST_SCALE <= _SHORT else (_LONG, _SHORT)
    if across == _LONG:
        out.set_landscape()
    holds_all = height is not None and height * SMALLEST_SCALE <= down
    out.fit_to_pages(math.ceil(width * SMALLEST_SCALE / across), int(holds_all))
    return Page(int(down / min(1, across / width)), holds_all)
