"""Without a mapping, what a header or a title says is applied or refused. Then the numbers are looked at."""

import datetime
import math

import openpyxl
import pytest
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f
from riskblatt.errors import HostError
from riskblatt.files.published_curves import published_curve
from support.reports import run, saved
from support.tables import column
from workbooks.builders.risikobericht import sample

TODAY = "31.12.2026"
LOAN = {"Produkt": "endfällig", "Restschuld": 100, "Zins": "3%", "Fälligkeit": "31.12.2033"}


def loan(**more):
    cells = LOAN | {name.replace("_", " "): value for name, value in more.items()}
    return [list(cells), list(cells.values())]


def flows(deals):
    return f.BOOK_CASHFLOW_TABLE(deals, TODAY)


def notes(deals, kind="Warnung"):
    return " ".join(str(row[3]) for row in f.BOOK_CHECK_TABLE(deals, TODAY).to_numpy() if row[0].startswith(kind))


@pytest.mark.parametrize(
    ("rows", "factor"),
    [
        ([["Zinssätze in %", None], ["Laufzeit", "Zerosatz"], ["1J", "-0,09"], ["10J", "0,38"]], 1.0038**-10),
        ([["Zerokurve", None], ["1J", 0.01], ["10J", 0.04]], 1.04**-10),
        ([["Laufzeit", "Kassazinssatz"], ["1J", 0.01], ["10J", 0.04]], 1.04**-10),
        ([["Term", "Zero rate (continuous) in %"], ["1Y", 1], ["10Y", 3.9]], math.exp(-0.39)),
        ([["Laufzeit in Monaten", "Zerosatz in %"], [3, 2], [120, 3]], 1.03**-10),
        ([["Term", "Spot %", None], ["3 Mo", 2, None], ["10 Yr", 3, None]], 1.03**-10),
        ([["Term", "Stand", "Spot %", "Discount factor"], ["1Y", TODAY, 2, 0.98], ["10Y", TODAY, 3, 0.74]], 1.03**-10),
        ([["Laufzeit", "1J", "5J", "10J"], ["Zerosatz in %", 1, 2, 3]], 1.03**-10),
    ],
)
def test_a_curve_is_what_its_words_say(rows, factor):
    assert f.CURVE_DF(rows, TODAY, "31.12.2036") == approx(factor)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([["Laufzeit", "Zerosatz"], ["1J", -0.09], ["5J", 0.08], ["10J", 0.28]], "no market has had"),
        ([["Term", "Zero rate, semi-annual"], ["10Y", 0.03]], "cannot be applied"),
        ([["Term", "Rate, daily compounding"], ["10Y", 0.03]], "cannot be applied"),
        ([["Term", "Bid", "Ask"], ["1Y", 0.02, 0.021], ["10Y", 0.03, 0.031]], "select two columns"),
    ],
)
def test_a_curve_that_is_not_understood_is_refused(rows, said):
    with pytest.raises(InputError, match=said):
        f.CURVE_DF(rows, TODAY, "31.12.2027")


def test_no_function_takes_a_curve_that_no_market_has_had():
    with pytest.raises(InputError, match="no market has had"):
        f.MZM_PV([4, 4, 104], [-0.04, 0.061, 0.167])


@pytest.mark.parametrize(("title", "currency"), [("in CHF 1'000", "CHF"), ("in EUR 1.000", "EUR")])
def test_a_title_gives_the_unit_and_the_currency(title, currency):
    check = f.BOOK_CHECK_TABLE([[title, None, None, None], *loan()]).set_index("Prüfung / check")
    assert check.loc["Aktiva / assets"].iloc[1] == 100_000 and check.loc["Währung / currency"].iloc[2] == currency


@pytest.mark.parametrize("title", ["$000s", "EUR m", "x 1000", "in 100 EUR", "CHF mill.", "Zinsen in %"])
def test_a_title_that_is_not_understood_offers_the_mapping(title):
    with pytest.raises(InputError, match="BOOK_MAPPING_TABLE"):
        flows([[title, None, None, None], *loan(Zins=0.25)])


