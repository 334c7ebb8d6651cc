import numpy as np
import pytest
from pytest import approx
from scipy import stats

from riskblatt import InputError
from riskblatt import functions as f
from riskblatt.cells.results import Failure
from riskblatt.models import cache, sampling
from riskblatt.models.correlations import correlate
from riskblatt.models.pohl import simulation
from support.tables import cell, column

BANK = {
    "product": ["annuity", "demand", "demand", "credit line"],
    "side": ["A", "A", "P", "A"],
    "amount": [1000, 300, 1150, 200],
    "rate": [0.05, 0.08, 0.01, 0.06],
    "maturity": ["31.12.2033", "31.12.2033", "31.12.2033", "31.12.2028"],
    "valuation_date": "31.12.2026",
    "monthly_rate": [None, 0.07, 0.05, 0.1],
    "pd": [0.01, 0.03, None, 0.02],
}
CURVES = {"risk_free": 0.03, "spreads": 0.002}
STILL = [0, 0, 0, 0]


def test_without_volatility_every_quantile_is_the_expected_ladder():
    table = f.LIQ_SIM_LADDER_TABLE(**BANK, opening=5, scenarios=100, volatilities=STILL)
    for name in ("Mittelwert", "unten", "oben"):
        assert column(table, name) == approx(column(f.LIQ_POSITION_LADDER_TABLE(**BANK, opening=5), "kumuliert"))
    gaps = f.LIQ_POSITION_GAPS(**BANK)
    ranking = f.LIQ_SIM_STRESS_TABLE(**BANK, **CURVES, stress_spreads=0.02, scenarios=100, volatilities=STILL)
    assert cell(ranking, "Konfidenz", "Liquiditätsrisiko") == approx(
        f.LIQ_BALANCE(gaps, 0.03, 0.02) - f.LIQ_BALANCE(gaps, 0.03, 0.002)
    )


@pytest.mark.parametrize(
    ("position", "band", "at_factor"),
    [
        (("demand", "P", 1000, 0, None, "31.12.2026", 1, 0.05), "1J", lambda z: -1000 * (1 - (0.95 - 0.015 * z) ** 12)),
        (("demand", "A", 1000, 0, None, "31.12.2026", 1, 0.07), "1J", lambda z: 1000 * (1 - (0.93 + 0.02 * z) ** 12)),
        (("credit line", "A", 1000, 0, "1.1.2030", "31.12.2026", 1, 0.1), "1M", lambda z: -1000 * (0.1 + 0.01 * z)),
        (
            ("bullet", "A", 1000, 0, "31.12.2030", "31.12.2026", 1, None, 0.05),
            "5J",
            lambda z: 1000 * (1 - 0.05 * (1 + 0.2 * z)) ** 4,
        ),
    ],
)
def test_one_factor_gives_its_own_quantile(position, band, at_factor):
    table = f.LIQ_SIM_LADDER_TABLE(*position, bands=band, scenarios=40_000)
    error = column(table, "Standardfehler")[0]
    z = stats.norm.ppf(0.99)
    slope = abs(at_factor(z + 1e-4) - at_factor(z)) / 1e-4
    assert error == approx(slope * np.sqrt(0.99 * 0.01 / 40_000) / stats.norm.pdf(z), rel=0.35)
    assert column(table, "unten")[0] == approx(at_factor(z), abs=4 * error)


def test_factors_are_bounded():
    table = f.LIQ_SIM_LADDER_TABLE(
        "demand", "P", 1000, 0, None, "31.12.2026", 1, 0.5, bands="1M", volatilities=[1, 1, 1, 1]
    )
    assert (column(table, "unten")[0], column(table, "oben")[0]) == approx((-1000, 0))
    table = f.LIQ_SIM_LADDER_TABLE(
        "bullet", "A", 1000, 0, "31.12.2030", "31.12.2026", pd=0.6, volatilities=[1, 1, 1, 1]
    )
    assert (column(table, "unten")[-1], column(table, "oben")[-1]) == approx((0, 1000))


