"""Helpers for tests in a real LibreOffice."""

import os
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from riskblatt.hosts.libreoffice.office import find_soffice
from riskblatt.hosts.libreoffice.recalc import recalculate

needs_libreoffice = pytest.mark.skipif(
    find_soffice() is None and not os.environ.get("CI"), reason="LibreOffice is not installed"
)


def recalculated(source):
    """The values of the recalculated workbook, and its errors by "Sheet!A1"."""
    target = source.with_name(f"{source.stem} neu.xlsx")
    errors = recalculate(source, target, timeout=300)
    return openpyxl.load_workbook(target, data_only=True), {
        f"{each.sheet}!{each.cells}": each.reason for each in errors
    }


def parts(source):
    with zipfile.ZipFile(source) as package:
        return {name: package.read(name) for name in package.namelist()}


def edit_parts(source, target, edit):
    """Copy a workbook through a function that changes the dict of its parts."""
    content = parts(source)
    edit(content)
    with zipfile.ZipFile(target, "w") as package:
        for name, part in content.items():
            package.writestr(name, part)
    return target


def riskblatt(*arguments, **options):
    command = [sys.executable, "-m", "riskblatt", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)
