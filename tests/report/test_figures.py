"""Every figure and every page's total against a second route, and each of those tests against a doubled value.

The second route is written out here for a bank of nine rows. Of riskblatt it takes only CURVE_DF and LIQ_BALANCE, which
are tested against QuantLib and against the paper.
"""

import datetime
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from riskblatt import functions as f
from riskblatt.book import assessment
from riskblatt.book.figures import FIGURES
from riskblatt.cells.results import Table
from riskblatt.functions.book import page_tables
from support.reports import tables_of

TODAY, TIER1 = datetime.date(2026, 12, 31), 600.0
CURVE = [["1J", 0.02], ["10J", 0.03]]
STRESSES = [["Szenario", "Mehr-Haircut"], ["Markt", 0.2]]
COLUMNS = (
    "Geschäft;Kunde;Seite;Produkt;Restschuld;Zins;Fälligkeit;PD;LGD;KSA-Gewicht;Haircut;Ablauf p.M.;Währung;Devisenkurs"
)
# fmt: off
ROWS = [
    ["K1", "A",  "Aktiva",  "endfällig",      1000, 0.04, "31.12.2029", 0.02, 0.4,  1,    None, None, "EUR", None],
    ["K2", "B",  "Aktiva",  "endfällig",      2000, 0.05, "31.12.2030", 0.01, 0.5,  0.75, None, None, "EUR", None],
    ["K3", "C",  "Aktiva",  "endfällig",      100,  0.02, "31.12.2028", 0.03, 0.6,  1,    None, None, "CHF", 1.1],
    ["W1", "D",  "Aktiva",  "endfällig",      500,  0.03, "31.12.2031", 0.001, 0.45, 0.2, 0.1,  None, "EUR", None],
    ["K4", "E",  "Aktiva",  "endfällig",      300,  0.06, "31.12.2029", 1,    0.7,  1.5,  None, None, "EUR", None],
    ["Ka", None, "Aktiva",  "Kasse",          90,   None, None,         None, None, None, None, None, "EUR", None],
    ["F1", None, "Passiva", "endfällig",      1500, 0,    "30.06.2027", None, None, None, None, None, "EUR", None],
    ["F2", None, "Passiva", "endfällig",      1000, 0.02, "31.12.2028", None, None, None, None, None, "EUR", None],
    ["S1", None, "Passiva", "täglich fällig", 900,  0,    "31.12.2030", None, None, None, None, 0,    "EUR", None],
]
# fmt: on
DEALS = [[*COLUMNS.split(";"), "Forderungsklasse"], *([*row, "Unternehmen" if row[1] else None] for row in ROWS)]
#: The four loans that perform, in euros.
BALANCE, RATE = np.array([1000, 2000, 110, 500]), np.array([0.04, 0.05, 0.02, 0.03])
PD, LGD, YEARS = np.array([0.02, 0.01, 0.03, 0.001]), np.array([0.4, 0.5, 0.6, 0.45]), [3, 4, 2, 5]
CORRELATION = 0.24 - 0.12 * (1 - np.exp(-50 * PD)) / (1 - np.exp(-50))


def days_to(year, month=12, day=31):
    return (datetime.date(2026 + year, month, day) - TODAY).days


def bullet(balance, rate, years):
    """Days and amounts."""
    return [(days_to(year), balance * (rate + (year == years))) for year in range(1, years + 1)]


LOANS = [bullet(*terms) for terms in zip(BALANCE, RATE, YEARS, strict=True)]
FIXED_FLOWS = [*(flow for loan in LOANS for flow in loan), (days_to(1, 6, 30), -1500), *bullet(-1000, 0.02, 2)]
FLOWS = [*FIXED_FLOWS, (days_to(4), -900)]


def value(flows, shock=lambda years: 0):
    days, amounts = np.transpose(flows)
    factors = f.CURVE_DF(CURVE, TODAY, [TODAY + datetime.timedelta(day) for day in days])
    return amounts @ (factors * np.exp(-shock(days / 365) * days / 365))


def worst_shock_loss(flows):
    """No rate comes near the floor here."""
    sizes = [(0.02, 0, 0), (-0.02, 0, 0), (0, 1, 0), (0, -1, 0), (0, -0.65, 0.9), (0, 0.8, -0.6)]
    return value(flows) - min(
        value(
            flows, lambda t, p=parallel, s=short, n=long: p + s * 0.025 * np.exp(-t / 4) + n * 0.01 * -np.expm1(-t / 4)
        )
        for parallel, short, long in sizes
    )


def unexpected_loss():
    """All sixteen outcomes, integrated over the one factor."""
    factor = np.linspace(-8, 8, 4001)[:, None]
    given = norm.cdf((norm.ppf(PD) - np.sqrt(CORRELATION) * factor) / np.sqrt(1 - CORRELATION))
    outcomes = np.array(sorted(product((0, 1), repeat=4), key=lambda each: each @ (BALANCE * LGD)))
    chances = [np.where(each, given, 1 - given).prod(axis=1) @ norm.pdf(factor[:, 0]) * 0.004 for each in outcomes]
    return (outcomes[np.searchsorted(np.cumsum(chances), 0.999)] - PD) @ (BALANCE * LGD)


def irb_assets():
    maturity = np.array([np.average([day for day, _ in loan], weights=[a for _, a in loan]) for loan in LOANS]) / 365.25
    stressed = norm.cdf((norm.ppf(PD) + np.sqrt(CORRELATION) * norm.ppf(0.999)) / np.sqrt(1 - CORRELATION))
    slope = (0.11852 - 0.05478 * np.log(PD)) ** 2
    return 12.5 * BALANCE @ (LGD * (stressed - PD) * (1 + (maturity - 2.5) * slope) / (1 - 1.5 * slope))


