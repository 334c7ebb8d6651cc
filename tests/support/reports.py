"""The two quarters of examples/, and reading a report."""

import csv
import shutil
from pathlib import Path

import pandas
from click.testing import CliRunner

from riskblatt.files.xlsx.package import Package
from riskblatt.functions.book.page_tables import WIDTHS
from riskblatt.hosts.cli import main
from riskblatt.report.bridge.sheets import HEADER
from riskblatt.report.form import Form

EXAMPLES = Path(__file__).parents[2] / "examples"
LISTS = ("kredite", "einlagen", "depot", "hauptbuch")
DATES = {"2026-09": "30.09.2026", "2026-12": "31.12.2026"}


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)))


def quarter(folder, target, *more, date=None):
    words = ["--curve", folder / "kurve.csv", "--date", date or DATES[folder.name], "--tier1", "15000000"]
    if "--previous" not in more:
        words += ["--mapping", EXAMPLES / "zuordnung.csv", "--scale", EXAMPLES / "ratingskala.csv"]
    return run("report", *(folder / f"{each}.csv" for each in LISTS), target, *words, *more)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=";"))


def saved(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(rows)
    return path


def edited(tmp_path, name, edit, source="2026-09"):
    """A copy of a quarter in which one file's rows are changed in place."""
    folder = shutil.copytree(EXAMPLES / source, tmp_path / source)
    rows = rows_of(folder / f"{name}.csv")
    edit(rows)
    saved(folder / f"{name}.csv", rows)
    return folder


def form(path):
    return Form(Package(path))


def figures(path):
    return dict(zip(form(path).read("Schlüssel"), form(path).read("Ergebnisse"), strict=True))


def texts(path, *pages):
    book = form(path).workbook
    return [
        each
        for page in pages
        for row in book.sheet(page).values.values()
        for each in row.values()
        if isinstance(each, str)
    ]


def head(path, page):
    return form(path).workbook.sheet(page).value(4, 1)


def page_rows(path, page, columns=10):
    return {
        row.get(1): [row.get(column) for column in range(2, 2 + columns)]
        for row in reversed(form(path).workbook.sheet(page).values.values())
    }


def bridge(path):
    """Empty for a report without one."""
    sheet = form(path).sheet("Vergleich")
    return {row[0]: dict(zip(HEADER[1:], row[1:], strict=True)) for row in (sheet.cells[1:] if sheet else ())}


def with_settings(source, target, **values):
    own = form(source)
    own.write(values)
    target.write_bytes(own.package.content())
    return target


def tables_of(side_by_side):
    """The result of BOOK_REPORT_TABLE as a DataFrame for each table."""
    tables, left = {}, 0
    for name, width in WIDTHS.items():
        header, *rows = side_by_side.iloc[1:, left : left + width].dropna(how="all").values.tolist() or [None]
        tables[name] = pandas.DataFrame(rows, columns=header)
        left += width + 1
    return tables
