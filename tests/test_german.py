"""Whatever the report's functions say of a faulty list, curve, scale or setting, RISK_GERMAN says in German."""

import ast
import datetime
import re
from pathlib import Path

import pytest

import riskblatt
from riskblatt import functions as f
from riskblatt.cells.grid import ErrorValue, TrimmedRange
from riskblatt.functions import dispatch
from riskblatt.functions.german_phrases import PHRASES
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
    yield from filter(None, (dispatch.first_reason(dispatch.call(*each)) for each in calls.items()))
    checked = dispatch.call("BOOK_CHECK_TABLE", (deals, today))[1:]
    yield from (row[3] for row in checked if row[0].startswith(("Fehler", "Warnung", "Vorgabe")))


def faulty(name):
    """Each bad value in each column, in a row that changes with both."""
    rows = INPUTS[name]
    for column in range(len(rows[0])):
        places = [(max(len(rows) - 1 - (n + column) % (len(rows) - 1 or 1), 0), each) for n, each in enumerate(JUNK)]
        for row, value in (*places, *((column % 2 * (len(rows) - 1), each) for each in WORDS)):
            changed = list(map(list, rows))
            changed[row][column] = value
            yield INPUTS | {name: changed}


@pytest.mark.parametrize("name", INPUTS)
def test_faults_are_told_in_german(name):
    found = {message for inputs in faulty(name) for message in messages(**inputs)}
    assert len(found) > 10
    assert not {message for message in found if f.RISK_GERMAN(message) == message}


def test_users_text_stays_as_it_is():
    message = "deals, row 3: 'The row and O'Neil', column 'days': 'it is empty.' is not a number. Correct the cell."
    assert f.RISK_GERMAN(message) == (
        "Geschäfte, Zeile 3: 'The row and O'Neil', Spalte 'days': 'it is empty.' passt nicht. "
        "Erwartet wird eine Zahl. Korrigieren Sie die Zelle."
    )


def test_a_message_that_is_only_partly_known_stays_whole():
    message = "pd, row 2: the margin does not respond to rates. Correct the cell."
    assert f.RISK_GERMAN(message) == message


def test_no_phrase_has_outlived_its_message():
    files = [each for each in Path(riskblatt.__file__).parent.rglob("*.py") if each.stem != "german_phrases"]
    nodes = (node for each in files for node in ast.walk(ast.parse(each.read_text(encoding="utf-8"))))
    texts = [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    written = "|".join([*texts, repr(f.BOOK_SHOCK_TABLE), repr(f.BOOK_CREDIT_TABLE)])
    parts = {part.strip() for english in PHRASES for part in re.split(r"\{}|[.,:]", english)}
    # These are put together from several texts.
    composed = ("a cash flow lies", "has another", "the cell holds", "In this formula", "failed")
    assert not {part for part in parts if part not in written and not part.startswith(composed)}
