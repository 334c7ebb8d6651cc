"""What each release gave, it still gives. docs/upgrade.md lists the corrected results; none of them is an example's."""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from riskblatt import __version__
from riskblatt.functions import dispatch, find
from support.calc import in_both_engines, recalculated
from support.expected import flat

RELEASED = Path(__file__).with_name("released")
EXAMPLES = [
    json.loads(line) | {"release": release}
    for release in ("0.1.0", "0.2.0")
    for line in (RELEASED / f"examples-{release}.jsonl").read_text("utf-8").splitlines()
]
#: The survival horizon: 0.1.0 gave 120 days, because deposits ran off only at each month's end.
CORRECTED = {"pohl-0.1.0.xlsx": {("Eigenes Risiko", "B4"): 56}}
#: In TEUR, as docs/upgrade.md explains them: unexpected loss, capital, the gap under stress, and risk costs.
CORRECTED_IN_THE_REPORT = {"B11": (8417, 8230), "B12": (10276, 9801), "B14": (38355, 38843), "B15": (1185, 1187)}


def close_to(cells):
    return [approx(cell, rel=1e-9, abs=1e-9) if isinstance(cell, int | float) else cell for cell in flat(cells)]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: f"{example['function']} {example['release']}")
def test_an_example_keeps_its_result(example):
    arguments, names = example["arguments"], list(find(example["function"]).parameters)
    if example["release"] == "0.1.0" and names[-1] == "method" and "scenarios" in names:
        arguments = [*arguments, *[None] * (len(names) - len(arguments) - 1), "plain"]
    cells = dispatch.call(example["function"], arguments)
    if example["function"] == "BOOK_CHECK_TABLE":
        # It has since gained the volume of each default.
        cells = [[*row[:2], None, row[3]] if row[0].startswith("Vorgabe") else row for row in cells]
    if example["function"] == "BOOK_CAPITAL_TABLE":
        assert cells.pop()[0].startswith("Standardansatz")
    assert flat(cells) == close_to(example["cells"])


@in_both_engines
@pytest.mark.parametrize("name", ["reichardt-0.1.0.xlsx", "pohl-0.1.0.xlsx"])
def test_a_saved_workbook_keeps_its_results(name, tmp_path, engine):
    calculated, errors = recalculated(Path(shutil.copy(RELEASED / name, tmp_path)), engine)
    assert errors == {}
    book = openpyxl.load_workbook(RELEASED / name, data_only=True)
    for (title, cell), value in CORRECTED.get(name, {}).items():
        book[title][cell] = value
    if name.startswith("pohl"):
        # The joint simulation is stratified now. Its example above holds the old draws.
        joint = next(cell.row for cell in book["Abb. 16"]["A"] if "mitsimuliert" in str(cell.value))
        for each in (book, calculated):
            each["Abb. 16"].delete_rows(joint, 20)
    for stored in book:
        cells = [[cell.value for cell in row] for row in calculated[stored.title][stored.dimensions]]
        assert flat(cells) == close_to(list(stored.values)), stored.title


@in_both_engines
def test_a_saved_report_keeps_its_pages(tmp_path, engine):
    name = "risikobericht-0.2.0.xlsx"
    calculated, errors = recalculated(Path(shutil.copy(RELEASED / name, tmp_path)), engine)
    assert errors == {}
    book = openpyxl.load_workbook(RELEASED / name, data_only=True)
    for cell, (old, new) in CORRECTED_IN_THE_REPORT.items():
        assert [each["Übersicht"][cell].value for each in (book, calculated)] == approx([old, new], abs=0.5)
    for title in ("Engagements", "Zinsrisiko"):
        cells = [[cell.value for cell in row] for row in calculated[title][book[title].dimensions]]
        stored = [__version__ if cell == "0.2.0" else cell for cell in flat(list(book[title].values))]
        assert flat(cells) == close_to(stored), title
    assert [cell.value for cell in calculated["Prüfung"]["F"]].count("stimmt") == 5
