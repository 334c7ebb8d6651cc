"""A cell of an xlsx file means what it shows, and a CSV file that is cut off gives no smaller amount."""

import re
from pathlib import Path

import pytest
import xlsxwriter
from click.testing import CliRunner
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f
from riskblatt.cells.grid import Percentage, Refused
from riskblatt.errors import HostError
from riskblatt.files.csv_file import read_csv
from riskblatt.files.sources import Sources
from riskblatt.files.xlsx.package import Package
from riskblatt.files.xlsx.reader import Workbook
from riskblatt.files.xlsx_file import file_sheet
from riskblatt.hosts.cli import main
from support.tables import cell

ROOT = Path(__file__).parents[2]
CURVE, TODAY = [[f"{years}Y", 0.03] for years in range(1, 6)], "31.12.2026"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["plain_rows", "sheet"])
def saved(request, monkeypatch):
    """Saves rows as k.xlsx and reads them by one of the two routes. A pair is a number with its format."""
    if request.param == "sheet":
        monkeypatch.setattr(Workbook, "plain_rows", lambda *_: None)
    else:
        monkeypatch.delattr(Workbook, "sheet")

    def save(*rows):
        with xlsxwriter.Workbook("k.xlsx") as book:
            sheet = book.add_worksheet()
            for row, cells in enumerate(rows):
                for column, each in enumerate(cells):
                    value, code = each if isinstance(each, tuple) else (each, "General")
                    sheet.write(row, column, value, book.add_format({"num_format": code}))
        return Sources().table("k.xlsx")

    return save


@pytest.fixture
def value(saved):
    """The value of loans at the curve's rate, which is their balance."""

    def of_loans(header, *balances, title=None, rate=0.03):
        rows = ([f"Kunde {number}", each, rate, "31.12.2030", "endfällig"] for number, each in enumerate(balances))
        deals = saved([title], ["Kunde", header, "Zins", "Fälligkeit", "Produkt"], *rows)
        return cell(f.BOOK_VALUE_TABLE(deals, CURVE, TODAY), "Summe", "Barwert")

    return of_loans


@pytest.mark.parametrize("code", ["#,##0,", "0.0,,", '#,##0," TEUR"', "#,##0,.0", "#,##0,_);(#,##0,)"])
@pytest.mark.parametrize(("header", "title"), [("Restschuld in TEUR", None), ("Restschuld", "Bestand in TEUR")])
def test_a_format_and_a_caption_never_both_scale(value, code, header, title):
    with pytest.raises(InputError, match=r"format .*divided by 1,000.*in TEUR.*Remove that unit") as error:
        value(header, (250_000, code), title=title)
    assert code in str(error.value)


@pytest.mark.parametrize(
    "rows",
    [
        [["Kunde", "Saldo"], [None, "in TEUR"], ["A", (250_000, "0,")]],
        [["Saldo in TEUR"], [1], ["strittig"], [(250_000, "0,")]],
        [["Jahr", 1], ["Zahlung in Tsd.", (250_000, "0,")]],
    ],
)
def test_a_scale_below_the_header_or_beside_the_cell_counts_too(saved, rows):
    assert isinstance(saved(*rows).cells[-1][-1], Refused)


def test_the_scale_of_another_column_or_in_a_name_does_not(saved):
    assert saved(["Kunde", "Limit in TEUR", "Saldo"], ["Tausendschön", 1, (250_000, "0,")]).cells[1][2] == 250_000


@pytest.mark.parametrize(
    "code",
    [
        "#,##0,",
        "0.0,,",
        '#,##0," T€"',
        '0.0,,"M"',
        '[>=1000000]0.0,," Mio. €";[>=1000]0," Tsd. €";0',
        "#,##0.00 €",
        '#,##0.00\\ "EUR"',
        "#,##0.00\\ [$€-407];[Red]\\-#,##0.00\\ [$€-407]",
        "[$EUR]\\ #,##0.00",
        "[$€-x-euro2] #,##0",
        '_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-;_-* "-"??\\ "€"_-;_-@_-',
        "_-* #,##0.00\\ _€_-;\\-* #,##0.00\\ _€_-",
        '#,##0_);[Color10](#,##0);"-"',
        '#,##0;-#,##0;"keine"',
        '#,##0.00" S";#,##0.00" H"',
        '#,##0",-"',
        "[$-407]General",
        "0.00E+00",
        "#\\ ###\\ ##0",
        "@",
    ],
)
def test_under_a_plain_header_ordinary_formats_leave_the_stored_amount(value, code):
    assert value("Restschuld", (250_000, code)) == approx(250_000)


