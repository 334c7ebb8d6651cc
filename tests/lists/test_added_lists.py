"""Lists that add to the deals, and what else a mapping can say about an export."""

import datetime
import random

import pytest
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f

HEADER = ["Liste", "Spalte", "Schlüssel", "Feld", "Wert"]
LOAN_RULES = ["K;Konto;;Geschäft;", "K;KdNr;;Kunde;", "K;Saldo;;Restschuld;", "K;;;Produkt;Kasse"]
CUSTOMER_RULES = ["Kunden;Nr;;gehört zu;Kunde", "Kunden;Note;;Rating;", "Kunden;Firma;;Name;"]
COLLATERAL_RULES = ["S;Konto;;gehört zu;Geschäft", "S;Wert;;Sicherheitenabzug;"]
LOANS = [["Konto", "KdNr", "Saldo"], ["A1", "007", 100], ["A2", "007", 250], ["A3", "008", 40]]
CUSTOMERS = [["Nr", "Note", "Firma"], ["008", "2B", "Muster KG"], ["007", "1A", "Probe AG"], ["009", "3", "Ohne"]]
COLLATERAL = [["Konto", "Wert"], ["A1", 30], ["A3", 7], ["A1", 11], ["A9", 500]]


def listed(rules, *exports, **more):
    return f.BOOK_LIST_TABLE([HEADER, *(each.split(";") for each in rules)], *exports, **more)


def problem(rules, *exports):
    with pytest.raises(InputError) as error:
        listed(rules, *exports)
    return str(error.value)


def test_customers_and_collateral_go_to_their_deals():
    found = listed([*LOAN_RULES, *CUSTOMER_RULES, *COLLATERAL_RULES], LOANS, CUSTOMERS, COLLATERAL)
    assert found["Rating"].tolist() == ["1A", "1A", "2B"]
    assert found["Name"].tolist() == ["Probe AG", "Probe AG", "Muster KG"]
    assert found["Sicherheitenabzug"].fillna(0).tolist() == [41, 0, 7]
    assert found["Quellliste"].tolist() == ["K"] * 3


def test_keys_that_match_nothing_are_counted():
    found = listed([*LOAN_RULES, *COLLATERAL_RULES], LOANS, COLLATERAL)
    note = found["Hinweis zur Liste"][0]
    assert "1 of its 4 rows belong to no deal" in note and "K 1." in note and "500.00" in note


@pytest.mark.parametrize("seed", range(5))
def test_a_join_gives_the_list_that_one_joined_by_hand(seed):
    rng = random.Random(seed)
    grades = {f"C{number}": rng.choice("ABC") for number in range(15)}
    loans = [[f"D{number}", rng.choice(list(grades)), rng.uniform(1, 1e5)] for number in range(40)]
    pledges = [[rng.choice(loans)[0], rng.uniform(1, 1e4)] for _ in range(60)]
    customers = rng.sample([[number, grade, "Firma"] for number, grade in grades.items()], len(grades))
    rules = [*LOAN_RULES, *CUSTOMER_RULES, *COLLATERAL_RULES]
    found = listed(rules, [LOANS[0], *loans], [CUSTOMERS[0], *customers], [COLLATERAL[0], *pledges])
    assert found["Rating"].tolist() == [grades[customer] for _, customer, _ in loans]
    by_hand = [sum(value for deal, value in pledges if deal == loan[0]) for loan in loans]
    assert found["Sicherheitenabzug"].fillna(0).tolist() == approx(by_hand)


def test_the_first_row_wins_across_the_lists():
    own = "K;Konto;A2;Rating;4"
    assert listed([*LOAN_RULES, own, *CUSTOMER_RULES], LOANS, CUSTOMERS)["Rating"].tolist() == ["1A", "4", "2B"]
    fallback = [*LOAN_RULES, *CUSTOMER_RULES, "K;;;Rating;4"]
    assert listed(fallback, LOANS, CUSTOMERS[:2])["Rating"].tolist() == ["4", "4", "2B"]


def test_collateral_in_home_currency_is_not_converted_with_its_deal():
    rules = [*LOAN_RULES, "K;Konto;A1;Währung;CHF", "K;Konto;A1;Devisenkurs;2", "K;;;Währung;EUR", *COLLATERAL_RULES]
    found = listed(rules, LOANS, COLLATERAL)
    assert found["Sicherheitenabzug"][0] * found["Devisenkurs"][0] == 41


