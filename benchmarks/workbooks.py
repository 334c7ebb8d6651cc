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


CASES = [
    Case("recalc, quickstart", lambda _: _both(bundled.template("quickstart")), 1, "LibreOffice", 1 / 3),
    Case("recalc, {:,} rows in and out", lambda rows: _both(_long_list(rows)), 174_000, "LibreOffice", 1),
    Case("recalc, memory at {:,} rows", _in_this_process, 174_000, grows_from=17_400, most_bytes=2**31),
]