@pytest.mark.parametrize(
    ("number", "code"),
    [
        (0.25, '0.00" %"'),
        (0.25, "0.00\\%"),
        (0.25, '0.00" % p.a."'),
        (25, '0" bp"'),
        (25, "0\\ \\b\\p"),
        (2.5, '0.0"‰"'),
        (0.0025, '0.00%" p.a."'),
    ],
)
@pytest.mark.parametrize("header", ["PD", "PD in %"])
def test_a_share_is_what_it_shows(saved, number, code, header):
    read = saved([header], [(number, code)]).cells[1][0]
    assert type(read) is Percentage and read == approx(0.0025)
    result = CliRunner().invoke(main, ["call", "IRB_RW", f"k.xlsx:{header}", "45%"])
    assert float(result.stdout) == approx(f.IRB_RW(0.0025, 0.45))


def test_a_rate_with_a_literal_percent_sign_in_a_deal_list(value):
    assert value("Restschuld", 1000, rate=(3, '0.00" %"')) == approx(1000)


def test_each_sign_has_its_own_section(saved):
    code = '0.00" %";-0" bp"'
    assert saved(["Zins"], [(0.25, code)], [(-25, code)]).cells.columns[0][1:] == approx([0.0025, -0.0025])


@pytest.mark.parametrize(
    ("code", "currency"),
    [
        ('#,##0.00 "CHF"', "CHF"),
        ("[$CHF-807] #,##0.00", "CHF"),
        ('"Fr." #,##0', "CHF"),
        ("[$$-409]#,##0.00", "USD"),
        ("$#,##0", "USD"),
        ("#,##0 [$SEK]", "SEK"),
    ],
)
def test_a_currency_must_stand_in_more_than_the_format(saved, value, code, currency):
    for others in ([], [(70, "0 €")]):
        with pytest.raises(InputError, match=f"is in {currency}. Add a column Währung or put the currency"):
            value("Restschuld", *others, (100, code))
    assert value("Restschuld", (100, code), title=f"Bestand in {currency}") == approx(100)
    assert saved([f"Saldo in {currency}"], [(100, code)]).cells[1] == [100]
    mixed = saved(["Saldo", "Währung"], [(70, "0 €"), "EUR"], [(100, code), currency], [(100, code), "EUR"])
    assert [type(each) for each in mixed.cells.columns[0][1:]] == [float, float, Refused]


def test_a_place_in_a_title_is_no_currency(saved):
    assert saved(["Kredite in NRW"], ["Saldo", "Konto"], [(100, "0 €"), "A"]).cells[2][0] == 100


@pytest.mark.parametrize(("header", "code"), [("Restschuld in CHF", "0 €"), ("Restschuld in EUR", '0 "CHF"')])
def test_a_format_must_not_contradict_the_currency_of_its_header(value, header, code):
    with pytest.raises(InputError, match=r"shows (EUR|CHF), but its header or a title says (CHF|EUR)"):
        value(header, (100, code))


@pytest.mark.parametrize(
    "code",
    ['0" Tsd"', '0" TEUR"', '0," Mio."', '0" Batzen"', '0"k"', '0" ct"', '0".000"', '0" H"', '0%" p.M."', '0" Monate"'],
)
def test_a_word_that_may_be_a_unit_is_refused(value, code):
    with pytest.raises(InputError, match=r"may be a unit that its header does not state\. Put the unit in the header"):
        value("Restschuld", (250, code))


def test_a_unit_that_the_header_states_too_counts_once(saved, value):
    assert value("Restschuld in TEUR", (250, '0" Tsd"')) == approx(250_000)
    assert value("Restschuld", (250, '0" T€"'), title="in TEUR") == approx(250_000)
    terms = saved(["Monate", "Laufzeit", "Fläche in qm"], [(6, '0" Monate"'), (5, '0" Jahre"'), (80, '0" qm"')])
    assert terms.cells[1] == [6, 5, 80]
    assert isinstance(saved(["Monate"], [(5, '0" Jahre"')]).cells[1][0], Refused)