@pytest.mark.parametrize(
    ("rules", "added", "words"),
    [
        (CUSTOMER_RULES, [*CUSTOMERS, ["007", "4", "Probe AG"]], "row 5 .*'Note'.* differs from row 3"),
        (CUSTOMER_RULES, [CUSTOMERS[0], [7, "1A", "P"], [8, "2B", "M"]], "only without its leading zeros"),
        (CUSTOMER_RULES, [CUSTOMERS[0], ["X", "1A", "P"]], "none of its rows, such as 'X', matches"),
        (CUSTOMER_RULES, CUSTOMERS[:2], "has no row for '007'"),
        (["S;Konto;;gehört zu;Kunde", COLLATERAL_RULES[1]], COLLATERAL, "which of a customer's deals"),
        ([COLLATERAL_RULES[0], "S;Wert;;Restschuld;"], COLLATERAL, "holds no deals"),
        (COLLATERAL_RULES, [*COLLATERAL, ["A2", "viel"]], "row 6 .*'Wert'"),
        (["S;Konto;;gehört zu;Branche"], COLLATERAL, "gehört zu stands once"),
    ],
)
def test_each_problem_of_an_added_list_is_named(rules, added, words):
    loan_rules = [*LOAN_RULES[:3], "K;;;Produkt;Beteiligung"]
    with pytest.raises(InputError, match=words):
        listed([*loan_rules, *rules], LOANS, added)


def test_collateral_for_a_number_that_two_deals_have_is_refused():
    assert "each would get the whole" in problem([*LOAN_RULES, *COLLATERAL_RULES], [*LOANS, ["A1", "9", 5]], COLLATERAL)


LEDGER = [
    ["Konto", "Soll", "Haben"],
    ["Bank", "70,00", "0,00"],
    ["Kredit", "0,00", "25,00"],
    ["Beides", "5,00", "9,00"],
]
DEMAND = ["L;;;Produkt;täglich fällig", "L;;;Zins;0 %", "L;;;Ablauf p.M.;1 %"]


def test_soll_and_haben_give_the_balance_and_the_side():
    found = listed(["L;Soll;;Restschuld;Soll", "L;Haben;;Restschuld;Haben", *DEMAND], LEDGER)
    assert found[["Restschuld", "Seite"]].values.tolist() == [[70, "Aktiva"], [25, "Passiva"], [4, "Passiva"]]


def test_a_zero_that_hides_a_number_is_refused():
    assert "hides a number in 'Haben'" in problem(["L;Soll;;Restschuld;", "L;Haben;;Restschuld;", *DEMAND], LEDGER)


def test_some_rows_take_a_field_from_another_column():
    rules = ["D;Art;Fonds;Restschuld;aus Wert", "D;Stück;;Restschuld;", "D;;;Produkt;Beteiligung"]
    export = [["Art", "Stück", "Wert"], ["Fonds", 30_000, 3_400_000], ["Anteil", 500, 510]]
    assert listed(rules, export)["Restschuld"].tolist() == [3_400_000, 500]


@pytest.mark.parametrize(
    ("header", "field", "written", "cell", "value"),
    [
        ("Nominal in Cent", "Nominal", "durch 100", 12_345, 123.45),
        ("Zins p.M.", "Zins", "%| mal 12", 0.25, 0.03),
        ("Kurs (1 EUR =)", "Devisenkurs", "Kehrwert", 1.25, 0.8),
        ("Kurs je 100", "Devisenkurs", "durch 100", 107, 1.07),
        ("Ende", "Fälligkeit", "MM/JJJJ", "02/2028", datetime.date(2028, 2, 29)),
    ],
)
def test_a_factor_or_a_pattern_settles_a_column(header, field, written, cell, value):
    rules = [HEADER, ["L", "Saldo", "", "Restschuld", ""], ["L", header, "", field, written.replace("|", ";")]]
    rules += [each.split(";") for each in DEMAND]
    assert f.BOOK_LIST_TABLE(rules, [["Saldo", header], [1, cell]])[field][0] == (
        value if isinstance(value, datetime.date) else approx(value)
    )


def test_a_term_counts_from_the_valuation_date():
    rules = ["L;Saldo;;Restschuld;", "L;;;Zinsbindung;3M", *DEMAND]
    found = listed(rules, [["Saldo"], [1]], valuation_date="30.11.2026")
    assert found["Zinsbindung"][0] == datetime.date(2027, 2, 28)
    assert "counts from the valuation date" in problem(rules, [["Saldo"], [1]])


def test_a_row_that_is_left_out_needs_no_valid_cells():
    rules = ["L;Art;EWB;auslassen;Korrektur", "L;Saldo;;Restschuld;", "L;;;Produkt;Kasse"]
    assert listed(rules, [["Art", "Saldo"], ["Bar", 5], ["EWB", -3], ["EWB", "n/a"]])["Restschuld"].tolist() == [5]


def test_one_run_names_a_renamed_column_and_a_new_code():
    rules = ["K;Saldo;;Restschuld;", "K;SOLLZINS;;Zins;%", "K;Art;4100;Produkt;Kasse", "K;Rate;;Leistung;"]
    text = problem(rules, [["Saldo", "SOLLZINSSATZ", "Art", "Rate"], [5, 0, 4100, None], [70, 3, 4150, 9]])
    assert "'SOLLZINS'" in text and "SOLLZINSSATZ" in text and "4150" in text


def test_an_added_list_is_not_blamed_if_every_deal_is_bad():
    said = problem([*LOAN_RULES, *COLLATERAL_RULES], [LOANS[0], ["A1", "007", "viel"]], COLLATERAL)
    assert "viel" in said and "none of its rows" not in said
