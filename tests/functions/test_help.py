"""Each of the papers' functions gives its formula, its place and an example, and all three are true."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri

from riskblatt import functions as f
from riskblatt.functions import MAIN_FUNCTIONS, TOPICS, all_functions, find, functions_of
from riskblatt.hosts.help import WIZARD_LENGTH, argument_help, wizard_help
from riskblatt.messages.language import speaking
from riskblatt.replication import PAPERS
from riskblatt.replication.printed import Number
from support.reports import run

OF_A_PAPER = [
    (topic.split(".")[0], each) for topic in TOPICS if topic.split(".")[0] in PAPERS for each in functions_of(topic)
]
#: Those whose formula is plain arithmetic on their arguments.
ARITHMETIC = [
    "AR",
    "ZAER",
    "KAER",
    "VE",
    "ZAER_ELASTICITY",
    "KAER_FX_CHANGE",
    "ZAER_RISK_ELASTICITY",
    "GR_PLANNED_MARGIN",
    "MIN1_DEFAULT_EL",
    "MIN1_DEFAULT_PROB",
    "LOSS_VARIANCE",
    "HERFINDAHL",
    "EFFECTIVE_LOANS",
    "THEIL",
    "ROSENBLUTH",
    "IRB_RW",
    "IRB_LOSS_QUANTILE",
    "IRB_AGGREGATE",
    "JARROW_SURVIVAL_PROB",
    "JARROW_DEFAULT_PROB",
    "JARROW_INTENSITY",
    "JARROW_CONSTANT_PRICE",
    "JARROW_HEDGE_RATIO",
    "JARROW_RATE_SENSITIVITY",
    "JARROW_MACRO_DELTA",
]
NOTATION = {"sum": np.sum, "prod": np.prod, "N": ndtr, "G": ndtri, "sqrt": np.sqrt, "exp": np.exp, "ln": np.log}


@pytest.mark.parametrize(("paper", "function"), OF_A_PAPER, ids=[function.name for _, function in OF_A_PAPER])
def test_the_example_gives_what_the_paper_prints(paper, function):
    assert function.source.formula
    if function.source.printed:
        printed = Number(function.source.printed)
        assert any(printed.agrees_with(cell) for row in function.in_sheet(function.example) for cell in row)
        assert any(cell.printed.value == printed.value for cell in PAPERS[paper].cells)


@pytest.mark.parametrize("function", [find(name) for name in ARITHMETIC], ids=ARITHMETIC)
def test_the_formula_gives_the_functions_result(function):
    given = dict(zip(function.parameters, function.example, strict=False))
    given |= {"IRB_RW": {"maturity": 5}, "ZAER_RISK_ELASTICITY": {"interest_loss": [0.1, 0.2, 0.3, 0, 0, 0]}}.get(
        function.name, {}
    )
    values = {name: np.array(given.get(name, kind.default)) for name, kind in function.parameters.items()}
    if "side" in given:
        sides = np.broadcast_to(given["side"], len(given["volume"]))
        values["sign"] = np.where(np.isin(sides, ["Aktiva", "Terminkauf"]), 1, -1)
        values["total"] = values["volume"][sides == "Aktiva"].sum()
    if "loss" in given:
        values |= {"n": values["loss"].size, "GINI": f.GINI(given["loss"])}
    if "lambda0" in given:
        values["JARROW_PRICE"] = f.JARROW_PRICE(*f.JARROW_PRICE.example)
    python = function.source.formula.translate(str.maketrans({"·": "*", "²": "**2", "^": "**", "±": "sign*"}))
    formula, *definitions = re.split(r", (?=\w+ = )", python)
    for definition in definitions:
        exec(definition, NOTATION.copy(), values)
    assert eval(formula, NOTATION.copy(), values) == approx(function(**given))


@pytest.mark.parametrize("language", ["en", "de"])
def test_the_wizard_has_room_for_the_main_functions_formula_place_and_result(language):
    with speaking(language):
        assert all(len(wizard_help(each).encode("cp1252")) <= WIZARD_LENGTH for each in all_functions())
        assert [each.name for _, each in OF_A_PAPER if each.source.place not in wizard_help(each)] == []
        assert [
            name for name in MAIN_FUNCTIONS if not re.search(r" = .*: \d[\d,. %]*\.$", wizard_help(find(name)))
        ] == []


def test_each_german_description_of_an_argument_starts_with_its_term():
    with speaking("de"):
        texts = {argument_help(kind) for function in all_functions() for kind in function.parameters.values()}
    assert [
        text for text in texts if re.match(r"[a-zäöü]|(Der|Die|Das|Eine?|Ihr|Was|Wie|Nur|Bei|Für|Mit) ", text)
    ] == []
    assert [text for text in texts if "ufschl" in text and "Kuponsatz" in text] == []


def listed(*words):
    return re.findall(r"(?m)^  ([A-Z][A-Z\d_]+)\(", run("functions", *words).stdout)


def test_the_list_begins_with_the_main_functions_and_then_goes_by_paper():
    assert listed() == [*MAIN_FUNCTIONS, *(function.name for function in all_functions())]


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize(
    ("word", "first"),
    [
        ("ausfallrisiko", "AR"),
        ("Überfinanzierung", "MTM_EXPECTED_TABLE"),
        ("ueberfinanzierung", "MTM_EXPECTED_TABLE"),
        ("over-funding", "MTM_EXPECTED_TABLE"),
        ("min1", "MIN1_DEFAULT_EL"),
        ("Zeillinger", "MIN1_DEFAULT_EL"),
        ("Abb. 9", "LIQ_FORWARD_SPREADS"),
    ],
)
def test_a_word_is_found_in_names_and_help_of_both_languages(word, first, language):
    with speaking(language):
        assert listed(word)[0] == first


def test_a_name_is_explained_and_an_unknown_word_is_an_error():
    text = run("functions", "zär").stdout
    assert all(part in text for part in ("Formula: -rate_shift", "Hölscher I.2, Abb. 2", "Result: 0.0021", "0.21 %"))
    result = run("functions", "HERFINDAL")
    assert result.exit_code == 1 and "Did you mean HERFINDAHL" in result.output


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("Währungsrisiko", "KAER"),
        ("Wechselkurs", "KAER"),
        ("Zinsrisiko", "ZAER"),
        ("Klumpenrisiko", "MIN1_DEFAULT_EL"),
        ("Konzentration", "HERFINDAHL"),
        ("Liquiditätsrisiko", "LIQ_BALANCE"),
        ("Value at Risk", "CREDIT_VAR"),
    ],
)
def test_a_controllers_words_find_the_function(words, name):
    assert f"  {name}(" in run("functions", *words.split()).output
