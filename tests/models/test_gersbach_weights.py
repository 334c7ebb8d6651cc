import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import norm

from riskblatt import InputError
from riskblatt import functions as f
from support.tables import cell, column

# Basel Committee, The Internal Ratings-Based Approach, January 2001: benchmark risk weights at LGD 50 %.
# PD in %: corporate at three years, retail. Printed in whole percent.
BENCHMARK_2001 = {
    0.03: (14, 6),
    0.05: (19, 9),
    0.1: (29, 14),
    0.2: (45, 21),
    0.4: (70, 34),
    0.5: (81, 40),
    0.7: (100, 50),
    1: (125, 64),
    2: (192, 104),
    3: (246, 137),
    5: (331, 195),
    10: (482, 310),
    15: (588, 401),
    20: (625, 479),
}
# Basel Framework, CRE99 Table 1. Columns: class, LGD in %, turnover in EUR million. Maturity 2.5 years.
CRE99_COLUMNS = [
    ("corporate", 40, 50),
    ("corporate", 40, 5),
    ("mortgage", 45, None),
    ("mortgage", 25, None),
    ("other_retail", 45, None),
    ("other_retail", 85, None),
    ("qrre", 50, None),
    ("qrre", 85, None),
]
# PD in %: weights in %, to 0.01 points. The QRRE figures at PD 0.05 % are a transactor's.
CRE99_TABLE_1 = {
    0.05: (17.47, 13.69, 6.23, 3.46, 6.63, 12.52, 1.68, 2.86),
    0.10: (26.36, 20.71, 10.69, 5.94, 11.16, 21.08, 3.01, 5.12),
    0.25: (43.97, 34.68, 21.30, 11.83, 21.15, 39.96, 6.40, 10.88),
    0.40: (55.75, 43.99, 29.94, 16.64, 28.42, 53.69, 9.34, 15.88),
    0.50: (61.88, 48.81, 35.08, 19.49, 32.36, 61.13, 11.16, 18.97),
    0.75: (73.58, 57.91, 46.46, 25.81, 40.10, 75.74, 15.33, 26.06),
    1.00: (82.06, 64.35, 56.40, 31.33, 45.77, 86.46, 19.14, 32.53),
    1.30: (89.73, 70.02, 67.00, 37.22, 50.80, 95.95, 23.35, 39.70),
    1.50: (93.86, 72.99, 73.45, 40.80, 53.37, 100.81, 25.99, 44.19),
    2.00: (102.09, 78.71, 87.94, 48.85, 57.99, 109.53, 32.14, 54.63),
    2.50: (108.58, 83.05, 100.64, 55.91, 60.90, 115.03, 37.75, 64.18),
    3.00: (114.17, 86.74, 111.99, 62.22, 62.79, 118.61, 42.96, 73.03),
    4.00: (124.07, 93.37, 131.63, 73.13, 65.01, 122.80, 52.40, 89.08),
    5.00: (133.20, 99.79, 148.22, 82.35, 66.42, 125.45, 60.83, 103.41),
    6.00: (141.88, 106.21, 162.52, 90.29, 67.73, 127.94, 68.45, 116.37),
    10.00: (171.63, 130.23, 204.41, 113.56, 75.54, 142.69, 93.21, 158.47),
    15.00: (196.92, 152.81, 235.72, 130.96, 88.60, 167.36, 115.43, 196.23),
    20.00: (211.76, 167.48, 253.12, 140.62, 100.28, 189.41, 131.09, 222.86),
}


@pytest.mark.parametrize("pd", BENCHMARK_2001)
def test_benchmark_weights_of_2001(pd):
    assert 100 * f.IRB_RW(pd / 100, 0.5, None, ["corporate", "retail"]) == approx(BENCHMARK_2001[pd], abs=0.5)


