import numpy as np
import pytest
from pytest import approx

from riskblatt import InputError
from riskblatt import functions as f
from support.tables import cell, column

PAR = [0.02, 0.025, 0.03, 0.035, 0.04]
KINDS = ["bullet", "instalment", "annuity"]


def factors_by_linear_algebra(par):
    return np.linalg.solve(np.tril(np.tile(np.array(par)[:, None], len(par))) + np.eye(len(par)), np.ones(len(par)))


@pytest.mark.parametrize("seed", range(10))
def test_a_book_against_solving_for_each_deal(seed):
    rng = np.random.default_rng(seed)
    par = rng.uniform(-0.01, 0.03) + np.linspace(0, 0.01, 30)
    years, spreads = np.append(rng.integers(1, 31, 11), 30), rng.uniform(-0.002, 0.03, 12)
    flows = f.LOAN_CASH_FLOWS(rng.uniform(-100, 100, 12), rng.uniform(-0.005, 0.08, 12), years, rng.choice(KINDS, 12))
    assert f.MZM_PV(flows, par) == approx(flows @ factors_by_linear_algebra(par))
    expected = [row @ factors_by_linear_algebra(par + spread) for row, spread in zip(flows, spreads, strict=True)]
    assert f.MTM_PV(flows, par, spreads) == approx(expected)
    assert f.MTM_PV(flows, par, np.tile(spreads[:, None], 30)) == approx(expected)
    table = f.MTM_EXPECTED_TABLE(flows, par, spreads)
    assert column(table, "Barwert")[:2] == approx([f.MZM_PV(flows, par).sum(), sum(expected)])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rate", [0.05, 0, -0.004])
def test_a_loan_at_the_market_rate_is_worth_its_nominal(kind, rate):
    assert f.MZM_PV(f.LOAN_CASH_FLOWS(100, rate, 7, kind), rate) == approx(100)
    assert f.MZM_MARGIN_PV(100, rate + 0.01, 7, rate, kind, 0.01, ["risk-free"]) == approx(0, abs=1e-12)
    assert f.MZM_MARGIN_PV(100, rate + 0.01, 7, rate, kind, 0.01, "bank") == approx(0, abs=1e-12)


def test_margin_with_a_funding_spread_is_the_papers_formula():
    assert f.MZM_MARGIN_PV(100, 0.055, 5, PAR, None, 0.004) == approx(1.1 * factors_by_linear_algebra(PAR).sum())


def test_a_book_of_one_year_loans_stays_a_book():
    flows = f.LOAN_CASH_FLOWS.in_sheet([[[100, 200, 300]], 0.02, 1])
    assert f.MZM_PV(flows, 0.02) == approx([100, 200, 300])


def test_spreads_by_deal_and_by_term_are_never_confused():
    flows, spreads = [[5, 105], [3, 103]], [0.01, 0.02]
    by_term, by_deal = (
        [f.MTM_PV(row, 0.02, spreads) for row in flows],
        [f.MTM_PV(row, 0.02, s) for row, s in zip(flows, spreads, strict=True)],
    )
    assert f.MTM_PV(flows, [[0.02, 0.02]], [spreads]) == approx(by_term)
    assert f.MTM_PV(flows, [[0.02, 0.02]], [[0.01], [0.02]]) == approx(by_deal)
    with pytest.raises(InputError, match="unclear whether it runs by deal or by term"):
        f.MTM_PV(flows, [0.02, 0.02], spreads)


def test_in_a_sheet_a_bad_deal_fails_alone():
    flows = [["Deal", "Jahr 1", "Jahr 2"], ["a", 5, 105], [None] * 3, ["b", "x", 1], ["c", 3, 103], ["d", None, 100]]
    cells = [row[0] for row in f.MTM_PV.in_sheet([flows, 0.02, ["Spread", 0.03, None, 0, None, "-2 %"]])]
    assert (cells[0], cells[1], cells[2], cells[5]) == (None, approx(100), None, approx(100))
    assert "cash_flows, row 4: column 2" in str(cells[3].reason)
    assert "spreads, row 5: the cell is empty" in str(cells[4].reason)


def test_matched_funding_closes_the_cash_flows():
    table = f.MZM_FUNDING_TABLE([10, None, 40, -5, 70], PAR, 0.005)
    assert np.nansum(table.iloc[:-1, 3:].to_numpy(float), axis=0) == approx(0, abs=1e-12)
    assert cell(table, "Barwert", "t0") == approx(f.MTM_PV([10, 0, 40, -5, 70], PAR, 0.005))


def test_both_methods_earn_the_same_in_the_end():
    table = f.MTM_RESULT_TABLE([30, 30, 30, 30], [3, 103], PAR, 0.02, 0.004, -1).set_index("Barwert / value")
    final_cash = table.iloc[2, -1]
    assert (table.iloc[3].sum(), table.iloc[7].sum()) == approx((final_cash, final_cash))


@pytest.mark.parametrize("kind", KINDS)
def test_on_a_flat_curve_a_default_has_no_market_loss(kind):
    table = f.MTM_DEFAULT_TABLE(100, 0.05, 6, 0.03, 0.02, 2, 0.4, kind)
    nominal, margin, market, value, recovery, loss = column(table, "Marktzins")
    assert (market, nominal + margin, recovery, loss) == approx(
        (0, value, -0.4 * nominal, value - 0.4 * nominal), abs=1e-10
    )
    assert cell(table, "Margen", "Marktbewertung") == approx(0, abs=1e-10)


def test_the_six_shocks_on_a_zero_bond():
    decay, zero = np.exp(-3 / 4), np.log(1.03)
    short, long = 0.025 * decay, 0.01 * (1 - decay)
    moves = np.array([0, 0.02, -0.02, short, -short, -0.65 * short + 0.9 * long, 0.8 * short - 0.6 * long])
    table = f.MTM_SHOCK_TABLE([0, 0, 100], 0.03, 0.01)
    assert column(table, "MZM Barwert") == approx(100 * np.exp(-3 * (zero + moves)))
    assert column(table, "MTM Änderung") == approx(100 / 1.04**3 * np.expm1(-3 * moves))


def test_the_floor_stops_a_fall_and_lifts_nothing():
    assert cell(f.MTM_SHOCK_TABLE([0, 100], 0, 0), "Parallel ab", "MZM Barwert") == approx(100 * np.exp(2 * 0.0144))
    assert cell(f.MTM_SHOCK_TABLE([0, 100], -0.02, 0), "Parallel ab", "MZM Änderung") == approx(0, abs=1e-12)
    assert cell(f.MTM_SHOCK_TABLE([0, 100], 0, 0, 0.03, floor=-0.5), "Parallel ab", "MZM Barwert") == approx(
        100 * np.exp(0.06)
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: f.MZM_PV([1] * 6, PAR), "par_rates: the curve has 5 terms and is shorter than the 6"),
        (lambda: f.MTM_PV([1] * 3, PAR, [0.01, 0.01]), "spreads: the curve has 2 terms"),
        (lambda: f.MZM_PV([1] * 3, [0.01, 0.01, 0.6]), "par_rates: the par rates imply a discount factor of 0 or less"),
        (lambda: f.MTM_PV([1] * 3, 0.01, [0, 0, 0.6]), "spreads: the par rates imply a discount factor"),
        (lambda: f.MTM_PV([[1, 1]] * 3, 0.01, [0.01] * 4), "has 4 rows, but cash_flows has 3"),
        (lambda: f.MTM_DEFAULT_TABLE(100, 0.05, 5, PAR, 0, 5), "repaid by then"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
