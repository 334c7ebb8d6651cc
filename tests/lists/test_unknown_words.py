"""The rule for headers: what we do not understand is refused, unless the numbers fit only one unit.

The words are made up, so that no list of spellings could pass.
"""

import random
import string

import pytest
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f

HEADER = ["Liste", "Spalte", "Schlüssel", "Feld", "Wert"]
TODAY = "31.12.2026"
_RNG = random.Random(1)
WORDS = ["".join(_RNG.choices("bcdfgqwxz", k=2) + _RNG.choices(string.ascii_lowercase, k=3)).title() for _ in range(8)]
PLACES = ["{name} in {word}", "{name} [{word}]", "{name} ({word})"]
BOND = [["Produkt", "Restschuld", "Zins", "Fälligkeit"], ["endfällig", 100, 0.03, "31.12.2028"]]


def mapped(rules, *rows):
    rules = [*rules, ("", "", "Produkt", "täglich fällig"), ("", "", "Zins", "1 %"), ("", "", "Ablauf p.M.", "1 %")]
    return f.BOOK_LIST_TABLE([HEADER, *(["L", *each] for each in rules)], list(map(list, rows)))


def value_on(*curve):
    return f.BOOK_PV(BOND, list(map(list, curve)), TODAY)[-1]


@pytest.mark.parametrize("word", WORDS)
@pytest.mark.parametrize("place", PLACES)
def test_an_unknown_word_above_amounts_is_refused_with_the_row_that_settles_it(word, place):
    header = place.format(name="Saldo", word=word)
    with pytest.raises(InputError, match=f"(?i){word}.*row 2 of the mapping"):
        mapped([(header, "", "Restschuld", "")], [header], [1200], [350])
    assert mapped([(header, "", "Restschuld", "durch 100")], [header], [1200], [350])["Restschuld"].tolist() == [
        12,
        3.5,
    ]
    with pytest.raises(InputError):
        f.BOOK_PV([["Produkt", header], ["Kasse", 1200]], [["1J", 0.02]], TODAY)


@pytest.mark.parametrize("word", WORDS)
def test_an_unknown_word_in_a_title_is_refused(word):
    with pytest.raises(InputError, match=f"(?i){word}"):
        mapped([("Saldo", "", "Restschuld", "")], [f"Beträge in {word}", None], ["Saldo", "Art"], [1200, "a"])


@pytest.mark.parametrize("word", WORDS)
def test_numbers_that_fit_only_one_unit_go_on(word):
    header, amounts = f"Saldo ({word})", [[round(50_000 * 1.1**power, 2)] for power in range(30)]
    found = mapped([(header, "", "Restschuld", "")], [header], *amounts)
    assert found["Restschuld"].tolist() == [each for (each,) in amounts]


@pytest.mark.parametrize("word", [*WORDS, "M", "d", "Wochen"])
@pytest.mark.parametrize("place", PLACES)
def test_an_unknown_word_above_a_curves_terms_is_refused(word, place):
    with pytest.raises(InputError, match="may be a unit"):
        value_on([place.format(name="Laufzeit", word=word), "Zerosatz in %"], [12, 2.0], [24, 3.0], [36, 3.1])


def test_terms_that_carry_their_unit_need_no_header():
    quotes = ["12M", 2.0], ["24M", 3.0], ["36M", 3.1]
    assert value_on(["Mois", "Satz in %"], *quotes) == value_on(["Laufzeit", "Satz in %"], *quotes)
    with pytest.raises(InputError):
        value_on(["Mois", "Satz in %"], [12, 2.0], [24, 3.0], [36, 3.1])


@pytest.mark.parametrize("header", ["Parsatz act/360 in %", "Terminsatz in %", f"{WORDS[0]}satz in %"])
def test_another_kind_of_rate_is_refused(header):
    with pytest.raises(InputError):
        value_on(["Laufzeit", header], ["1J", 2.0], ["5J", 3.0])


@pytest.mark.parametrize("header", ["Zins p.M.", f"Zins pro {WORDS[1]}", f"Zins ({WORDS[2]})"])
def test_a_rate_that_may_be_for_another_period_is_refused(header):
    with pytest.raises(InputError, match="mal 12"):
        mapped([("Saldo", "", "Restschuld", ""), (header, "", "Zins", "%")], ["Saldo", header], [100, 0.25])


def test_a_payment_for_a_year_is_refused_on_a_monthly_loan():
    rules = [("Saldo", "", "Restschuld", ""), ("", "", "Produkt", "Annuität"), ("", "", "Zahlungen p.a.", "12")]
    rows = ["Saldo", "Leistung p.a."], [10_000, 1200]
    with pytest.raises(InputError, match="durch 12"):
        mapped([*rules, ("Leistung p.a.", "", "Leistung", "")], *rows)
    assert mapped([*rules, ("Leistung p.a.", "", "Leistung", "durch 12")], *rows)["Leistung"][0] == 100