@pytest.mark.parametrize("pd", CRE99_TABLE_1)
def test_cre99_table_1_with_mixed_classes_in_one_call(pd):
    classes, lgd, turnover = zip(*CRE99_COLUMNS, strict=True)
    classes = ["qrre_transactor" if each == "qrre" and pd == 0.05 else each for each in classes]
    weights = f.IRB_RW_CRR3(pd / 100, np.array(lgd) / 100, 2.5, classes, turnover)
    assert 100 * weights == approx(CRE99_TABLE_1[pd], abs=0.01)


def test_draft_against_the_formula_as_printed():
    rng = np.random.default_rng(1)
    pd, lgd, maturity = 10 ** rng.uniform(-12, 0, 500), rng.uniform(0, 1, 500), rng.uniform(0, 10, 500)
    years = np.clip(maturity, 1, 7)
    weight = (
        lgd * 100 / 50 * 9.765
        * norm.cdf(1.118 * norm.ppf(pd) + 1.288)
        * (1 + 0.047 * (1 - pd) / pd**0.44)
        * (1 + 0.0235 * (1 - pd) / (pd**0.44 + 0.047 * (1 - pd)) * (years - 3))
    )  # fmt: skip
    assert f.IRB_RW(pd, lgd, maturity) == approx(np.minimum(weight, 12.5 * lgd), rel=1e-9, abs=0)
    parts = f.IRB_RW_TABLE(pd, lgd, maturity).to_numpy()
    assert parts[:, 1:4].prod(axis=1) == approx(weight, rel=1e-9, abs=0)


def test_draft_at_the_edges():
    assert list(f.IRB_RW([0, 1], 0.4)) == [0, 5]
    assert f.IRB_RW(0.01, 0.5, 7, "Privatkunden") == f.IRB_RW(0.01, 0.5, 1, "retail")
    assert "never became law" in f.IRB_RW.summary and "IRB_RW_CRR3" in f.IRB_RW.summary


@pytest.mark.parametrize(
    ("name", "correlation", "a", "b"),
    [
        ("Gleichung 4", 0.3, 1.686, 1.195),
        ("simplified corporate", 0.44, 2.283, 1.336),
        ("modified_retail", 0.15, 1.082, 1.0847),
        ("GLEICHUNG 7", 0.22, 1.368, 1.132),
    ],
)
def test_named_calibrations(name, correlation, a, b):
    weight = f.IRB_RW_LEAN(0.02, 0.5, name)
    assert weight == f.IRB_RW_LEAN(0.02, 0.5, correlation) == approx(12.5 * f.IRB_LOSS_QUANTILE(0.02, 0.5, name))
    # The constants are printed to three decimals.
    assert norm.ppf(weight / 6.25) == approx(a + b * norm.ppf(0.02), abs=0.0005 * (1 - norm.ppf(0.02)))


def test_horizon_accumulates_the_pd():
    assert f.IRB_RW_LEAN(0.01, 0.5, 0.3, None, 3) == approx(f.IRB_RW_LEAN(1 - 0.99**3, 0.5, 0.3))
    assert f.IRB_RW_LEAN(1e-12, 1, 0) == approx(12.5e-12, rel=1e-9, abs=0)


@pytest.mark.parametrize("pd", [0.0001, 0.007, 0.2, 0.7])
@pytest.mark.parametrize("correlation", [0, 0.05, 0.4])
def test_implied_correlation_inverts_the_lean_weight(pd, correlation):
    assert f.IRB_IMPLIED_CORRELATION(pd, 0.45, f.IRB_RW_LEAN(pd, 0.45, correlation)) == approx(correlation, abs=1e-9)


def test_the_retail_correlation_of_gleichung_7_is_21_48_and_not_22_percent():
    pd = brentq(
        lambda p: 9.765 * norm.cdf(1.043 * norm.ppf(p) + 0.766) * (1 + 0.047 * (1 - p) / p**0.44) - 1, 0.001, 0.1
    )
    correlation = brentq(
        lambda r: 6.25 * norm.cdf((norm.ppf(pd) + r**0.5 * norm.ppf(0.995)) / (1 - r) ** 0.5) - 1, 0.01, 0.9
    )
    assert (f.IRB_BREAKEVEN_PD(0.5, "retail"), f.IRB_IMPLIED_CORRELATION(pd, 0.5)) == approx((pd, correlation))
    assert round(correlation, 4) == 0.2148