def test_an_identifier_and_a_column_that_nobody_reads_stop_nothing(saved):
    deals = saved(
        ["Kunde", "Restschuld", "Zins", "Fälligkeit", "Produkt", "Objekt"],
        [(17, '"K-"00000'), 100, 0.03, "31.12.2030", "endfällig", (80, '0" qm"')],
    )
    assert cell(f.BOOK_VALUE_TABLE(deals, CURVE, TODAY), "Summe", "Barwert") == approx(100)


@pytest.mark.parametrize("path", sorted(ROOT.glob("workbooks/*.xlsx")), ids=lambda path: path.name)
def test_no_cell_of_our_own_workbooks_is_refused(path):
    workbook = Workbook(Package(path))
    for name in workbook.names if workbook.telling_formats else ():
        assert not any(isinstance(each, Refused) for row in file_sheet(workbook, name).rows for each in row)


def csv_rows(content):
    Path("k.csv").write_text(content, "utf-8")
    return read_csv(Path("k.csv"))


@pytest.mark.parametrize(
    "content",
    [
        "Kunde;Saldo;PD\nA;100;1%\nB;200;2%\nC;45",
        *(f"Kunde;Saldo\nA;1.100,00\nB;200,50\nC;{end}" for end in ("4", "4.", "4.5", "4.500", "4.500,", "4.500,2")),
        "Kunde,Saldo\r\nA,1100.00\r\nB,200.50\r\nC,4500.2",
        "Kunde;Saldo\nA;1'100.00\nB;200.50\nC;4'5",
        "Kunde;Saldo\nA;1.100,00 €\nB;200,50 €\nC;45",
        "Kunde;Saldo\nA;12.000\nB;800\nC;4.50",
        "Kunde;Saldo\nA;1.200.000\nB;800\nC;4.500.0",
        "Kunde;Saldo\nA;100\nB;200\nC;450,",
        "Kunde;Zins\nA;1,5 %\nB;2 %\nC;0,25",
        "Saldo;Fälligkeit\n1;31.12.2030\n2;30.06.2031\n3;31.12.20",
        "Saldo\n100,25\n200,50\n45",
    ],
)
def test_a_file_that_is_cut_off_is_refused_until_a_line_break_confirms_it(content):
    with pytest.raises(HostError, match=re.escape("k.csv, line 4: the file seems to be cut off") + ".*line break"):
        csv_rows(content)
    assert len(csv_rows(content + "\n")) == 4


@pytest.mark.parametrize(
    "content",
    [
        "Kunde;Saldo\nA;1.100,00\nB;200,50\nC;4.500,20",
        "Kunde;Saldo\nA;100\nB;200,5\nC;45",
        "Kunde;Saldo\nA;12.000\nB;1.250.000\nC;450",
        "Kunde;Saldo\nA;12.000\nB;5.000\nC;450",
        'Kunde;Saldo\nA;"1,25"\nB;"2,50"\nC;"3"',
        # The report warns of this short last line.
        'Kunde;Saldo;PD\nA;100;1%\nB;200;2%\n"C"',
        "Kunde;Zins\nA;1,25 %\nB;2,50 %\nC;3 %",
        "Kunde;Saldo;Notiz\nA;100;neu\nB;200\nC;450",
        "Kunde;Saldo;Notiz\nA;100\nB;200\nC;450",
        "Kunde;Saldo;Notiz\nA;100;neu\nB;200;alt\nC;450;",
        "Saldo;Kunde\n100;A\n200;B\n450;Meier u. Co.",
        "Feld;Wert\nSeite;Aktiva\nLGD;0,45\nZahlungen;12",
        "Kunde;Saldo\nA;100\n\nQuelle: Hauptbuch",
        "Konto;Saldo\n1;100\n2;200\nEnde der Liste",
    ],
)
def test_a_complete_file_needs_no_final_line_break(content):
    assert len(csv_rows(content)) == 4
