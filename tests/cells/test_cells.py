"""The table of docs/cells.md, row by row, through the public functions."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f
from riskblatt.cells.grid import MAX_ROWS, ErrorValue, TrimmedRange, ZeroOrSkipped
from riskblatt.cells.results import Failure

LOSS, PD = [35.0, 20.0, 10.0], [0.02, 0.01, 0.05]
CLEAN = 1.4 / (1 - 0.98 * 0.99 * 0.95)


def number(*cells):
    """What the first cell of a range is read as."""
    return f.LOAN_CASH_FLOWS(list(cells), 0, 1).ravel()[0]


def whole_column(*cells):
    return TrimmedRange([[cell] for cell in cells], MAX_ROWS, 1)


@pytest.mark.parametrize(
    ("loss", "pd_"),
    [
        (LOSS, PD),
        (np.array(LOSS), pd.Series(PD)),
        ([LOSS], [[each] for each in PD]),
        (pd.DataFrame({"x": LOSS}), pd.Series(PD, dtype="Float64")),
        ((35, Decimal(20), np.int32(10)), np.array(["2 %", "1%", "500 bp"])),
        (["Kredite 2026", None, "Verlust", "in EUR", *LOSS], [None, None, "2*PD", "%", *PD]),
        (["Stand", "Verlust", *LOSS], [datetime.date(2026, 12, 31), "PD", *PD]),
        ([None, 35, "", 20, "-", 10, None], [None, 0.02, " ", 0.01, "–", 0.05, np.nan]),
        (whole_column("Verlust", *LOSS), whole_column("PD", *PD, None, None)),
    ],
)
def test_layouts_give_the_clean_result(loss, pd_):
    assert f.MIN1_DEFAULT_EL(loss, pd_) == approx(CLEAN)


def test_pandas_labels_in_another_order_are_refused():
    loss, pd_ = pd.Series(LOSS, index=list("abc")), pd.Series(PD, index=list("abc"))
    assert f.MIN1_DEFAULT_EL(loss, pd_) == f.MIN1_DEFAULT_EL(loss, pd_.reset_index(drop=True)) == approx(CLEAN)
    with pytest.raises(InputError, match="pd: its index has the labels of loss in another order"):
        f.MIN1_DEFAULT_EL(loss, pd_.sort_values())
    book = pd.DataFrame([[5, 105], [4, 104], [3, 103]], index=list("abc"))
    with pytest.raises(InputError, match="spreads: its index has the labels of cash_flows in another order"):
        f.MTM_PV(book, 0.03, pd_.sort_values())


def test_the_lists_of_two_dates_may_differ_in_order():
    before = pd.DataFrame({"client": list("abc"), "loss": LOSS, "pd": PD})
    after = before.sort_values("pd")
    columns = [each[name] for each in (before, after) for name in before]
    assert f.MIN1_DEFAULT_CHANGE_TABLE(*columns).equals(f.MIN1_DEFAULT_CHANGE_TABLE(*map(list, columns)))


def test_one_cell_stands_for_a_column():
    assert f.MIN1_DEFAULT_EL(["Verlust", *LOSS, None], [[0.1]]) == f.MIN1_DEFAULT_EL(LOSS, [0.1] * 3)


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "12,5": 12.5,
        "12.5": 12.5,
        "1.000,5": 1000.5,
        "35.119.851": 35119851,
        "1,234.50": 1234.5,
        "1'234.50": 1234.5,
        "1’234.567": 1234.567,
        "1\xa0234,5": 1234.5,
        "2,28 %": 0.0228,
        "2,28\xa0%": 0.0228,
        "150 bp": 0.015,
        "–20,00": -20,
        "−20": -20,
        "20,00-": -20,
        "20,00 €-": -20,
        "(20,00)": -20,
        "€ 1.000,50": 1000.5,
        "-CHF 12.50": -12.5,
        "Fr. 12.–": 12,
        "2.000,-": 2000,
        "0,125": 0.125,
        "1234.567": 1234.567,
        "1,5E-03": 0.0015,
        ",5": 0.5,
    }.items(),
)
def test_numbers_as_text(text, value):
    assert number(text) == value


@pytest.mark.parametrize(
    "text",
    ["1.2.3", "12,34,56", "1 2", "--5", "-5-", "(5", "5 Mio", "1e", "nan", "inf", "1e999", "1_000", "１２", "5 % €"],
)
def test_near_numbers_are_refused(text):
    with pytest.raises(InputError, match="nominal, row 2"):
        number(1, text)


@given(
    st.decimals(-(10**12), 10**12, places=2),
    st.sampled_from([(".", ","), (",", "."), ("'", "."), ("\u202f", ","), ("", ",")]),
)
def test_any_formatted_amount_reads_back(amount, marks):
    assert number(f"{amount:,}".translate({ord(","): marks[0], ord("."): marks[1]})) == float(amount)


def test_other_texts_settle_an_ambiguous_one():
    assert [number("1.234", other) for other in ("12,5", "35.119.851", "12.5", "1'000.25")] == [
        1234,
        1234,
        1.234,
        1.234,
    ]
    assert [number("1,234", other) for other in ("12,5", "1,234,567")] == [1.234, 1234]
    for others in ([], [5.5], ["1,234"], ["12,5", "12.5"]):
        with pytest.raises(InputError, match="ambiguous"):
            number("1.234", *others)


@pytest.mark.parametrize("row", [0, 1, 2])
@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        ("k.A.", "is not a number"),
        (datetime.datetime(2026, 1, 1), "the date 2026-01-01"),
        ("31.12.2026", "is not a number"),
        (True, "TRUE"),
        (ErrorValue("#DIV/0!"), "#DIV/0!"),
        (-2146826246, "#N/A"),
        (-2146826243, "#SPILL!"),
        (-2146826238, "#CALC!"),
        ("#NV", "#NV"),
        (float("inf"), "is not an amount"),
        (-1, "is not an amount"),
        ("12 Mio", "is not a number"),
    ],
)
def test_a_bad_cell_is_named_in_any_row_also_without_a_second_range(row, bad, reason):
    loss = [bad if index == row else each for index, each in enumerate(LOSS)]
    for call in (lambda: f.MIN1_DEFAULT_EL(loss, PD), lambda: f.GINI(loss)):
        with pytest.raises(InputError, match=f"loss, row {row + 1}: .*{reason}"):
            call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: f.MIN1_DEFAULT_EL(["Verlust", *LOSS], ["PD", 0.02, None, 0.05]), "pd, row 3: the cell is empty"),
        (lambda: f.MIN1_DEFAULT_EL(["Verlust", *LOSS], [*PD, None]), "loss, row 1: 'Verlust' is not a number"),
        (lambda: f.MIN1_DEFAULT_EL([1, "Summe", 2], [0.1, "alle", 0.1]), "loss, row 2"),
        (lambda: f.MIN1_DEFAULT_EL([LOSS], [[0.1, "x", 0.1]]), "pd, column 2"),
        (lambda: f.MIN1_DEFAULT_EL(LOSS, PD[:2]), "pd: the range has 2 cells, but loss has 3"),
        (lambda: f.MIN1_DEFAULT_EL(whole_column(*LOSS), TrimmedRange(PD, 3, 1)), "same length"),
        (lambda: f.MIN1_DEFAULT_EL([LOSS, LOSS], 0.1), "Select one column or one row"),
        (lambda: f.MIN1_DEFAULT_EL([[1, 2], [3]], 0.1), "differ in length"),
        (lambda: f.MIN1_DEFAULT_EL([None, None], 0.1), "holds no data"),
        (lambda: f.MIN1_DEFAULT_EL([], 0.1), "loss: it is empty"),
        (lambda: f.MIN1_DEFAULT_EL(LOSS, None), "pd: it is empty"),
        (lambda: f.MIN1_DEFAULT_EL(LOSS, PD, 1.5), "whole number"),
        (lambda: f.MIN1_DEFAULT_EL(LOSS, PD, [1, 2]), "takes one value"),
        (lambda: f.GINI(np.ones(MAX_ROWS + 1)), "the limit is 1,048,576"),
        (lambda: f.IRB_RW(2.28, 0.5), "pd: .*enter 2.28 %"),
        (lambda: f.IRB_RW(0.01, 45), "lgd: .*enter 45 %"),
        (lambda: f.KAER(1, "A", 8, 0), "rate: .*enter 8 %"),
        (lambda: f.KAER(1, "A", 1, 0), "rate: .*enter 1 %"),
        (
            lambda: f.KAER([1, 1], ["A", "Soll"], 0, 0),
            "side, row 2: 'Soll' is not one of asset / Aktiva, liability / Passiva",
        ),
        (lambda: f.KAER(["x", 1], ["A", "A"], 0, 0), "volume, row 1"),
        (lambda: f.KAER(["Volumen", None, 1], ["Seite", "A", "A"], 0, 0), "volume, row 2: the cell is empty"),
        (lambda: f.CREDIT_VAR([1, 1], 0.1, 1, 0.1, None, ["a", None]), "sector, row 2: the cell is empty"),
    ],
)
def test_refusals_name_argument_row_and_cure(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_keywords_in_any_spelling():
    assert f.KAER(1, [" AKTIVA ", "a", 1, "+1", "Asset", "forward_buy", "Forward-Buy"], 0, 0.1, 1) == approx(0.7)
    assert f.KAER(1, ["passiva", "P", -1, "-1", "Liability", "TERMINVERKAUF"], 0, 0.1, 1) == approx(-0.6)


def test_optional_arguments_fall_back_to_their_default():
    default = f.IRB_RW(0.01, 0.5, 3, "corporate")
    assert [f.IRB_RW(0.01, 0.5, blank, blank) for blank in (None, "", [[None]])] == [default] * 3
    assert list(f.IRB_RW([0.01] * 2, 0.5, [None, 3], [None, None])) == [default] * 2


def test_a_zero_that_may_be_a_skipped_argument_is_an_error_unless_both_mean_the_same():
    assert "cannot tell" in str(f.IRB_RW.in_sheet([0.01, 0.5, ZeroOrSkipped(), "retail"])[0][0].reason)
    assert "cannot tell" in str(f.IRB_RW.in_sheet([0.01, 0.5, 3, ZeroOrSkipped()])[0][0].reason)
    assert f.MIN1_DEFAULT_EL.in_sheet([LOSS, PD, 3, ZeroOrSkipped()]) == [[approx(CLEAN)]]


def test_row_wise_results_stay_beside_their_rows():
    pds, weight = ["PD", 0.007, None, 2.28, 0.007, None], f.IRB_RW(0.007, 0.5)
    cells = [row[0] for row in f.IRB_RW.in_sheet([pds, 0.5])]
    assert [None if isinstance(each, Failure) else each for each in cells] == [None, weight, None, None, weight, None]
    assert str(cells[3].reason).startswith("pd, row 4:")
    assert f.IRB_RW.in_sheet([[[0.007, 0.007]], 0.5]) == [[weight, weight]]
    assert f.IRB_RW.in_sheet([whole_column("PD", 0.007, None), 0.5]) == [[None], [weight]]
    assert f.IRB_RW(["PD", 0.007, None], 0.5) == approx([np.nan, weight, np.nan], nan_ok=True)


def test_a_result_from_a_whole_column_feeds_a_call_on_whole_columns():
    lgd = f.IRB_SUPERVISORY_LGD.in_sheet([whole_column("Art", "corporate", "nachrangig", None)])
    pds = whole_column("PD", 0.01, 0.02, None)
    assert f.IRB_RW_CRR3.in_sheet([pds, lgd])[1:] == [[f.IRB_RW_CRR3(0.01, 0.4)], [f.IRB_RW_CRR3(0.02, 0.75)]]
    assert "same length" in str(f.IRB_RW_CRR3.in_sheet([pds, lgd[1:]])[0][0].reason)


def test_a_blank_between_cash_flows_is_a_period():
    for flows in (
        [5, None, 100],
        ["Titel", None, "Cash Flow", 5, "-", 100, None],
        whole_column(None, 5, None, 100),
        [["Kredit", 5, "", 100]],
    ):
        assert f.MZM_PV(flows, 0.1) == approx(5 / 1.1 + 100 / 1.1**3)
    assert f.MZM_PV(["-", 0, 100, 0], [0.1] * 3) == approx(100 / 1.1**3)


@pytest.mark.parametrize(
    "flows", [[None, None, 100], ["Zerobond", None, 100], [["Zerobond", None, 100]], [[None, 1], [None, 2]]]
)
def test_a_blank_before_the_first_cash_flow_is_not_guessed(flows):
    with pytest.raises(InputError, match="unclear which period comes first"):
        f.MZM_PV(flows, 0.1)


def test_a_curve_has_no_gaps_and_a_short_one_is_not_flat():
    with pytest.raises(InputError, match="par_rates, row 2: the cell is empty"):
        f.MZM_PV([1, 1, 1], [0.01, None, 0.01])
    with pytest.raises(InputError, match="par_rates, row 2: the cell is empty"):
        f.MZM_PV([1, 1, 1], [0.01, "-", 0.01])
    with pytest.raises(InputError, match="shorter"):
        f.MZM_PV([1, 1, 1], [0.01, None, None])


def test_the_callers_arrays_are_not_changed():
    arrays = [np.array([0.01, 0.02]), np.array([0.5, 0.5]), np.array([np.nan, 2.0])]
    for array in arrays:
        array.flags.writeable = False
    assert f.IRB_RW(*arrays)[0] == f.IRB_RW(0.01, 0.5)


@pytest.mark.parametrize(("cells", "row"), [((5.5, 7, 9, 21.5), 5), ((21.5, 5.5, 7, 9), 2)])
def test_a_total_in_a_whole_column_is_not_a_loan(cells, row):
    with pytest.raises(InputError, match=f"row {row}: .*looks like a total"):
        f.MIN1_DEFAULT_EL(whole_column("Verlust", *cells), whole_column("PD", 0.01, 0.02, 0.03, 0.02))
    assert f.EFFECTIVE_LOANS(cells) == approx(43**2 / sum(cell**2 for cell in cells))


def test_a_liability_that_funds_all_assets_is_no_total():
    volume, side = whole_column(500, 300, 200, 1000), whole_column("A", "A", "A", "P")
    assert f.ZAER(volume, side, whole_column(1, 1, 1, 0), 0.01) == approx(0.01)


def test_both_spellings_of_an_umlaut_are_one_group():
    assert len(f.CONNECTED_CLIENTS_TABLE([1, 2], 0.01, ["M\u00fcller", "Mu\u0308ller"])) == 1
