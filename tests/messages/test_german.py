"""Every message has its German, and what a user wrote is never translated."""

import ast
import datetime
import os
import re
import subprocess
import sys
from itertools import starmap
from string import Formatter

import pytest

from riskblatt import InputError
from riskblatt import functions as f
from riskblatt.cells.grid import ErrorValue, TrimmedRange
from riskblatt.functions import all_functions, dispatch
from riskblatt.hosts.excel import installer
from riskblatt.hosts.help import argument_help
from riskblatt.messages.language import DOMAIN, LIBRARY_DOMAIN, of_id, speaking, translated, users_language
from riskblatt.messages.message import Message
from support.calc import riskblatt
from tools import bundle, catalogue
from workbooks.builders.risikobericht import sample

PRODUCT = sample.HEADER.index("Produkt")
ROWS = list({row[PRODUCT]: row for row in sample.deals()}.values())
INPUTS = {
    "deals": [sample.HEADER, *ROWS, ROWS[0]],
    "curve": [("Laufzeit", "Satz in %"), *sample.CURVE.items()],
    "scale": [("Rating", "PD in %"), *sample.SCALE.items()],
    "stresses": [("Szenario", "Mehrablauf p.M."), ("Institut", 0.02)],
    "settings": [(sample.TODAY, 9e6, 0.999, 1, 0.4, 0.02, "12M")],
}
JUNK = (None, "k.A.", -5, 0, 1e-4, 0.5, 150, "1.234", True, ErrorValue("#N/A"), datetime.date(2020, 1, 1), "31.12.9999")
WORDS = ("Summe", "Rate", "Zinsbindungsdatum", "Zins", "Nominal in %", "Restschuld in TEUR", "1J", "Diskontfaktor")


def messages(deals, curve, scale, stresses, settings):
    """Each in English and in German."""
    today, tier1, confidence, between, drawn, shock, horizon = settings[0]
    deals, curve, scale, stresses = (
        TrimmedRange(each, 2**20, len(each[0])) for each in (deals, curve, scale, stresses)
    )
    calls = {
        "BOOK_BORROWERS_TABLE": (deals, tier1, scale),
        "BOOK_CREDIT_TABLE": (deals, scale, confidence, None, between, drawn, 1000),
        "BOOK_CAPITAL_TABLE": (deals, today, scale),
        "BOOK_SHOCK_TABLE": (deals, curve, today, tier1, shock),
        "BOOK_SURVIVAL_TABLE": (deals, today, stresses, horizon),
    }
    for reason in filter(None, map(dispatch.first_reason, starmap(dispatch.call, calls.items()))):
        yield reason.shown("en"), reason.shown("de")
    yield from zip(checked(deals, today, "en"), checked(deals, today, "de"), strict=True)


def checked(deals, today, language):
    with speaking(language):
        rows = dispatch.call("BOOK_CHECK_TABLE", (deals, today))[1:]
    return [row[3] for row in rows if row[0].startswith(("Fehler", "Warnung", "Vorgabe"))]


def faulty(name):
    """Each bad value in each column, in a row that changes with both."""
    rows = INPUTS[name]
    for column in range(len(rows[0])):
        places = [(max(len(rows) - 1 - (n + column) % (len(rows) - 1 or 1), 0), each) for n, each in enumerate(JUNK)]
        for row, value in (*places, *((column % 2 * (len(rows) - 1), each) for each in WORDS)):
            changed = list(map(list, rows))
            changed[row][column] = value
            yield INPUTS | {name: changed}


def placeholders(text):
    return {(name, style) for _, name, style, _ in Formatter().parse(text) if name}


def test_every_text_has_german_with_the_same_placeholders():
    german = {each.id: each.string for each in catalogue.read(DOMAIN) if each.id}
    texts = catalogue.texts()
    assert len(texts) > 1000 and [text for text in texts if not german.get(text)] == []
    assert [text for text in texts if placeholders(text) != placeholders(german[text])] == []
    assert not list(catalogue.read(LIBRARY_DOMAIN).check())


def test_the_catalogue_is_compiled_and_holds_nothing_outdated():
    assert [path.name for path, content in catalogue.files().items() if path.read_bytes() != content] == []