@pytest.mark.parametrize(
    "title", ["Bestand in EUR per 31.12.2026", "Kredite über 100.000 EUR", "Filiale 1000", "Müller m. Partner"]
)
def test_an_ordinary_title_is_no_unit(title):
    assert column(flows([[title, None, None, None], *loan()]), "Tilgung").sum() == 100


def test_a_rhythm_in_months():
    assert len(flows(loan(Zahlungsrhythmus_in_Monaten=1))) == 84


@pytest.mark.parametrize("start", ["01.04.98", "00.00.0000", "00000000"])
def test_a_start_in_the_past_or_none_pays_nothing_out(start):
    assert flows(loan(Beginn=start)).equals(flows(loan()))


@pytest.mark.parametrize("end", ["31/Dec/2033", "2033-12-31T00:00:00Z", "31/12/2033", "12/31/2033"])
def test_dates_that_are_beyond_doubt(end):
    assert flows(loan(Fälligkeit=end)).equals(flows(loan()))


def test_a_band_stands_for_its_end():
    assert f.BOOK_LADDER_TABLE(loan(), TODAY, ["1M", "1-3M", "3-6M", "6-12M"]).iloc[:4, 0].tolist() == [
        "1M",
        "3M",
        "6M",
        "1J",
    ]


def test_ordinary_files(tmp_path):
    header, row = loan(Disbursed_Amount=150_000)
    book = openpyxl.Workbook()
    book.active.append(header), book.active.append(row), book.create_sheet("Read me").append(["Notes", "for 2026"])
    book.save(tmp_path / "a.xlsx")
    datev = saved(
        tmp_path / "b.csv", [["EXTF", 700, 21, "Buchungsstapel", 12, 20261231, None, "RE"], header, ["-----"] * 5, row]
    )
    for path in (tmp_path / "a.xlsx", datev):
        assert "2033-12-31" in run("call", "BOOK_CASHFLOW_TABLE", path, TODAY).stdout


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("curve", ["CURVE_DF", "Laufzeit;Satz|1J;{0}|2J;{0}", TODAY, "31.12.2027"]),
        ("scale", ["BOOK_BORROWERS_TABLE", "Kunde;Restschuld;Rating;LGD|A;5;X;40%", "", "X;{0}|Y;{0}"]),
        ("deals", ["BOOK_BORROWERS_TABLE", "Kunde;Restschuld;PD;LGD|A;5;{0};{0}"]),
    ],
)
def test_percent_is_applied_to_a_whole_argument(name, words):
    stated = run("call", *(each.format("0,25") for each in words), "--percent", name)
    assert stated.exit_code == 0 and stated.output == run("call", *(each.format("0,25%") for each in words)).output


def test_percent_is_never_ignored(tmp_path):
    assert (
        "fits only a rate" in run("call", "CURVE_DF", "1J;2%|2J;2%", TODAY, "31.12.2027", "--percent", "dates").output
    )
    for name in ("deals", "PD in bp"):
        assert (
            "fits only a rate"
            in run(
                "call",
                "BOOK_CHECK_TABLE",
                saved(tmp_path / "a.csv", [["Saldo", "PD in bp"], [5, 3]]),
                "--percent",
                name,
            ).output
        )


def test_all_headers_are_refused_in_one_run():
    with pytest.raises(InputError, match=r"'Zinsbindg'.*'Turnus'"):
        flows(loan(Zinsbindg="31.12.2030", Turnus=4))


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (
            [["P", 130, "1%", "40%"], ["Q", 270, "2%", "40%"], ["R", 315, "1%", "40%"], [None, 715, "1,4%", "40%"]],
            "a total",
        ),
        ([["1,00235E+11", 130, "1%", "40%"], ["1,00235E+11", 270, "1%", "40%"]], "Excel has shortened"),
        ([["P", 5e9, "1%", "40%"]], "times Tier 1"),
    ],
)
def test_what_is_impossible_is_an_error(rows, said):
    with pytest.raises(InputError, match=said):
        f.BOOK_BORROWERS_TABLE([["Kunde", "Restschuld", "PD", "LGD"], *rows], 1000)


