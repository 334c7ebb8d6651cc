"""`riskblatt freeze`."""

import hashlib
import re
import subprocess

import openpyxl
import pytest
import xlsxwriter
from openxml_audit import OpenXmlValidator
from pytest import approx

from riskblatt import __version__
from riskblatt import functions as f
from riskblatt.engine.freeze import freeze
from riskblatt.errors import HostError
from riskblatt.files import bundled, formulas
from riskblatt.hosts.libreoffice import office, profile
from support.calc import add_part, edit_parts, needs_libreoffice, parts, riskblatt, with_links, workbook

WEIGHTS = f.IRB_RW([0.01, 0.02, 0.03], 0.5)
EXPECTED = {"B3": WEIGHTS[2], "C1": WEIGHTS.sum(), "C2": 2 * WEIGHTS[0], "C3": 8, "C4": "=1+1"}


@pytest.fixture
def as_excel_saves(tmp_path):
    """Its stored values are stale, and its spill is too short."""

    def add(content):
        with_links(content)
        chain = "".join(f'<c r="{cell}" i="1"/>' for cell in ("B1", "C1", "C2", "C3"))
        space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
        add_part(content, "calcChain.xml", "calcChain", f'<calcChain xmlns="{space}">{chain}</calcChain>', "chain")

    cells = {"A1": 0.01, "A2": 0.02, "A3": 0.03, "C2": "=Gewicht*2", "C3": "=[2]Sheet1!A1+1"}
    cells["C4"] = '=IF([1]!GINI(1)=0,"=1+1","")'
    spills = {"B1:B2": "=[1]!IRB_RW(A1:A3,0.5)", "C1": "=SUM(ANCHORARRAY(B1))"}
    plain = workbook(tmp_path / "plain.xlsx", cells, spills, {"Gewicht": "=[1]!IRB_RW(S!$A$1,0.5)"})
    return edit_parts(plain, tmp_path / "in.xlsx", add)


def test_the_copy_has_values_other_formulas_and_a_record(as_excel_saves, tmp_path):
    before, copy = as_excel_saves.read_bytes(), tmp_path / "out.xlsx"
    assert riskblatt("freeze", as_excel_saves, copy).returncode == 0
    assert as_excel_saves.read_bytes() == before
    values, written = openpyxl.load_workbook(copy, data_only=True), openpyxl.load_workbook(copy)
    assert {cell: values["S"][cell].value for cell in EXPECTED} == approx(EXPECTED)
    assert (written["S"]["C1"].value.text, written["S"]["C3"].value) == ("=SUM($B$1:$B$3)", "=[1]Sheet1!A1+1")
    assert written["S"]["C4"].data_type == "s" and not written.defined_names
    assert not any(b"riskblatt.xlam" in part or b"calcChain" in part for part in parts(copy).values())
    record = dict(written["riskblatt"].values)
    assert (record["riskblatt"], record["SHA-256"]) == (__version__, hashlib.sha256(before).hexdigest())
    assert record["S!B1:B3"] == "=[1]!IRB_RW(A1:A3,0.5)" and "Name Gewicht" in record
    assert {cell.data_type for cell in written["riskblatt"]["B"] if cell.value} == {"s"}
    # It warns that Excel will move inline texts to its table of strings when it next saves.
    assert {each.id for each in OpenXmlValidator().validate(copy).errors} <= {"Excel_InlineStrCells"}


@needs_libreoffice
def test_a_libreoffice_without_riskblatt_calculates_the_copy(as_excel_saves, tmp_path):
    freeze(as_excel_saves, tmp_path / "out.xlsx")

    def forget_results(content):
        part = "xl/worksheets/sheet1.xml"
        content[part] = re.sub(rb"(\)</f>)<v>[^<]*</v>", rb"\1", content[part])

    source, plain = edit_parts(tmp_path / "out.xlsx", tmp_path / "copy.xlsx", forget_results), tmp_path / "profile"
    profile.create_empty(plain)
    command = [office.find_soffice(), f"-env:UserInstallation={plain.as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run([*command, "--outdir", tmp_path / "calc", source], check=True, capture_output=True)
    values = openpyxl.load_workbook(tmp_path / "calc" / "copy.xlsx", data_only=True)["S"]
    assert [values[cell].value for cell in ("B3", "C1", "C2")] == approx(
        [EXPECTED[cell] for cell in ("B3", "C1", "C2")]
    )


@pytest.mark.parametrize("name", bundled.TEMPLATES)
def test_every_template_freezes_without_a_change(name, tmp_path):
    assert freeze(bundled.template(name), tmp_path / "out.xlsx").changed == 0
    text = "".join(part.decode() for part in parts(tmp_path / "out.xlsx").values())
    assert not any(any(formulas.calls_in(each)) for each in re.findall("<f[ >].*?</f>", text))


@pytest.mark.parametrize(
    ("formula", "message"), [("=IRB_RW(2.28,0.5)", "errors would be frozen"), ("=IRB_RW(NIX(),0.5)", "stale")]
)
def test_errors_and_stale_values_are_not_frozen(tmp_path, formula, message):
    with pytest.raises(HostError, match=f"(?s){message}.*S!A1"):
        freeze(workbook(tmp_path / "a.xlsx", {"A1": formula}), tmp_path / "b.xlsx")
    assert not (tmp_path / "b.xlsx").exists()


def test_errors_that_are_kept_are_recorded(tmp_path):
    report = freeze(workbook(tmp_path / "a.xlsx", {"A1": "=IRB_RW(2.28,0.5)"}), tmp_path / "b.xlsx", keep_errors=True)
    record = dict(openpyxl.load_workbook(tmp_path / "b.xlsx")["riskblatt"].values)
    assert report.exit_code == 3 and "2.28 %" in record["Fehler / error"]


def test_a_call_in_a_conditional_format_is_refused_by_name(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        rule = {"type": "formula", "criteria": "=IRB_RW(A1,0.5)>1", "format": book.add_format({"bold": True})}
        book.add_worksheet("Limite").conditional_format("A1:A5", rule)
    with pytest.raises(HostError, match=r"conditional format.*Limite.*IRB_RW"):
        freeze(tmp_path / "a.xlsx", tmp_path / "b.xlsx")