def test_no_message_is_put_together_before_it_is_translated():
    sources = [path for path in catalogue.ROOT.glob("udfs/**/*.py") if "messages" not in path.parts]
    calls = (node for path in sources for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    codes = [node.args[0] for node in calls if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Message"]
    assert codes and [ast.unparse(code) for code in codes if not isinstance(code, ast.Constant)] == []


@pytest.mark.parametrize("name", INPUTS)
def test_risk_german_gives_what_a_german_excel_is_told(name):
    pairs = {pair for inputs in faulty(name) for pair in messages(**inputs)}
    assert len(pairs) > 10
    assert [
        (english, german) for english, german in pairs if not f.RISK_GERMAN(english) == f.RISK_GERMAN(german) == german
    ] == []
    assert not [german for _, german in pairs if re.search(r"\b(the|is|Enter|row)\b", german)]


@pytest.mark.parametrize(
    "name", ["Happy days GmbH", "Bank of Nordland", "The row and O'Neil", "it is empty.", "{name} 1.5, 2", "days"]
)
def test_names_stay_as_they_are(name):
    deals = [
        ["Geschäft", "Kunde", "Verbund", "Restschuld", "PD", "LGD"],
        *([name, name, each, 5, 0.01, 0.4] for each in "XY"),
    ]
    reason = dispatch.first_reason(dispatch.call("BOOK_BORROWERS_TABLE", [deals]))
    german = f"Geschäfte, Zeile 3: '{name}', Spalte 'Verbund': '{name}' hat in einer früheren Zeile"
    assert reason.shown("de").startswith(german) and f.RISK_GERMAN(str(reason)) == reason.shown("de")


@pytest.mark.parametrize("text", ["Happy days GmbH", "Kurs = a / b.", "1.5, 2"])
def test_any_other_text_stays_whole(text):
    assert f.RISK_GERMAN(text) == text


def test_german_writes_numbers_dates_and_formulas_as_a_german_excel():
    message = Message("{a:,.2f} {b:.3g} {day:date} {formula:formula} {error:term}", a=1234.5, b=0.25, error="#N/A")
    message = message.filled(day=datetime.date(2026, 12, 31), formula='=F(0.5, "a.b,c", {1.5,2;3,4})')
    assert message.shown("de") == '1.234,50 0,25 31.12.2026 =F(0,5; "a.b,c"; {1,5.2;3.4}) #NV'


def test_the_language_is_the_stated_one_or_excels_or_the_systems(monkeypatch):
    assert [of_id(each) for each in (1031, 2055, 3079, 1033, 1036)] == ["de", "de", "de", "en", "en"]
    monkeypatch.delenv("LANGUAGE")
    monkeypatch.setenv("LC_ALL", "de_CH.UTF-8")
    assert users_language() == "de"
    with pytest.raises(InputError, match=r"pd: 2\.28 would be 228 %") as error:
        f.IRB_RW(2.28, 0.5)
    assert error.value.problem.startswith("2.28 would be") and "2,28 wären 228 %" in error.value.message.shown()
    monkeypatch.setenv("RISKBLATT_LANG", "en")
    assert users_language() == of_id(1031) == "en"


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("--help", "Aufruf:.*Zeigt diese Hilfe.*Befehle:.*Rechnet eine Funktion"),
        ("report --help", "Der Stichtag, etwa 31.12.2026"),
        ("mapping --help", "Pflicht"),
        ("report", "Fehler: Es fehlt das Argument"),
        ("recalc a b --engine x", "Ungültiger Wert für '--engine': 'x' ist keines von"),
        ("call IRB_RW 2,28 50%", "Fehler: pd: 2,28 wären 228 %.*Oder geben Sie --percent pd an"),
        ("call IRB_RW 0,7% 50%", "^0.997"),
        ("functions IRB_RW", r"IRB_RW\(pd; lgd; .*Vorgabe: Unternehmen.*Beispiel: =IRB_RW\(0,007; 0,5\)"),
        ("doctor --package-only", "Dateien: ok - Add-in und Vorlagen"),
        ("replicate reichardt", "gedruckt.*weichen unerklärt ab"),
    ],
)
def test_the_command_line_speaks_german(words, expected):
    result = riskblatt(*words.split(), env=os.environ | {"RISKBLATT_LANG": "de"})
    assert re.search(expected, result.stdout + result.stderr, re.DOTALL), result.stdout + result.stderr


def test_the_installer_speaks_german_from_a_checkout_and_from_a_bundle(tmp_path):
    bundle.assemble(tmp_path, "3.11")
    for script in (installer.__file__, tmp_path / "installer.py"):
        # -S hides the installed package, as on a new desk.
        command, variables = [sys.executable, "-I", "-S", script, "--uninstall"], {"RISKBLATT_LANG": "de"}
        result = subprocess.run(command, env=variables, capture_output=True, encoding="utf-8", check=False)
        assert "Das Excel-Add-in braucht Windows" in result.stderr


@pytest.mark.parametrize("function", all_functions(), ids=lambda function: function.name)
def test_the_german_help_fits_the_function_wizard(function):
    with speaking("de"):
        for text in (translated(function.summary), *map(argument_help, function.parameters.values())):
            assert 0 < len(text.encode("cp1252")) <= 255, text
