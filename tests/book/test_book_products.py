"""Each product and term against its right value. Discount factors are QuantLib 1.44's, and balances 1,000,000."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f
from riskblatt.files.formulas import as_formula
from support.calc import in_both_engines, recalculated, workbook
from support.tables import cell, column

TODAY = "31.12.2026"
CURVE = [
    ["1M", 0.02],
    ["3M", 0.0205],
    ["6M", 0.021],
    ["1Y", 0.022],
    ["2Y", 0.023],
    ["5Y", 0.025],
    ["10Y", 0.028],
    ["30Y", 0.029],
]
DEPOSIT = {"Seite": "Passiva", "Produkt": "Sicht", "Zins": 0.005, "Ablauf p.M.": 0.02}
FLOATER = {"Zins": 0.0355, "Zahlungen p.a.": 4, "Zinsbindung": "31.03.2027", "Fälligkeit": "31.12.2036"}
DEFAULTED = {"Zins": 0.08, "Fälligkeit": "31.12.2031", "PD": 1, "LGD": 0.6}
GRACE = {"Produkt": "Raten", "Zins": 0.02, "Fälligkeit": "31.12.2036", "Tilgungsbeginn": "31.12.2029"}
BOND = {"Zins": 0.025, "Zinsmethode": "act/act", "Fälligkeit": "15.02.2031"}
STUB = {"Zins": 0.04, "Zahlungen p.a.": 2, "Nächste Zahlung": "31.03.2027", "Fälligkeit": "15.11.2027"}
PREPAID = {"Zins": 0.04, "Fälligkeit": "31.12.2031", "Sondertilgungsquote": 0.03}
SWAP = {
    "Produkt": "Swap",
    "Seite": "Passiva",
    "Restschuld": 1e7,
    "Zins": 0.025,
    "Zinsbindung": "30.06.2027",
    "Fälligkeit": "31.12.2036",
}
FEBRUARY = {"Zins": 0.036, "Beginn": "28.02.2027", "Fälligkeit": "31.03.2027"}
RATED = {"Kunde": "A", "PD": 0.01, "LGD": 0.4, "Klasse": "Unternehmen"}
LOAN = {"Zins": 0.04, "Fälligkeit": "31.12.2031"}
DATED, LIMIT = (CURVE, TODAY), RATED | {"Limit": 5e6}
VALUE, SHOCK = ("BOOK_VALUE_TABLE", DATED, "Summe", "Barwert"), ("BOOK_SHOCK_TABLE", DATED, "Parallel auf", "Änderung")
GROUP = [
    {"Kunde": name, "Verbund": "G", "Restschuld": 400, "LGD": 1, "PD": pd}
    for name, pd in (("A", 0.0015), ("B", 0.0003))
]
#: The deals, the function with its further arguments and the labels of the cell, and the right value.
RIGHT = [
    *(
        ({"Produkt": "Sicht", "Zins": rate, "Ablauf p.M.": 0}, *each)
        for rate in (0, 0.09)
        for each in ((VALUE, 1e6), (SHOCK, 0))
    ),
    (DEPOSIT, VALUE, -926_379.31),
    (DEPOSIT, SHOCK, 62_447.47),
    (DEPOSIT | {"Zinsweitergabe": 0.4}, VALUE, -955_827.59),
    (DEPOSIT | {"Zinsweitergabe": 0.4}, SHOCK, 37_468.48),
    (FLOATER, VALUE, 1_003_730.88),
    (FLOATER | {"Referenzaufschlag": 0.015}, VALUE, 1_131_649.44),
    (DEFAULTED, VALUE, 400_000),
    (DEFAULTED, SHOCK, 0),
    (DEFAULTED | {"EWB": 450_000}, VALUE, 550_000),
    (GRACE, VALUE, 961_183.59),
    (BOND, VALUE, 1_022_913.45),
    (BOND, (*VALUE[:3], "Stückzinsen"), 21_849.32),
    (PREPAID, VALUE, 1_066_175.50),
    (SWAP, VALUE, 260_558.68),
    (SWAP, SHOCK, 1_488_116.52),
    ({"Produkt": "Kasse"}, VALUE, 1e6),
    ({"Produkt": "Beteiligung"}, SHOCK, 0),
    ({"Produkt": "Aval"}, VALUE, 0),
    (FEBRUARY | {"Zinsmethode": "30E/360"}, ("BOOK_LADDER_TABLE", (TODAY,), "> 10J", "kumuliert"), 3_200),
    (FEBRUARY | {"Zinsmethode": "30/360"}, ("BOOK_LADDER_TABLE", (TODAY,), "> 10J", "kumuliert"), 3_000),
    (LIMIT, ("BOOK_BORROWERS_TABLE", (), "A", "Exposure"), 5e6),
    (LIMIT, ("BOOK_CREDIT_TABLE", (), "Summe", "Exposure"), 2.6e6),
    (LOAN | {"Kurswert": 802_000, "Haircut": 0}, ("BOOK_SURVIVAL_TABLE", (TODAY,), "Plan", "Reserve"), 802_000),
    (GROUP, ("BOOK_CREDIT_TABLE", (), "Summe", "VaR"), 400),
    (
        RATED | LOAN | {"Produkt": "Raten", "Zahlungen p.a.": 4},
        ("BOOK_CAPITAL_TABLE", (TODAY,), "Summe", "RWA"),
        approx(826_000, rel=0.001),
    ),
    (
        RATED | {"LGD": 0.01, "Klasse": "Wohnimmobilien"},
        ("BOOK_CAPITAL_TABLE", (TODAY,), "Summe", "Gewicht"),
        approx(0.0627, abs=5e-5),
    ),
]


def listed(*deals):
    rows = [{"Produkt": "endfällig", "Restschuld": 1e6} | deal for deal in deals]
    header = list(dict.fromkeys(name for row in rows for name in row))
    return [header, *([row.get(name) for name in header] for row in rows)]


def rows_of(deals):
    return listed(*deals) if isinstance(deals, list) else listed(deals)


def to_the_cent(value):
    return approx(value, abs=0.005) if isinstance(value, int | float) else value


@pytest.mark.parametrize(("deals", "place", "right"), RIGHT)
def test_right_values(deals, place, right):
    name, more, *labels = place
    assert cell(f.find(name)(rows_of(deals), *more), *labels) == to_the_cent(right)


CASH_AND_DEPOSIT = listed(
    {"Produkt": "Kasse", "Restschuld": 100}, {"Seite": "P", "Restschuld": 50, "Zins": 0, "Fälligkeit": "31.12.2027"}
)
FLOWS = [
    (GRACE, "Tilgung", [0, 0, *[125_000] * 8]),
    (STUB, "Zinsen", [20_000, 20_000, 5_000]),
    (PREPAID, "Saldo", [70_000, 67_900, 65_863, 63_887.11, 920_704.52]),
    ({"Produkt": "thesaurierend", "Zins": 0.1, "Fälligkeit": "31.12.2028"}, "Zinsen", [210_000]),
    (LOAN | {"Produkt": "Raten", "Leistung": 3e5, "Zahlungen p.a.": 1}, "Tilgung", [3e5, 3e5, 3e5, 1e5]),
]


@pytest.mark.parametrize(("deal", "part", "right"), FLOWS)
def test_right_flows(deal, part, right):
    assert column(f.BOOK_CASHFLOW_TABLE(listed(deal), TODAY), part) == approx(right, abs=0.005)


@in_both_engines
def test_right_values_in_a_workbook(tmp_path, engine):
    cells, right = {}, []

    def formula(name, rows, more):
        top = 10 * len(right) + 1
        for r, row in enumerate(rows):
            cells.update({f"{'CDEFGHIJKLMN'[c]}{top + r}": each for c, each in enumerate(row) if each is not None})
        return as_formula(name, (0, *more))[1:].replace("(0", f"(C{top}:N{top + len(rows) - 1}", 1)

    def add(text, value):
        right.append(value)
        cells[f"A{len(right)}"] = f"{{={text}}}"

    for deals, (name, more, label, title), value in RIGHT:
        table = f.find(name)(rows_of(deals), *more)
        r, c = (
            next(n for n, each in enumerate(names) if each.startswith(word))
            for names, word in ((table.iloc[:, 0], label), (table.columns, title))
        )
        add(f"INDEX({formula(name, rows_of(deals), more)},{r + 2},{c + 1})", to_the_cent(value))
    for deal, part, flows in FLOWS:
        for r, flow in enumerate(flows):
            place = f"{r + 2},{['Tilgung', 'Zinsen', 'Saldo'].index(part) + 2}"
            add(f"INDEX({formula('BOOK_CASHFLOW_TABLE', listed(deal), (TODAY,))},{place})", to_the_cent(flow))
    add(f"LIQ_BALANCE({formula('BOOK_GAPS', CASH_AND_DEPOSIT, (TODAY,))},0.03,0.01)", 0)
    book, errors = recalculated(workbook(tmp_path / "a.xlsx", cells), engine)
    assert errors == {} and [each.value for each in book["S"]["A"][: len(right)]] == right


def test_cash_is_available_at_once_and_spared_by_a_stress():
    assert f.LIQ_BALANCE(f.BOOK_GAPS(CASH_AND_DEPOSIT, TODAY), 0.03, 0.01) == 0
    deals = listed({"Produkt": "Kasse"}, {"Produkt": "Sicht", "Zins": 0.02, "Haircut": 0}, LOAN | {"Haircut": 0})
    table = f.BOOK_SURVIVAL_TABLE(deals, TODAY, [["Szenario", "Mehr-Haircut"], ["Markt", 0.5]])
    assert column(table, "Reserve") == approx([3e6, 2.5e6])


def test_a_default_comes_from_the_scale_and_is_shown_apart():
    deals, scale = (
        listed(LOAN | {"Rating": "D", "LGD": 0.6, "Haircut": 0}, LOAN | {"Rating": "A", "LGD": 0.6}),
        [["A", 0.01], ["D", 1]],
    )
    table = f.BOOK_VALUE_TABLE(deals, CURVE, TODAY, "Produkt", scale)
    assert cell(table, "Aktiva: ausgefallen", "Barwert") == approx(4e5)
    assert f.BOOK_GAPS(deals, TODAY, scale=scale) == approx(f.BOOK_GAPS(listed(LOAN), TODAY))
    assert cell(f.BOOK_SURVIVAL_TABLE(deals, TODAY, scale=scale), "Plan", "Reserve") == 0
    assert "Without the master scale" in "".join(f.BOOK_CHECK_TABLE(deals).iloc[:, 3].dropna())


def test_prepayments_slow_when_rates_rise_and_stop_with_the_fixed_rate():
    shocked = f.BOOK_SHOCK_TABLE(listed(PREPAID), CURVE, TODAY)
    for row, factor in enumerate([1, 0.8, 1.2, 0.8, 1.2, 0.8, 1.2]):
        flows = f.BOOK_CASHFLOW_TABLE(listed(PREPAID | {"Sondertilgungsquote": 0.03 * factor}), TODAY)
        zeros = listed(*({"Restschuld": flow, "Zins": 0, "Fälligkeit": day} for day, *_, flow in flows.to_numpy()))
        assert shocked.iloc[row, 1] == approx(f.BOOK_SHOCK_TABLE(zeros, CURVE, TODAY).iloc[row, 1])
    to_the_end = f.BOOK_CASHFLOW_TABLE(listed(PREPAID | {"Zinsbindung": "31.12.2028"}), TODAY, "liquidity")
    assert column(to_the_end, "Tilgung") == approx([30_000, 29_100, 0, 0, 940_900])


@pytest.mark.parametrize("percent", [0.1, 7, 90])
def test_what_prepayments_leave_is_a_power_of_the_time_until_they_stop(percent):
    loan = {"Zahlungen p.a.": 12, "Fälligkeit": "31.12.2066", "Zinsbindung": "31.12.2056"}
    loan["Sondertilgungsquote"] = f"{percent} %"
    repaid = np.cumsum(column(f.BOOK_CASHFLOW_TABLE(listed(PREPAID | loan), TODAY, "liquidity"), "Tilgung"))
    months = np.minimum(np.arange(1, len(repaid) + 1), 360)
    expected = 1e6 * (1 - (1 - percent / 100) ** (months / 12))
    assert repaid[:-1] == approx(expected[:-1], abs=1e-6)
    assert (repaid[0], repaid[-1]) == approx((expected[0], 1e6), abs=1e-6)


def test_a_shock_that_lifts_prepayments_to_all_repays_the_loan_on_its_next_date():
    rows = PREPAID | {"Sondertilgungsquote": 0.9}, PREPAID | {"Fälligkeit": "31.12.2027"}
    prepaid, short = (f.BOOK_SHOCK_TABLE(listed(row), CURVE, TODAY) for row in rows)
    assert cell(prepaid, "Parallel ab", "Barwert") == approx(cell(short, "Parallel ab", "Barwert"), rel=1e-12)


def test_overdue_and_repaid_rows():
    past, big = {"Zins": 0.09, "Fälligkeit": "30.06.2026"}, LOAN | {"Restschuld": 1e8}
    rows = [
        past,
        past | {"Seite": "P", "Restschuld": 5e5},
        LOAN | {"Zinsbindung": "30.06.2026"},
        {"Restschuld": 0, "Produkt": None},
    ]
    assert f.BOOK_PV(listed(*rows, big), CURVE, TODAY)[1:5] == approx([1e6, -5e5, 1e6, 0])
    assert cell(f.BOOK_LADDER_TABLE(listed(*rows, big), TODAY), "1T", "Saldo") == -5e5
    check = f.BOOK_CHECK_TABLE(listed(*rows, big), TODAY)
    assert check[check.iloc[:, 0] == "Warnung / warning"].iloc[:, 2].tolist() == [1e6, 5e5, 1e6]
    with pytest.raises(InputError, match=r"row 2: column 'Fälligkeit'.* 20 % of the volume. Check the valuation date"):
        f.BOOK_VALUE_TABLE(listed(*rows, LOAN | {"Restschuld": 1e7}), CURVE, TODAY)


def test_foreign_currency_is_converted_in_all_amounts():
    terms = RATED | {"Produkt": "Annuität", "Zins": 0.03, "Zahlungen p.a.": 12, "Haircut": 0.1}
    amounts = {"Restschuld": 1e5, "Leistung": 2e3, "Limit": 2e5, "Kurswert": 9e4, "Sicherheitenabzug": 3e4}
    home = RATED | LOAN | {"Restschuld": 1e7, "Währung": "EUR"}
    foreign = terms | amounts | {"Währung": "CHF", "Devisenkurs": 1.07}
    converted = terms | {name: 1.07 * each for name, each in amounts.items()}
    for function, more in (
        (f.BOOK_VALUE_TABLE, DATED),
        (f.BOOK_LADDER_TABLE, (TODAY,)),
        (f.BOOK_CAPITAL_TABLE, (TODAY,)),
    ):
        pd.testing.assert_frame_equal(function(listed(home, foreign), *more), function(listed(home, converted), *more))
    major = listed(home | {"Restschuld": 1e6}, foreign)
    assert f.BOOK_VALUE_TABLE(major, *DATED).equals(
        f.BOOK_VALUE_TABLE(listed(home | {"Restschuld": 1e6}, converted), *DATED)
    )
    assert "CHF makes up 9.67 %" in f.BOOK_CHECK_TABLE(major).to_csv()
    with pytest.raises(InputError, match="converted already"):
        f.BOOK_VALUE_TABLE(
            [[each.replace("schuld", "schuld EUR") for each in listed(home, foreign)[0]], *listed(home, foreign)[1:]],
            *DATED,
        )


def test_exposure_of_guarantees_swaps_holdings_and_secured_loans():
    rows = {
        "Aval": ({"Produkt": "Aval"}, 1e6, 1e6, 4e5),
        "Bietung": ({"Produkt": "Aval", "CCF": 0.5}, 1e6, 5e5, 2e5),
        "Swap": ({"Produkt": "Swap", "Seite": "P", "Kurswert": 2e4}, 2e4, 2e4, 8e3),
        "Fonds": ({"Produkt": "Beteiligung"}, 1e6, 1e6, 4e5),
        "besichert": ({"Sicherheitenabzug": 7e5}, 1e6, 1e6, 1.2e5),
        "Guthaben": ({"Produkt": "Sicht", "Seite": "P", "Limit": 1e5}, 1e5, 4e4, 1.6e4),
    }
    others = ({"Produkt": "Kasse"}, {"Produkt": "Swap", "Kurswert": -5e4}, {"Produkt": "Aval", "Seite": "P"})
    deals = listed(*(RATED | terms | {"Kunde": name, "Branche": name} for name, (terms, *_) in rows.items()), *others)
    borrowers, credit = f.BOOK_BORROWERS_TABLE(deals), f.BOOK_CREDIT_TABLE(deals, scenarios=2000)
    assert len(borrowers) == len(rows)
    for name, (_, gross, exposure, loss) in rows.items():
        found = [cell(borrowers, name, "Exposure"), cell(credit, name, "Exposure"), cell(credit, name, "Erwarteter")]
        assert found == approx([gross, exposure, 0.01 * loss]), name


@pytest.mark.parametrize(
    ("terms", "mark"),
    [
        ({"Klasse": "Staat", "KSA-Gewicht": 0}, "Staat"),
        ({"Klasse": "Staat", "PD": 0.0005}, "Staat"),
        ({"Klasse": "Staat"}, "über 25 %"),
        ({"Klasse": "Staat", "PD": 0, "KSA-Gewicht": 0.2}, "über 25 %"),
        ({"Klasse": "Institut"}, "ab 10 %"),
        ({"Klasse": "Institut", "Restschuld": 2.1e6}, "über Institutsgrenze"),
        ({"Großkreditausnahme": 0.6}, "ab 10 %"),
        ({"Großkreditausnahme": 1}, "ausgenommen"),
    ],
)
def test_large_exposures_and_their_exemptions(terms, mark):
    assert cell(f.BOOK_BORROWERS_TABLE(listed(RATED | terms), 2e6), "A", "Schwelle").startswith(mark)


def test_the_standardised_approach_is_a_figure_of_its_own():
    deals = listed(RATED | {"KSA-Gewicht": 0.75}, RATED | {"PD": 1, "EWB": 4e5, "KSA-Gewicht": 1}, {"Produkt": "Kasse"})
    assert cell(f.BOOK_CAPITAL_TABLE(deals, TODAY), "Standardansatz", "Eigenmittel") == approx(0.08 * (7.5e5 + 6e5))


def test_a_payer_swap_makes_the_assets_float_for_hoelscher():
    loan = RATED | {"Zins": 0.04, "Fälligkeit": "31.12.2036", "Restschuld": 1e7}
    hedged = f.BOOK_POSITIONS_TABLE(listed(loan, SWAP | {"Variabler Zins": 0.021}), TODAY)
    floater = f.BOOK_POSITIONS_TABLE(listed(loan | {"Zins": 0.036, "Zinsbindung": "30.06.2027"}), TODAY)
    pd.testing.assert_frame_equal(hedged, floater)


@pytest.mark.parametrize(
    ("deal", "message"),
    [
        (LOAN | {"Zinsweitergabe": 0.5}, "'Zinsweitergabe': this product cannot have one"),
        (SWAP | {"Sondertilgungsquote": 0.05}, "'Sondertilgungsquote': this product cannot"),
        (SWAP | {"Zinsbindung": None}, "'Zinsbindung': the cell is empty"),
        (LOAN | {"Referenzaufschlag": 0.01}, "needs its next reset"),
        (GRACE | {"Tilgungsbeginn": "31.12.2040"}, "lies after the maturity"),
        ({"Produkt": "Kasse", "Seite": "P"}, "always an asset"),
        (DEFAULTED | {"LGD": "k.A."}, "'LGD': 'k.A.' is not a number"),
        (DEFAULTED | {"PD": 100}, "'PD': 100 would be"),
        (DEFAULTED | {"EWB": 2e6}, "exceeds the Restschuld"),
    ],
)
def test_refusals(deal, message):
    with pytest.raises(InputError, match=message):
        f.BOOK_PV(listed(deal), CURVE, TODAY)


def test_a_list_that_was_valued_rightly_is_not_refused_for_its_other_columns():
    others = {
        "Marge": 0.02,
        "Sicherheit": "Grundschuld",
        "Kurs": 98.5,
        "Limitart": "intern",
        "Ratingagentur": "X",
        "PD": "k.A.",
        "LGD": 45,
    }
    assert f.BOOK_PV(listed(LOAN | others), CURVE, TODAY)[1] == f.BOOK_PV(listed(LOAN), CURVE, TODAY)[1]


def test_the_check_gives_each_assumption_with_rows_and_volume():
    rows = [
        DEPOSIT | {"Ablauf p.M.": 0.005},
        FLOATER | {"Seite": "Aktiva"},
        LOAN | {"Haircut": 0.1, "Restschuld": 3e5},
        {"Produkt": "Beteiligung", "Restschuld": 7e5},
    ]
    rows.append(LOAN | RATED | {"LGD": 0.01, "Klasse": "Wohnimmobilien", "Restschuld": 2e5})
    check = f.BOOK_CHECK_TABLE(listed(*rows), TODAY).to_numpy().tolist()
    flows = f.BOOK_CASHFLOW_TABLE(listed(rows[0]), TODAY)
    days = (pd.to_datetime(flows.iloc[:, 0]) - pd.Timestamp("2026-12-31")).dt.days
    # The flows are summed at each month's end, half a month after they leave.
    years = ((days - 15) @ flows.iloc[:, 1]) / -1e6 / 365.25
    for kind, words, volume in (
        ("Warnung", "count as fixed until they run off", 1e6),
        ("Warnung", f"fixed for {years:.1f} years on average. Supervisors", 1e6),
        ("Annahme", "only up to the end of their fixed rate", 1e6),
        ("Annahme", "Securities without a Kurswert", 3e5),
        ("Annahme", "Holdings are worth", 7e5),
        ("Annahme", "LGD is raised to its floor", 2e5),
    ):
        assert [row[1:3] for row in check if row[0].startswith(kind) and words in row[3]] == [[1, volume]], words


def test_the_check_shows_every_kind_of_problem_with_its_count():
    rows = [
        *(LOAN | {"Zins": f"x{n}"} for n in range(30)),
        LOAN | {"Zinsweitergabe": 0.5},
        LOAN | {"Fälligkeit": None},
        LOAN,
    ]
    check = f.BOOK_CHECK_TABLE(listed(*rows), TODAY)
    errors = check[check.iloc[:, 0] == "Fehler / error"]
    assert errors.iloc[:, 1].tolist() == [30, 1, 1] and errors.iloc[0, 3].endswith("So too in rows 3, 4, 5, 6, ….")


def test_elasticity_counts_the_first_years_repayments_of_loans_that_pay_at_different_speeds():
    loans = [{"Produkt": "Raten", "Zahlungen p.a.": each, "PD": 0.01, "LGD": 0.4} | LOAN for each in (1, 4, 12)]
    repriced = 0
    for each in (1, 4, 12):
        days = (pd.date_range("2027-01-31", "2027-12-31", freq="ME")[:: -12 // each] - pd.Timestamp("2026-12-31")).days
        repriced += sum(1 - days / 365) / (5 * each) / 3
    assert f.BOOK_POSITIONS_TABLE(listed(*loans), TODAY).iloc[0, -1] == approx(1 - repriced, rel=1e-12)
