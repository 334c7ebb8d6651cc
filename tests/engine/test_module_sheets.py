"""An .xlsm that dates from Excel 5 lists its macro modules as sheets without a part."""

import re

import openpyxl
import pytest
import xlsxwriter
from pytest import approx

from riskblatt import functions as f
from support.calc import edit_parts, parts
from support.reports import run


@pytest.fixture
def with_module_sheets(tmp_path):
    """Each sheet has its own name Quote, so a name that moves to another sheet gives another number."""
    with xlsxwriter.Workbook(tmp_path / "raw.xlsx") as book:
        for title, share in {"Modul1": 0.1, "A": 0.2, "Modul2": 0.3, "B": 0.4}.items():
            book.add_worksheet(title).write("A1", "=IRB_RW(0.01,Quote)")
            book.define_name(f"{title}!Quote", f"={share}")
        book.get_worksheet_by_name("B").activate()

    def to_modules(content):
        for number in (1, 3):
            link = f"rId{number}".encode()
            content["xl/workbook.xml"] = content["xl/workbook.xml"].replace(
                b'r:id="%s"' % link, b'state="veryHidden" r:id=""'
            )
            del content[f"xl/worksheets/sheet{number}.xml"]
            for part in ("xl/_rels/workbook.xml.rels", "[Content_Types].xml"):
                content[part] = re.sub(rb"<[^<]*worksheets/sheet%d\.xml[^>]*>" % number, b"", content[part])

    return edit_parts(tmp_path / "raw.xlsx", tmp_path / "alt.xlsm", to_modules)


@pytest.mark.parametrize("command", ["recalc", "freeze"])
def test_the_other_sheets_keep_their_own_names(with_module_sheets, tmp_path, command):
    assert run(command, with_module_sheets, tmp_path / "out.xlsx").exit_code == 0
    copy = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert [copy[title]["A1"].value for title in "AB"] == approx([f.IRB_RW(0.01, 0.2), f.IRB_RW(0.01, 0.4)])
    assert [copy[title].defined_names["Quote"].value for title in "AB"] == ["0.2", "0.4"]
    assert copy.active.title == "B"
    assert b"Modul" not in parts(tmp_path / "out.xlsx")["xl/workbook.xml"]


@pytest.mark.parametrize("link", [b'r:id="lost"', b""])
def test_a_sheet_whose_link_is_lost_is_still_damage(with_module_sheets, tmp_path, link):
    def lose(content):
        content["xl/workbook.xml"] = content["xl/workbook.xml"].replace(b'r:id="rId2"', link)

    result = run("recalc", edit_parts(with_module_sheets, tmp_path / "lost.xlsm", lose), tmp_path / "out.xlsx")
    assert result.exit_code == 1 and "damaged" in result.output
