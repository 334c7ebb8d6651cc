"""A workbook as controllers keep them, recalculated in both engines."""

import datetime

import numpy as np
import pytest
import xlsxwriter
from pytest import approx
from xlsxwriter.utility import xl_col_to_name, xl_range_abs

from riskblatt import functions as f
from riskblatt.cells.columns import Column
from riskblatt.functions.declaration import Spill
from support.calc import ENGINES, recalculated
from support.expected import CALCULATING, as_rows, flat, python_result

LOSS, PD = [35_119_851, 1_000.5, 20_000], [0.0228, 0.005, 0.1]
FEEDS = {
    "MIN1_DEFAULT_EL('Export März'!B:B,'Export März'!C:C)": f.MIN1_DEFAULT_EL(LOSS, PD),
    "MIN1_DEFAULT_EL('Export März'!B1:B500,'Export März'!C1:C500,Anzahl)": f.MIN1_DEFAULT_EL(LOSS, PD, 2),
    "MIN1_DEFAULT_EL(Kredite[Verlust],Kredite[PD],,0.2)": f.MIN1_DEFAULT_EL(LOSS, PD, None, 0.2),
    "MIN1_DEFAULT_PROB(Verluste,Kredite[PD]*2)": f.MIN1_DEFAULT_PROB(LOSS, 2 * np.array(PD)),
    "SUMPRODUCT(Kredite[Verlust],IRB_RW(Kredite[PD],0.45))": np.dot(LOSS, f.IRB_RW(PD, 0.45)),
    "MZM_PV(LOAN_CASH_FLOWS(100,0.05,4),0.03)": f.MZM_PV([5, 5, 5, 105], 0.03),
    "IRB_AGGREGATE(MIN1_DEFAULT_CONTRIBUTION('Export März'!B:B,'Export März'!C:C),1)": f.MIN1_DEFAULT_EL(LOSS, PD),
    "SUM(IRB_RW_CRR3('Export März'!C:C,IRB_SUPERVISORY_LGD('Export März'!D:D)))": f.IRB_RW_CRR3(
        PD, [0.4, 0.75, 0.4]
    ).sum(),
    "LIQ_SURVIVAL_DAYS('Export März'!E:E,-1,Stichtag,1.5)": 46,
    'IRB_RW(0.01,0.5,,"Privatkunden")': f.IRB_RW(0.01, 0.5, None, "retail"),
    "IRB_RW(0.01,0.5,0)": f.IRB_RW(0.01, 0.5, 1),
    "IRB_RW(0.01,0.5,Z99)": f.IRB_RW(0.01, 0.5),
    "IRB_AGGREGATE(A2:A3)": f.IRB_AGGREGATE([f.MIN1_DEFAULT_EL(LOSS, PD, 2), f.MIN1_DEFAULT_EL(LOSS, PD, None, 0.2)]),
    "IFERROR(IRB_RW(2.28,0.5),-1)": -1,
}


def german(cell):
    """As a core-banking system exports a number."""
    return cell if isinstance(cell, str) else f"{cell:,.8f}".translate(str.maketrans(",.", ".,"))


def write_export(book):
    sheet, day = book.add_worksheet("Export März"), book.add_format({"num_format": "dd.mm.yyyy"})
    sheet.write_column(
        "B1", ["Großkredite per 31.12.2026", None, "Verlust bei Ausfall", "35.119.851", None, "1.000,50 €", "20.000"]
    )
    sheet.write_column("C3", ["PD", "2,28 %", None, "50 bp", 0.1])
    sheet.write_column("D3", ["Rang", "Unternehmen", None, "nachrangig", "corporate"])
    sheet.write_column("E3", ["Fälligkeit", "15.01.2027", None, datetime.date(2027, 2, 15), "2027-03-15"], day)
    table = book.add_worksheet("Stammdaten")
    table.add_table(
        "A1:B4",
        {
            "name": "Kredite",
            "columns": [{"header": "Verlust"}, {"header": "PD"}],
            "data": list(zip(LOSS, PD, strict=True)),
        },
    )
    table.write("D1", 2)
    table.write("D2", datetime.date(2026, 12, 31), day)
    for name, cells in {"Anzahl": "$D$1", "Stichtag": "$D$2", "Verluste": "$A$2:$A$4"}.items():
        book.define_name(name, f"=Stammdaten!{cells}")


def write_call(book, number, function):
    """Inputs as German text under titles on one sheet, by whole column or named range, and the call on another."""
    inputs, references = book.add_worksheet(f"Eingabe ä{number}"), []
    for index, (value, (name, kind)) in enumerate(zip(function.example, function.parameters.items(), strict=False)):
        left, rows = 12 * index, as_rows(value)
        inputs.write_column(0, left, ["Bericht 2026", None, name])
        for offset, row in enumerate(rows):
            is_text = kind.content.valid_words() or kind.content.takes_any_text
            inputs.write_row(3 + offset, left, row if is_text else map(german, row))
        if isinstance(kind, Column) and isinstance(value, list) and function.spill is Spill.NONE:
            references.append(f"'{inputs.name}'!{xl_col_to_name(left)}:{xl_col_to_name(left)}")
        else:
            references.append(f"Größe_{number}_{index}")
            book.define_name(
                references[-1], f"='{inputs.name}'!{xl_range_abs(3, left, 2 + len(rows), left + len(rows[0]) - 1)}"
            )
    book.add_worksheet(function.name).write_dynamic_array_formula("A1", f"={function.name}({','.join(references)})")


@pytest.fixture(scope="module", params=ENGINES)
def model(tmp_path_factory, request):
    path = tmp_path_factory.mktemp("Büro März") / "Risikomodell für Q4.xlsx"
    with xlsxwriter.Workbook(path) as book:
        results = book.add_worksheet("Übersicht")
        for row, formula in enumerate(FEEDS):
            results.write_dynamic_array_formula(row, 0, row, 0, f"={formula}")
        results.write("C1", "=IRB_RW(Anzahl,0.5)")
        results.write("C2", "=RISK_WHY(C1)")
        write_export(book)
        for number, function in enumerate(CALCULATING):
            write_call(book, number, function)
    return recalculated(path, request.param)


@pytest.mark.parametrize("function", CALCULATING, ids=lambda function: function.name)
def test_every_function_agrees_with_python(model, function):
    assert flat(list(model[0][function.name].values)) == python_result(function, function.example)


@pytest.mark.parametrize(("row", "formula"), list(enumerate(FEEDS, start=1)))
def test_references_and_functions_feeding_each_other(model, row, formula):
    assert model[0]["Übersicht"].cell(row, 1).value == approx(FEEDS[formula])


def test_the_one_bad_cell_is_listed_with_the_reason_that_risk_why_gives(model):
    book, errors = model
    assert errors == {"Übersicht!C1": book["Übersicht"]["C2"].value}
    assert "enter 2 %" in errors["Übersicht!C1"]
