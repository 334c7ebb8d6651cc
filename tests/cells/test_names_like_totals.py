"""A name that holds a vague word for a total is no total just because its amount equals its neighbour's."""

import pytest
from click.testing import CliRunner
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f
from riskblatt.hosts.cli import main

NAMES = ["Verein Zusammen Wohnen", "Wohnen für alle", "Saldo Treuhand", "Stiftung Gutes Ergebnis"]


@pytest.fixture
def herfindahl(tmp_path):
    def run(*lines):
        (tmp_path / "k.csv").write_text("\n".join(["Kunde;Verlust;PD", *lines, ""]), "utf-8")
        result = CliRunner().invoke(main, ["call", "HERFINDAHL", f"{tmp_path / 'k.csv'}:Verlust"])
        return result.stderr if result.exit_code else float(result.stdout)

    return run


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("amount", [170, 450])
def test_a_name_with_the_amount_of_its_neighbour_is_a_borrower(herfindahl, name, amount):
    amounts = [100, 170, amount, 450]
    expected = sum(each**2 for each in amounts) / sum(amounts) ** 2
    assert herfindahl("A;100;1%", "B;170;1%", f"{name};{amount};1%", "D;450;1%") == approx(expected)
    assert len(f.TOP_N_TABLE(amounts, 0.01, label=["A", "B", name, "D"])) == 5


def test_such_a_name_in_a_deal_list():
    deals = [["Kunde", "Restschuld", "Zins", "Fälligkeit", "Produkt"]]
    deals += [[name, 1000, 0.03, "31.12.2030", "endfällig"] for name in ("A", NAMES[0], "C")]
    values = f.BOOK_PV(deals, [[f"{years}Y", 0.03] for years in range(1, 6)], "31.12.2026")
    assert list(values[-3:]) == approx([1000] * 3)


@pytest.mark.parametrize(
    "row",
    [
        "Nord zusammen;270;1%",
        "Summe Nord;170;1%",
        "Zusammen;170;1%",
        "B Ergebnis;170;1%",
        "Nord zusammen;170;",
    ],
)
def test_a_longer_run_a_plain_word_or_a_gap_still_shows_a_total(herfindahl, row):
    assert "row 4: it is labelled" in herfindahl("A;100;1%", "B;170;1%", row, "D;450;1%")


def test_a_total_that_includes_such_a_borrower_is_found(herfindahl):
    assert "row 5: it is the sum" in herfindahl("A;100;1%", f"{NAMES[0]};100;1%", "C;250;1%", "Bank;450;1%")
    with pytest.raises(InputError, match="row 4: it is labelled 'Summe Nord'"):
        f.TOP_N_TABLE([100, 100, 250, 450], 0.01, label=["A", NAMES[0], "C", "Summe Nord"])