@pytest.mark.parametrize(
    ("deals", "said"),
    [
        ([["Kunde", "Restschuld"], ["0000004711", 5], ["4711", 7]], "leading zeros"),
        ([["Kunde", "Restschuld"], [100235000000, 5], [100236000000, 7]], "as if Excel had shortened"),
        ([["Konto", "Saldo", "Habenzins"], ["A", 5, "1%"]], "looks like deposits"),
        (loan(Beginn="31.12.2032"), "more than five years ahead"),
    ],
)
def test_what_is_unlikely_is_a_warning(deals, said):
    assert said in notes(deals)


def test_a_start_decades_ahead_is_an_error():
    assert "25 years ahead" in notes(loan(Beginn="01.04.2098", Fälligkeit="01.04.2099"), "Fehler")


def test_honest_books_stay_quiet():
    check = f.BOOK_CHECK_TABLE(
        [list(sample.HEADER), *sample.deals()], TODAY, [["Rating", "PD in %"], *map(list, sample.SCALE.items())]
    )
    assert not [each for each in check.iloc[:, 0] if each.startswith(("Warnung", "Fehler /"))]


def download(tmp_path, text, day, key=""):
    (tmp_path / "a.csv").write_text(text, "utf-8")
    found = published_curve([f"{tmp_path / 'a.csv'}{key}"], day)
    return found, lambda years: f.CURVE_DF(found.rows, day, day.replace(year=day.year + years))


def test_the_bundesbanks_download(tmp_path):
    """Deutsche Bundesbank: 3.64 % for ten years on 30.09.2026. The other quotes are made up."""
    keys = [f"BBSIS.D.I.ZST.ZI.EUR.S1311.B.A604.{each}.R.A.A._Z._Z.A" for each in ("R005X", "R10XX")]
    text = (
        f'"";{keys[0]};{keys[0]}_FLAGS;{keys[1]}\nEinheit;Prozent;;\n2026-09-30;2,5;;3,64\n2026-10-03;.;Kein Wert;.\n'
    )
    found, factor = download(tmp_path, text, datetime.date(2026, 9, 30))
    assert factor(10) == approx(0.699401, abs=5e-7) and found.rows[1][0] == "6M"
    assert download(tmp_path, text, datetime.date(2026, 10, 7))[0].day == datetime.date(2026, 9, 30)
    with pytest.raises(HostError, match="seven days before"):
        download(tmp_path, text, datetime.date(2026, 10, 8))


def test_the_ecbs_long_download(tmp_path):
    """European Central Bank: 3.232276 % for 30 years on 30.09.2025, AAA. The other quotes are made up."""
    rows = (("A", "SR_30Y", 3.232276), ("A", "SR_1Y6M", 2), ("A", "PY_30Y", 9), ("A", "BETA0", 1), ("C", "SR_30Y", 4))
    text = "KEY,TIME_PERIOD,OBS_VALUE\n" + "".join(
        f"YC.B.U2.EUR.4F.G_N_{who}.SV_C_YM.{what},2025-09-30,{rate}\n" for who, what, rate in rows
    )
    with pytest.raises(HostError, match="more than one curve: G_N_A"):
        download(tmp_path, text, datetime.date(2025, 9, 30))
    found, factor = download(tmp_path, text, datetime.date(2025, 9, 30), ":G_N_A")
    assert factor(30) == approx(0.379203, abs=5e-7) and [row[0] for row in found.rows[1:]] == ["18M", "360M"]


@pytest.mark.parametrize(
    ("cube", "rows"),
    [("rendoblid", ("10J0;0.5", "10J1;3", "AAA;2")), ("rendeiduebd", ("CHF;10J;0.5", "EUR;10J;3", "KTA;10J;2"))],
)
def test_the_snbs_downloads_give_only_the_swiss_curve(tmp_path, cube, rows):
    text = f'"CubeId";"{cube}"\n\nDate;{"D0;" * rows[0].count(";")}Value\n' + "".join(
        f"2026-09-30;{each}\n" for each in rows
    )
    assert download(tmp_path, text, datetime.date(2026, 9, 30))[1](10) == approx(1.005**-10)