def test_portfolio_correlation_meets_the_amount():
    exposure, pd = np.array([600, 400]), [0.004, 0.03]
    capital = 0.08 * exposure @ f.IRB_RW_LEAN(pd, 0.5, 0.33)
    assert f.IRB_PORTFOLIO_CORRELATION(exposure, pd, 0.5, capital) == approx(0.33)


def test_aggregation():
    assert [f.IRB_AGGREGATE([100, 60, 20], weight) for weight in (None, 0, 1)] == [140, 100, 180]


def test_crr3_floors_bounds_and_defaults():
    weight = f.IRB_RW_CRR3
    assert weight(0, 0.45) == weight(0.0005, 0.45) < weight(0.0006, 0.45)
    assert weight(0.0005, 0.5, None, "qrre") == weight(0.001, 0.5, None, "qrre")
    assert weight(0, 0.45, None, "sovereign") == 0 < weight(0.0001, 0.45, None, "Staat") < weight(0.0005, 0.45)
    assert list(weight(0.01, 0.45, [0.2, 9])) == list(weight(0.01, 0.45, [1, 5]))
    assert list(weight(0.01, 0.45, 2.5, "corporate", [1, 80])) == [weight(0.01, 0.45, turnover=5), weight(0.01, 0.45)]
    assert weight(1, 0.45, elbe=[None, 0.35, 0.6], exposure_class=["corporate"] * 3) == approx([0, 1.25, 0])


def test_large_financials_have_a_quarter_more_correlation():
    blend = (1 - np.exp(-0.5)) / (1 - np.exp(-50))
    correlation = 1.25 * (0.12 * blend + 0.24 * (1 - blend))
    expected = (
        12.5
        * 0.45
        * (norm.cdf((norm.ppf(0.01) + correlation**0.5 * norm.ppf(0.999)) / (1 - correlation) ** 0.5) - 0.01)
    )
    assert f.IRB_RW_CRR3(0.01, 0.45, 1, "financial") == approx(expected)
    assert f.IRB_RW_CRR3(0.01, 0.45, None, "institution", 5) == f.IRB_RW_CRR3(0.01, 0.45)


@pytest.mark.parametrize("maturity", [1.01, 2.5, 5])
def test_a_sovereign_weight_rises_with_the_pd_or_is_refused(maturity):
    pds = np.logspace(-12, -2, 400)
    weights = [row[0] for row in f.IRB_RW_CRR3.in_sheet([pds, 0.45, maturity, "sovereign"])]
    given = [each for each in weights if isinstance(each, float)]
    assert 100 < len(given) < 130 and given[0] > 0 and given == sorted(given)
    assert "pole" in str(weights[0].reason)


def test_small_regulatory_functions():
    assert list(f.IRB_SUPERVISORY_LGD(["corporate", "Institut", "nachrangig", "Pfandbrief"])) == [
        0.4,
        0.45,
        0.75,
        0.1125,
    ]
    assert f.IRB_SUPERVISORY_LGD("corporate", ["financial", "receivables", "other physical"], 0.5) == approx(
        [0.2, 0.3, 0.325]
    )
    assert list(f.IRB_LGD_FLOOR(["corporate", "mortgage", "qrre", "other_retail"])) == [0.25, 0.05, 0.5, 0.3]
    assert f.IRB_LGD_FLOOR(["corporate", "mortgage", "other_retail"], "property", 1) == approx([0.1, 0.05, 0.1])
    assert f.IRB_SME_FACTOR([0, 2.5e6, 5e6]) == approx([0.7619, 0.7619, 0.80595])
    assert list(f.IRB_INFRASTRUCTURE_FACTOR([True, "nein"])) == [0.75, 1]
    assert list(f.IRB_OUTPUT_FLOOR([2025, 2026, 2027, 2028, 2029, 2030, 2040])) == [
        0.5,
        0.55,
        0.6,
        0.65,
        0.7,
        0.725,
        0.725,
    ]


