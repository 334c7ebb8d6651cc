"""An error goes in, and an error comes out: for every function and argument, in every host."""

import pytest
import xlsxwriter
from click.testing import CliRunner
from xlsxwriter.utility import xl_range_abs

from riskblatt import InputError
from riskblatt import functions as f
from riskblatt.cells.grid import ErrorValue
from riskblatt.cells.results import Failure
from riskblatt.files.formulas import quoted
from riskblatt.functions import dispatch
from riskblatt.hosts.cli import main
from support import windows
from support.calc import ENGINES, recalculated
from support.expected import CALCULATING, as_rows, calls_with_an_error, flat
from support.vba import Excel

every_function = pytest.mark.parametrize("function", CALCULATING, ids=lambda function: function.name)
NOT_AVAILABLE, VALUE_ERROR = -2146826246, -2146826273


@every_function
def test_in_python(function):
    for arguments in calls_with_an_error(function, ErrorValue()):
        with pytest.raises(InputError, match="error value"):
            function(*arguments)
    for arguments in calls_with_an_error(function, Failure("of an inner call")):
        assert "error value" in str(dispatch.first_reason(dispatch.call(function.name, arguments)))


@every_function
def test_on_the_command_line(function):
    def word(argument):
        rows = [
            ";".join(f"{cell:.6f}" if isinstance(cell, float) else str(cell) for cell in row)
            for row in as_rows(argument)
        ]
        return "" if argument is None else ("|" if ";" in rows[0] else ";").join(rows)

    for arguments in calls_with_an_error(function, "#VALEUR!"):
        result = CliRunner().invoke(main, ["call", function.name, *map(word, arguments)])
        assert result.exit_code == 1 and "#VALEUR!" in result.stderr, arguments


@every_function
def test_through_xlwings_own_add_in(function):
    for arguments in calls_with_an_error(function, NOT_AVAILABLE):
        given = [windows.MISSING if each is None else tuple(map(tuple, as_rows(each))) for each in arguments]
        given += [windows.MISSING] * (len(function.parameters) - len(given))
        assert windows.com_server().CallUDF("riskblatt.hosts.excel.udfs", function.name, tuple(given)) is None


@pytest.fixture(scope="module")
def excel():
    return Excel()


@every_function
def test_through_the_add_ins_vba(excel, function):
    def constant(value):
        if isinstance(value, list):
            return f"Array({', '.join(map(constant, flat(value)))})"
        return (
            "CVErr(2042)"
            if value is ...
            else ""
            if value is None
            else quoted(value)
            if isinstance(value, str)
            else repr(value)
        )

    calls = [f"{function.name}({', '.join(map(constant, each))})" for each in calls_with_an_error(function, ...)]
    results = excel.run(
        f"ReDim result(1 To {len(calls)})", *(f"result({i}) = {call}" for i, call in enumerate(calls, 1))
    )
    assert [call for call, result in zip(calls, results, strict=True) if VALUE_ERROR not in flat([result])] == []


@pytest.fixture(scope="module", params=ENGINES)
def counted_errors(tmp_path_factory, request):
    """Each call with the error in a cell, in a computed array, and as the result of a call of ours."""
    path, formulas = tmp_path_factory.mktemp("errors") / "errors.xlsx", []
    with xlsxwriter.Workbook(path) as book:
        results, inputs, next_row = book.add_worksheet("R"), book.add_worksheet("I"), 0
        known = {}

        def reference(value):
            nonlocal next_row
            if repr(value) not in known:
                rows = as_rows(value)
                for offset, row in enumerate(rows):
                    inputs.write_row(next_row + offset, 0, row)
                known[repr(value)] = f"I!{xl_range_abs(next_row, 0, next_row + len(rows) - 1, len(rows[0]) - 1)}"
                next_row += len(rows) + 1
            return known[repr(value)]

        for function in CALCULATING:
            for arguments in calls_with_an_error(function, "=1/0"):
                texts = ['""' if each is None else reference(each) for each in arguments]
                (place,) = (index for index, each in enumerate(arguments) if "=1/0" in flat([each]))
                cells = texts[place]
                # The embedded engine refuses to multiply a date as text, even in the branch that is not taken.
                ways = [cells, f"IF(ISTEXT({cells}),{cells},{cells}{'*1' * (request.param == 'libreoffice')})"]
                for way in ways + ["GINI(-1)"] * (arguments[place] == "=1/0"):
                    call = f"{function.name}({','.join([*texts[:place], way, *texts[place + 1 :]])})"
                    results.write_array_formula(len(formulas), 0, len(formulas), 0, f"=IF(ISERROR(SUM({call})),1,0)")
                    formulas.append(call)
    return dict(zip(formulas, flat(list(recalculated(path, request.param)[0]["R"].values)), strict=True))


@every_function
def test_in_a_recalculated_workbook(counted_errors, function):
    own = {call: failed for call, failed in counted_errors.items() if call.startswith(f"{function.name}(")}
    assert len(own) >= 3 * len(function.parameters)
    assert [call for call, failed in own.items() if failed != 1] == []


def test_an_error_beside_no_deal_or_in_a_matrixs_corner_is_not_passed_over():
    with pytest.raises(InputError, match="spreads, row 2"):
        f.MTM_PV([[5, 105], [None, None], [4, 104]], 0.03, [0.01, ErrorValue(), 0.01])
    with pytest.raises(InputError, match="sector_correlation, row 1: column 1"):
        f.CREDIT_VAR([1, 1], 0.1, 1, 0.1, None, ["a", "b"], [["#REF!", "a", "b"], ["a", 1, 0], ["b", 0, 1]])
