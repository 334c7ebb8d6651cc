"""`riskblatt recalc` from start to end, beside the LibreOffice route."""

import subprocess
import sys
import tempfile
import uuid
from functools import partial
from pathlib import Path

import numpy as np
import xlsxwriter

from benchmarks.measure import Case, Contest
from riskblatt.engine.recalc import recalculate
from riskblatt.files import bundled
from riskblatt.hosts.cli.batch import batch_job

FOLDER = tempfile.TemporaryDirectory()


def new_file(suffix: str = ".xlsx") -> Path:
    return Path(FOLDER.name, uuid.uuid4().hex + suffix)


def _command(source: Path, engine: str) -> int:
    words = ["-m", "riskblatt", "recalc", str(source), str(new_file()), "--engine", engine]
    return subprocess.check_call([sys.executable, *words], stdout=subprocess.DEVNULL)


def _both(source: Path) -> Contest:
    return Contest(partial(_command, source, "embedded"), partial(_command, source, "libreoffice"))


def _long_list(rows: int) -> Path:
    with xlsxwriter.Workbook(path := new_file()) as book:
        page = book.add_worksheet()
        page.write_column("A1", np.linspace(0.0001, 0.2, rows).round(9))
        page.write_dynamic_array_formula("B1", "=IRB_RW(A:A,0.5)")
    return path


def _in_this_process(rows: int) -> Contest:
    source = _long_list(rows)
    return Contest(lambda: recalculate(source, new_file()))


_IN_EVERY_ROW = {
    "SUMIFS and COUNTIFS": ("SUMIFS(B:B,A:A,A{0})", 'COUNTIFS(B:B,">"&B{0},C:C,C{0})', "COUNTIF(A$1:A{0},A{0})"),
    "look-ups": ('IFERROR(VLOOKUP(A{0}&"x",A:B,2,FALSE),0)', "MATCH(B{0}+0.5,B:B)", "LOOKUP(B{0},B:B,C:C)"),
}


def _formula_rows(kind: str, rows: int) -> Path:
    with xlsxwriter.Workbook(path := new_file()) as book:
        page = book.add_worksheet()
        for row in range(rows):
            formulas = (f"={each.format(row + 1)}" for each in _IN_EVERY_ROW[kind])
            page.write_row(row, 0, [f"Kunde {row % (rows // 4)}", row * 1.5, row % 7, *formulas])
    return path


def _growth(kind: str, rows: int) -> Contest:
    """The baseline has a tenth of the rows. Both run in this process, so that no start-up flatters the ratio."""

    def run(source: Path) -> None:
        with batch_job():
            assert recalculate(source, new_file()).exit_code == 0

    return Contest(*(partial(run, _formula_rows(kind, each)) for each in (rows, rows // 10)))


def _beside_libreoffice(kind: str, rows: int) -> Contest:
    return _both(_formula_rows(kind, rows))


CASES = [
    *(
        Case(f"recalc, {kind} in each of {{:,}} rows", partial(contest, kind), 20_000, against, slowest, agreement=None)
        for kind in _IN_EVERY_ROW
        for contest, against, slowest in ((_growth, "2,000 rows", 15), (_beside_libreoffice, "LibreOffice", 1))
    ),
    Case("recalc, quickstart", lambda _: _both(bundled.template("quickstart")), 1, "LibreOffice", 1 / 3),
    Case("recalc, {:,} rows in and out", lambda rows: _both(_long_list(rows)), 174_000, "LibreOffice", 1),
    Case("recalc, memory at {:,} rows", _in_this_process, 174_000, grows_from=17_400, most_bytes=2**31),
]