def test_capital_table_sums_the_row_wise_weights():
    exposure, pd = np.array([600, 400, 300]), [0.01, 0.02, 0.03]
    classes, segments = ["corporate", "mortgage", "qrre"], ["corporate", "retail", "retail"]
    table = f.IRB_CAPITAL_TABLE(exposure, pd, 0.45, None, classes)
    expected = {
        "Standard": np.ones(3),
        "Entwurf": f.IRB_RW(pd, 0.45, None, segments),
        "vereinfacht": f.IRB_RW_LEAN(pd, 0.45, [0.44, 0.22, 0.22]),
        "modifiziert": f.IRB_RW_LEAN(pd, 0.45, [0.3, 0.15, 0.15]),
        "CRR3": f.IRB_RW_CRR3(pd, 0.45, None, classes),
    }
    for rule, weights in expected.items():
        capital = 0.08 * exposure * weights
        assert column(table, rule)[:3] == approx([capital[0], capital[1:].sum(), capital.sum()]), rule
    assert cell(table, "Gleichung 8", "modifiziert") == approx(f.IRB_AGGREGATE(column(table, "modifiziert")[:2]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: f.IRB_RW_LEAN(0.01, 0.5, "Basel"), "Gleichung 4"),
        (lambda: f.IRB_IMPLIED_CORRELATION(0.0001, 0.5, 5), "no correlation gives"),
        (lambda: f.IRB_IMPLIED_CORRELATION(0.05, 0.5, 0.1), "no correlation gives"),
        (lambda: f.IRB_PORTFOLIO_CORRELATION(100, 0.05, 1, 2), "expected loss of 5.00"),
        (lambda: f.IRB_RW_CRR3(0.01, 0.45, turnover=20_000_000), "EUR million"),
        (lambda: f.IRB_SUPERVISORY_LGD("corporate", "property"), "secured_share"),
        (lambda: f.IRB_LGD_FLOOR("institution"), "may not use own LGD"),
        (lambda: f.IRB_OUTPUT_FLOOR(2024), "year"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_short_deals_count_with_the_floor_of_article_162():
    def weight(maturity, floor):
        return f.IRB_RW_CRR3(0.001, 0.45, maturity, "institution", maturity_floor=floor)

    assert [weight(0.5, None), weight(0.5, 0.5), weight(1 / 365, 1 / 365), weight(0, 0)] == approx(
        [0.1867, 0.1501, 0.1137, 0.1137], abs=5e-5
    )
    assert f.IRB_CAPITAL_TABLE(100, 0.001, 0.45, 0.5, "institution", None, 0.5)["CRR3"][0] == approx(8 * weight(0.5, 0))
    with pytest.raises(InputError, match="turns negative"):
        f.IRB_RW_CRR3(0.00002, 0.45, 0.01, "sovereign", maturity_floor=0)


def test_a_small_unregulated_financial_has_the_relief_before_the_multiplier():
    assert f.IRB_RW_CRR3(0.01, 0.45, 2.5, "financial", [5, 50]) == approx([0.9139, 1.1795], abs=5e-5)


def test_loans_on_homes_count_for_the_sme_factor_only_if_nothing_else_is_owed():
    assert f.IRB_SME_FACTOR([0, 1e6, 1e7], [1e7, 1e7, None]) == approx([0.8280, 0.7619, 0.8280], abs=5e-5)


def test_a_capital_that_no_correlation_gives_is_refused_however_small_it_is():
    with pytest.raises(InputError):
        f.IRB_PORTFOLIO_CORRELATION(0, [0.01, 0.02], 0.5, 1e-200)
