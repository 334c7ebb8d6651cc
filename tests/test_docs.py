import doctest
import re
import shutil
from pathlib import Path

import pytest

from riskblatt import functions as f
from riskblatt.replication import PAPERS, report
from support.reports import run
from tools import reference

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


@pytest.mark.parametrize("language", reference.PAGES)
def test_the_reference_is_up_to_date(language):
    assert reference.PAGES[language].read_text("utf-8") == reference.page(language), "run python dev.py build"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_function_names_exist(page):
    text = page.read_text("utf-8")
    assert [link for link in re.findall(r"\]\(([^#)]+)", text) if not (page.parent / link).exists()] == []
    assert [
        name
        for name in re.findall(r"`=?([A-Z][A-Z\d]*(?:_[A-Z\d]+)+)[`(]", text)
        if not f.find(name) and name != "RISKBLATT_LANG"
    ] == []


def test_the_references_links_lead_to_functions():
    assert all(f.find(name) for name in re.findall(r"\[(\w+)\]\(#", reference.page("de")))


def test_the_readme_counts_the_figures_as_replicate_does():
    counted = re.findall(r"\d+", report.compare(list(PAPERS.values()))[0].splitlines()[-1])[:3]
    stated = re.search(r"(\d+) match, (\d+) are explained misprints, and (\d+)", PAGES[0].read_text("utf-8"))
    assert list(stated.groups()) == counted


def test_the_python_example_runs():
    failed, attempted = doctest.testfile(str(ROOT / "docs/command-line.md"), module_relative=False, encoding="utf-8")
    assert attempted and not failed


def test_the_readmes_first_commands_make_the_reports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    commands = re.findall(r"^    python dev.py (report .*)", PAGES[0].read_text("utf-8"), re.MULTILINE)
    assert [run(*each.split()).exit_code for each in commands] == [0, 0] and Path("q4-vorstand.xlsx").exists()
