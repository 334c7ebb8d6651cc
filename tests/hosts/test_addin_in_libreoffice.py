"""The built add-in in a second VBA, LibreOffice's, with each wrapper called from a cell. None of this is Excel."""

import pytest

from riskblatt import functions as f
from riskblatt.files import bundled
from riskblatt.functions import dispatch
from support.calc import needs_libreoffice
from support.expected import CALCULATING, as_rows, flat, python_result
from support.second_vba import VALUE_ERROR, Call, calculated

pytestmark = needs_libreoffice
WITH_ARGUMENTS = [function for function in CALCULATING if function.parameters]
#: An error as text, which every argument refuses. LibreOffice's VBA reads a true one in a cell as 0.
BAD = '"#NV"'
WEIGHT = f.IRB_RW(0.007, 0.5)
#: By what it shows: a call, and its cells.
SINGLE_CASES = {
    "constants": (Call("IRB_RW", ['"0,7 %"', "0.5"]), [WEIGHT]),
    "a bad row fails alone": (Call("IRB_RW", [[[0.007], [7], [0.007]], "0.5"], (3, 1)), [WEIGHT, VALUE_ERROR, WEIGHT]),
    "a bad constant": (Call("IRB_RW", ["2.28", "0.5"]), [VALUE_ERROR]),
    "a nested call": (Call("IRB_AGGREGATE", ["IRB_RW(0.007;0.5)"]), [WEIGHT]),
    "RISK_WHY": (Call("RISK_WHY", [[[1]]]), [str(dispatch.NO_ERROR)]),
}


def example_from_ranges(function):
    """In an array formula of its result's size."""
    result = dispatch.call(function.name, function.example)
    return Call(function.name, list(map(as_rows, function.example)), (len(result), len(result[0])))


def bad_input(function):
    """As constants, since a range takes LibreOffice's VBA several times as long."""
    required = sum(not kind.optional for kind in function.parameters.values())
    return Call(function.name, [BAD] * max(required, 1))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """One LibreOffice for all: the cells of each call by its key, and the modules that did not compile."""
    calls = {name: call for name, (call, _) in SINGLE_CASES.items()}
    for function in CALCULATING:
        calls[function.name, "example"] = example_from_ranges(function)
    for function in WITH_ARGUMENTS:
        calls[function.name, "bad"] = bad_input(function)
    report = calculated(bundled.EXCEL_ADDIN, list(calls.values()), tmp_path_factory.mktemp("second_vba"))
    return dict(zip(calls, map(flat, report["cells"]), strict=True)), report["uncompiled"]


def test_all_modules_compile(run):
    assert run[1] == []


@pytest.mark.parametrize("function", CALCULATING, ids=lambda function: function.name)
def test_each_wrapper_gives_pythons_result(run, function):
    assert run[0][function.name, "example"] == python_result(function, function.example)


@pytest.mark.parametrize("function", WITH_ARGUMENTS, ids=lambda function: function.name)
def test_each_wrapper_gives_an_error_value_for_bad_input(run, function):
    assert run[0][function.name, "bad"] == [VALUE_ERROR]


@pytest.mark.parametrize("case", SINGLE_CASES)
def test_other_ways_to_call(run, case):
    assert run[0][case] == pytest.approx(SINGLE_CASES[case][1])