def test_factors_have_the_correlations_of_the_appendix():
    factors = correlate(np.random.default_rng(1).standard_normal((200_000, 6)), simulation.loadings_of(None))
    repayment, withdrawal, default, drawing = range(4)
    found = np.corrcoef(factors.T)
    pairs = {
        (repayment, default): -0.2,
        (repayment, withdrawal): 0.2,
        (drawing, withdrawal): -0.4,
        (drawing, repayment): -0.5,
        (drawing, default): 0.4,
    }
    assert [found[pair] for pair in pairs] == approx(list(pairs.values()), abs=0.01)


def test_scenarios_that_never_recover_are_counted_and_ranked_worst():
    thin = BANK | {
        "amount": [1000, 300, 1300, 200],
        "volatilities": [0.02, 0.015, 1, 0.01],
        "pd": [0.02, 0.03, None, 0.02],
    }
    given = thin | CURVES | {"stress_spreads": 0.01, "scenarios": 1000}
    cells = f.LIQ_SIM_STRESS_TABLE.in_sheet([given.get(name) for name in f.LIQ_SIM_STRESS_TABLE.parameters])
    assert 10 < cells[-1][1] < 500
    assert (cells[1][1], cells[3][1]) == (1000, 990)
    assert isinstance(cells[3][2], Failure) and "never recovers" in str(cells[3][2].reason)
    assert cells[4][2] > 0


def test_joint_simulation_with_one_rating_and_no_shock_is_the_fixed_stress():
    fixed = f.LIQ_SIM_STRESS_TABLE(**BANK, **CURVES, stress_spreads=0.02, scenarios=500)
    joint = f.LIQ_SIM_JOINT_TABLE(
        **BANK,
        **CURVES,
        rating_spreads=[0.001, 0.02],
        rating_shocks=[0, 0],
        migration=[0, 1],
        scenarios=500,
        method="plain",
    )
    assert column(joint, "Barwert")[:-1] == approx(column(fixed, "Barwert")[:-1])


def test_joint_simulation_of_spreads_alone_meets_the_papers_stress_scenario():
    """With perfect correlation the 99 % point is the worst rating plus its 99 % shock, as in scenario 3."""
    ratings = {"rating_spreads": [0.002, 0.011], "rating_shocks": [0.004, 0.015], "migration": [0.97, 0.03]}
    table = f.LIQ_SIM_JOINT_TABLE(**BANK, **CURVES, **ratings, scenarios=40_000, volatilities=STILL)
    expected = f.LIQ_BALANCE(f.LIQ_POSITION_GAPS(**BANK), 0.03, 0.026)
    assert cell(table, "Konfidenz", "Barwert") == approx(expected, abs=4 * cell(table, "Standardfehler", "Barwert"))
    assert cell(table, "Standardfehler", "Barwert") < 0.01 * expected


@pytest.mark.usefixtures("own_cache")
def test_results_depend_on_the_seed_and_not_on_threads(monkeypatch):
    def run(threads, seed):
        cache.forget()
        monkeypatch.setattr(sampling, "thread_count", lambda: threads)
        return list(column(f.LIQ_SIM_LADDER_TABLE(**BANK, seed=seed), "unten"))

    assert run(1, 1) == run(3, 1) != run(3, 2)


def matrix_with(changes):
    matrix = np.eye(4)
    for place, value in changes.items():
        matrix[place] = value
    return matrix


@pytest.mark.parametrize(
    ("matrix", "reason"),
    [
        (matrix_with({(0, 1): 0.5}), "not symmetric"),
        (matrix_with({(2, 2): 0.9}), "diagonal must be 1"),
        (matrix_with({(0, 1): 1.5, (1, 0): 1.5}), "row 1: column 2"),
        (-0.5, "not positive semidefinite"),
        (np.eye(3), "has 3 rows, but 4 are needed"),
        (np.ones((4, 3)), "square"),
    ],
)
def test_an_invalid_correlation_matrix_is_refused_with_the_reason(matrix, reason):
    with pytest.raises(InputError, match=f"correlations.*{reason}"):
        f.LIQ_SIM_LADDER_TABLE(**BANK, correlations=matrix)