@pytest.mark.parametrize("header", ["Kurs (1 EUR =)", "Kurs je 100", "EUR/CHF", "Kurs Mengennotiz", "EZB-Referenzkurs"])
def test_an_exchange_rate_that_may_be_quoted_otherwise_is_refused(header):
    with pytest.raises(InputError, match="Kehrwert"):
        mapped([("Saldo", "", "Restschuld", ""), (header, "", "Devisenkurs", "")], ["Saldo", header], [100, 1.17])


def test_a_price_is_no_amount():
    with pytest.raises(InputError, match="percentage"):
        f.BOOK_LADDER_TABLE([[*BOND[0], "Haircut", "Kurswert"], [*BOND[1], 0, "98,50 %"]], TODAY)


def test_units_above_the_header_count_each_for_its_column():
    rows = [[None, "in TEUR", "in Mio. EUR"], ["Produkt", "Restschuld", "Limit"], ["Beteiligung", 250, None]]
    rules = [("Restschuld", "", "Restschuld", "TEUR"), ("Limit", "", "Limit", "Mio.")]
    found = mapped(rules, *rows[:2], [None, 250, 2])
    assert found[["Restschuld", "Limit"]].values.tolist() == [[250_000, 2_000_000]]


@pytest.mark.parametrize("none", [0, "0", "NULL", "000000", "kein Verbund", "nicht zugeordnet"])
@pytest.mark.parametrize("column", ["Verbund", "Kunde"])
def test_a_placeholder_makes_no_group(none, column):
    rows = [
        {"Kunde": name, "Verbund": None, column: none, "Restschuld": size} for name, size in (("A", 100), ("B", 170))
    ]
    deals = [[*rows[0], "PD", "LGD"], *([*row.values(), 0.01, 0.4] for row in rows)]
    with pytest.raises(InputError, match="may stand for none"):
        f.BOOK_BORROWERS_TABLE(deals, 1000)


def test_a_count_in_the_last_row_is_warned_of():
    rules = [("Konto", "", "Kunde", ""), ("Saldo", "", "Restschuld", "")]
    found = mapped(rules, ["Konto", "Saldo"], ["A", 100], ["B", 250], ["C", 70], ["Anzahl Sätze", 3])
    assert any("looks like a count" in str(each) for each in found["Warnung zur Liste"])


def test_a_holding_in_units_is_warned_of():
    check = f.BOOK_CHECK_TABLE([["Produkt", "Restschuld", "Kurswert"], ["Beteiligung", 30_000, 3_400_000]])
    assert any("far from their Kurswert" in str(each) for each in check.iloc[:, 3])


def test_a_curve_and_a_scale_may_have_their_columns_in_the_other_order():
    curve = [["Laufzeit", "Satz in %"], ["1J", 2.0], ["5J", 3.0]]
    assert value_on(*(row[::-1] for row in curve)) == approx(value_on(*curve))
    deals, scale = [["Kunde", "Restschuld", "Rating", "LGD"], ["A", 9, "2B", 0.4]], [["Rating", "PD in %"], ["2B", 0.4]]
    swapped = f.BOOK_BORROWERS_TABLE(deals, 100, [row[::-1] for row in scale])
    assert swapped.equals(f.BOOK_BORROWERS_TABLE(deals, 100, scale))


@pytest.mark.parametrize("header", ["SALDO_TEUR", "SALDO_TSD", "BESTAND_MIO", "Saldo 2026 TEUR", "WERT_Q4_TSD"])
def test_a_scale_is_seen_after_an_underscore_or_a_number(header):
    with pytest.raises(InputError, match="row 2 of the mapping"):
        mapped([(header, "", "Restschuld", "")], [header], [1200], [350])
    unit, factor = ("Mio.", 1e6) if "MIO" in header else ("TEUR", 1e3)
    assert mapped([(header, "", "Restschuld", unit)], [header], [12], [35])["Restschuld"][0] == 12 * factor


@pytest.mark.parametrize("headers", [["Quartale", "Satz in %"], ["Halbjahre", "Satz in %"], ["Laufzeit", "FWD in %"]])
def test_a_curve_in_quarters_or_of_forward_rates_is_refused(headers):
    with pytest.raises(InputError):
        value_on(headers, [4, 2.0], [8, 3.0])


@pytest.mark.parametrize("header", ["Saldo in Hauswährung", "SALDO_HW"])
def test_an_amount_in_home_currency_is_not_converted_again(header):
    rules = [(header, "", "Restschuld", ""), ("Whg", "", "Währung", ""), ("Whg", "CHF", "Devisenkurs", "1,07")]
    with pytest.raises(InputError, match="convert it once more"):
        mapped(rules, [header, "Whg"], [100, "EUR"], [200, "EUR"], [300, "CHF"])
