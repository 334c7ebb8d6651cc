"""The ribbon's buttons for the report, from the VBA to the command. Excel's dialogs are stand-ins."""

import re
import shutil
import time
from pathlib import Path

import pytest
from pyopenvba.interpreter import VBAArray

from riskblatt.errors import HostError
from support import windows
from support.calc import workbook
from support.reports import EXAMPLES, LISTS, bridge, edited, form
from support.vba import Excel, add_member, click


class Desk:
    def __init__(self, monkeypatch):
        self.excel, self.answers, self.timers, self.opened, self.source = Excel(), [], [], [], None
        self.excel.machine.language_id, self._monkeypatch = 1031, monkeypatch
        monkeypatch.delenv("RISKBLATT_LANG", raising=False)
        application = self.excel.app.interpreter.host.application
        dialogs = {"GetOpenFilename": 5, "GetSaveAsFilename": 4, "InputBox": 8}
        for name, count in dialogs.items():
            add_member(monkeypatch, application, name, self._answer, *(f"P{n}" for n in range(count)))
        add_member(
            monkeypatch, application, "OnTime", lambda _, when, macro: self.timers.append(macro), "When", "Macro"
        )
        add_member(
            monkeypatch,
            self.excel.app.evaluate("Workbooks"),
            "Open",
            lambda _, path: self.opened.append(Path(path)),
            "Path",
        )
        add_member(
            monkeypatch,
            self.excel.app.workbook,
            "SaveCopyAs",
            lambda _, path: shutil.copy(self.source, path) and None,
            "Path",
        )

    def _answer(self, *_):
        answer = self.answers.pop(0)
        if isinstance(answer, list):
            return VBAArray([(1, len(answer))], items=list(map(str, answer)))
        return str(answer) if isinstance(answer, Path) else answer

    def open(self, source, name):
        self.source = source
        add_member(self._monkeypatch, self.excel.app.workbook, "FullName", lambda _: name)

    def press(self, button, *answers):
        """Returns what Excel has said."""
        self.answers = list(answers)
        self.excel.app.dialogs.clear()
        click(self.excel, button)
        while self.timers:
            assert self.excel.run("result = Application.StatusBar").startswith("riskblatt: ")
            time.sleep(0.2)
            self.excel.app.interpreter.run(self.timers.pop().partition("!")[2], [])
        assert self.answers == []
        return "".join(str(part) for dialog in self.excel.app.dialogs for part in dialog)


@pytest.fixture
def desk(monkeypatch):
    return Desk(monkeypatch)


def exports(folder):
    return sorted(folder / f"{each}.csv" for each in LISTS)


def test_from_the_first_use_to_the_boards_copy_of_the_next_quarter(desk, tmp_path):
    first, second = EXAMPLES / "2026-09", EXAMPLES / "2026-12"
    assert "Ersetzen Sie das ?" in desk.press("rbReport", exports(first), False, tmp_path / "z.xlsx")
    answers = [
        [EXAMPLES / "zuordnung.csv"],
        [first / "kurve.csv"],
        "30.9.",
        "30.09.2026",
        "15000000",
        [EXAMPLES / "ratingskala.csv"],
    ]
    said = desk.press("rbReport", exports(first), *answers, "--Bank & Co", tmp_path / "q3.xlsx")
    said += desk.press(
        "rbReport",
        exports(second),
        [tmp_path / "q3.xlsx"],
        [second / "kurve.csv"],
        "31.12.2026",
        "15000000",
        tmp_path / "q4.xlsx",
    )
    assert bridge(tmp_path / "q4.xlsx")["Größtes_Engagement"]["Zugänge"] == 900
    assert form(tmp_path / "q4.xlsx").read("Institut") == ["--Bank & Co"] and not re.search("--[a-z]", said)
    desk.open(tmp_path / "q4.xlsx", "https://d.docs.live.net/abc/Dokumente/q4.xlsx")
    desk.press("rbBoard", tmp_path / "vorstand.xlsx")
    assert [each.name for each in desk.opened] == ["z.xlsx", "q3.xlsx", "q4.xlsx", "vorstand.xlsx"]
    assert "Geschäfte" not in form(tmp_path / "vorstand.xlsx").workbook.names


def test_what_went_wrong_is_said_in_german_and_nothing_is_opened(desk, tmp_path):
    folder = edited(tmp_path, "kredite", lambda rows: rows[3].__setitem__(4, "k.A."))
    answers = [
        [EXAMPLES / "zuordnung.csv"],
        [folder / "kurve.csv"],
        "30.09.2026",
        "15000000",
        False,
        "",
        tmp_path / "q3.xlsx",
    ]
    assert "kredite.csv, Zeile 4" in desk.press("rbReport", exports(folder), *answers) and desk.opened == []
    assert "für jede Liste" in desk.press("rbReport", exports(folder)[1:], answers[0])
    assert desk.press("rbReport", False) == ""


def test_freezing_works_on_a_copy_also_in_a_synced_folder_and_advises_no_flag(desk, tmp_path, monkeypatch):
    monkeypatch.setenv("OneDrive", str(tmp_path))
    desk.open(workbook(tmp_path / "a.xlsx", {"A1": "=GINI(1)"}), "https://d.docs.live.net/abc/a.xlsx")
    target = "https://d.docs.live.net/abc/mein%20b.xlsx"
    assert "Formeln" in desk.press("rbFreeze", target) and (tmp_path / "mein b.xlsx").exists()
    assert "mein b.xlsx" in desk.press("rbFreeze", target) and len(list(tmp_path.iterdir())) == 2
    desk.open(workbook(tmp_path / "c.xlsx", {"A1": "=GINI(-1)"}), "Mappe1")
    said = desk.press("rbFreeze", tmp_path / "d.xlsx")
    assert "Fehler würden eingefroren" in said and "--" not in said


def test_an_address_that_is_not_synced_is_refused():
    windows.com_server()
    from riskblatt.hosts.excel.tasks import local_path

    with pytest.raises(HostError, match="on this PC"):
        local_path("https://bank.example/sites/a.xlsx")