@pytest.mark.parametrize("rate", [0, 0.002, 0.01, 0.995, 1])
def test_a_bound_does_not_move_the_mean_run_off(rate):
    table = f.LIQ_SIM_LADDER_TABLE("demand", "P", 1, 0, None, "31.12.2026", 1, rate, bands="1M", scenarios=50_000)
    assert column(table, "Mittelwert")[0] == approx(-rate, abs=2e-4 if 0 < rate < 1 else 1e-12)


@pytest.mark.parametrize(("pd", "volatility"), [(1, 0.2), (0.9, 0.2), (0.05, 1)])
def test_a_bound_does_not_move_the_mean_pd(pd, volatility):
    loan = ("bullet", "A", 1, 0, "31.12.2027", "31.12.2026")
    table = f.LIQ_SIM_LADDER_TABLE(*loan, pd=pd, bands="1J", scenarios=50_000, volatilities=[0, 0, volatility, 0])
    assert column(table, "Mittelwert")[0] == approx(1 - pd, abs=1.5e-3 if pd < 1 else 1e-12)


@pytest.mark.parametrize(
    "names",
    [
        ("Tilgung", "Abzug", "Ausfall", "Ziehung"),
        ("Repayment", "WITHDRAWAL", "Default", "Drawing"),
        ("1 Tilgung / repayment", "2 Abzug / withdrawal", "3 Ausfall / default", "4 Ziehung / drawing"),
    ],
)
def test_labelled_correlations_count_by_their_labels(names):
    order = [3, 1, 0, 2]
    labelled = [[None, *(names[i] for i in order)], *([names[i], *simulation.CORRELATIONS[i, order]] for i in order)]
    run = {**BANK, "scenarios": 200}
    assert f.LIQ_SIM_LADDER_TABLE(**run, correlations=labelled).equals(f.LIQ_SIM_LADDER_TABLE(**run))
    labelled[0][1] = labelled[1][0] = "Zins"
    with pytest.raises(InputError, match="the label 'Zins' does not name one factor"):
        f.LIQ_SIM_LADDER_TABLE(**run, correlations=labelled)


def test_historical_moves_give_their_own_quantiles():
    history = [*[-0.001] * 90, *[0.002] * 8, 0.01, 0.01]
    given = {**BANK, **CURVES, "rating_spreads": 0.005, "rating_shocks": 0.01, "migration": 1, "volatilities": STILL}
    table = f.LIQ_SIM_JOINT_TABLE(**given, confidence=0.95, spread_moves=history)
    assert [cell(table, row, "Barwert") for row in ("Median", "Konfidenz", "Schlechtestes")] == approx(
        [f.LIQ_BALANCE(f.LIQ_POSITION_GAPS(**BANK), 0.03, spread) for spread in (0.004, 0.007, 0.015)]
    )
    with pytest.raises(InputError, match="spread_moves: the spread never rose"):
        f.LIQ_SIM_JOINT_TABLE(**given, spread_moves=[-0.01, 0])


def test_the_joint_figure_holds_still_when_a_ratings_probability_sits_on_the_quantile():
    from workbooks.builders.pohl.ladder import BANK

    _, *positions = map(list, zip(*BANK, strict=True))
    market = (0.037, 0.003, [0.001, 0.003, 0.006, 0.012], [0.002, 0.004, 0.008, 0.025], [0.006, 0.91, 0.073, 0.011])

    def run(scenarios, seed, method=None):
        options = {"opening": 300, "scenarios": scenarios, "seed": seed, "method": method}
        table = f.LIQ_SIM_JOINT_TABLE(*positions[:5], "31.12.2026", *market, *positions[5:], **options)
        return cell(table, "Konfidenz", "Liquiditätsrisiko"), cell(table, "Standardfehler", "Liquiditätsrisiko")

    values, errors = np.transpose([run(1000, seed) for seed in range(25)])
    assert values.std() < 0.05 * values.mean() and errors.mean() == approx(values.std(), rel=0.4)
    plain, error = run(200_000, 1, "plain")
    assert values.mean() == approx(plain, abs=3 * error)