def funding_cost():
    gaps = np.zeros(20)
    for day, amount in [(0, 90), *FLOWS]:
        gaps[max(round(day / 91.3) - 1, 0)] += amount
    return f.LIQ_BALANCE(gaps, f.CURVE_DF(CURVE, TODAY, "30.12.2031") ** -0.2 - 1, 0.005, 0, 4)


STANDARD_ASSETS = 1000 + 2000 * 0.75 + 110 + 500 * 0.2 + 300 * 1.5
ONE_DEFAULT = 1 - np.prod(1 - PD)
MARGIN = BALANCE @ RATE + 300 * 0.06 - 1000 * 0.02
# Only the deposit F1 reprices within the year, after 181 days. The defaulted loan pays no interest.
REPRICING = 1500 * (1 - 181 / 365)
RISK_COSTS = BALANCE @ (PD * (LGD + RATE)) + 300 * 0.06 + 0.01 * REPRICING
EXPECTED_FIGURES = {
    "Größtes_Engagement": lambda: 2000,
    "Ausfallchance": lambda: ONE_DEFAULT,
    "Großer_Ausfall": lambda: BALANCE @ (LGD * PD) / ONE_DEFAULT,
    "Unerwarteter_Verlust": unexpected_loss,
    "Ausgefallenes_Exposure": lambda: 300,
    "Eigenmittelbedarf_KSA": lambda: 0.08 * STANDARD_ASSETS,
    "Eigenmittelbedarf": lambda: 0.08 * max(irb_assets(), 0.55 * STANDARD_ASSETS),
    "Schockverlust": lambda: worst_shock_loss(FLOWS),
    "Schockverlust_variabel": lambda: worst_shock_loss(FIXED_FLOWS),
    "Liquiditätslücke": lambda: 1500 - 90 - 500 * (1 - 0.1 - 0.2),
    "Überlebenshorizont": lambda: 181,
    "Liquiditätskosten": funding_cost,
    "Jahresrisikokosten": lambda: RISK_COSTS,
    "Währungsrisiko": lambda: 0.1 * 110 * (1 + 0.02 / 2),
}


def higher_curve_value():
    days, amounts = np.transpose(FLOWS)
    dates = [TODAY + datetime.timedelta(day) for day in days]
    return amounts @ f.CURVE_DF([[term, rate + 0.0001] for term, rate in CURVE], TODAY, dates)


#: By table: the label of a row, or None for the sum of all rows; the column; and its value.
EXPECTED_TOTALS = {
    "Kreditnehmer": (None, "Exposure", lambda: BALANCE.sum() + 300),
    "Branchen": ("Summe", "Unerwarteter Verlust", unexpected_loss),
    "Eigenmittel": ("Summe", "RWA", irb_assets),
    "Barwerte": ("Summe", "Barwert", lambda: value(FLOWS) + 90 + 300 * (1 - 0.7)),
    "Schocks": ("Parallel aufwärts", "Änderung", lambda: value(FLOWS, lambda _: 0.02) - value(FLOWS)),
    "Basispunktwerte": ("Summe", "BPV", lambda: higher_curve_value() - value(FLOWS)),
    "Ablaufbilanz": (None, "Saldo", lambda: 90 + sum(amount for _, amount in FLOWS)),
    "Überleben": ("Plan", "Tiefststand", lambda: 90 + 500 * 0.9 - 1500),
    "Positionen": (None, "Volumen", lambda: BALANCE.sum() + 300 + 90 + 1500 + 1000 + 900),
    "Brücke": ("Marge nach Risiken", "Betrag", lambda: MARGIN - RISK_COSTS),
    "Währungen": ("CHF", "Offene Position", lambda: 110),
}


def report_tables():
    return tables_of(f.BOOK_REPORT_TABLE(DEALS, TODAY, TIER1, CURVE, stresses=STRESSES))


def wrong_figures():
    reported = report_tables()["Kennzahlen"].set_index("Schlüssel")["Wert"]
    return [key for key, expected in EXPECTED_FIGURES.items() if reported[key] != approx(expected(), rel=1e-6)]


def wrong_totals():
    tables, wrong = report_tables(), []
    for name, (label, column, expected) in EXPECTED_TOTALS.items():
        table = tables[name]
        cells = table[column] if label is None else table[column][table.iloc[:, 0] == label]
        # The terms of the curve interact a little.
        if cells.sum() != approx(expected(), rel=1e-3 if name == "Basispunktwerte" else 1e-6):
            wrong.append(name)
    return wrong


def test_every_figure_and_every_total_agrees_with_its_second_route():
    assert set(EXPECTED_FIGURES) == {figure.key for figure in FIGURES}
    assert set(EXPECTED_TOTALS) == set(page_tables._OF_THE_BANK)
    assert (wrong_figures(), wrong_totals()) == ([], [])


@pytest.mark.parametrize("key", EXPECTED_FIGURES)
def test_a_doubled_figure_is_noticed(key, monkeypatch):
    def doubled(figure):
        return figure._replace(value=lambda bank: 2 * figure.value(bank)) if figure.key == key else figure

    monkeypatch.setattr(assessment, "FIGURES", list(map(doubled, FIGURES)))
    assert wrong_figures() == [key]


@pytest.mark.parametrize("name", EXPECTED_TOTALS)
def test_a_doubled_table_is_noticed(name, monkeypatch):
    lay_out = page_tables._OF_THE_BANK[name]

    def doubled(bank):
        table = lay_out(bank)
        return Table(
            table.header, [[2 * cell if isinstance(cell, float) else cell for cell in row] for row in table.rows]
        )

    monkeypatch.setitem(page_tables._OF_THE_BANK, name, doubled)
    assert wrong_totals() == [name]
