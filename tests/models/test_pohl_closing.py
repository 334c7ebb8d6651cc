import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, linprog

from riskblatt import InputError
from riskblatt import functions as f
from riskblatt.cells.results import Failure
from riskblatt.replication import pohl
from support.tables import column


def payments(deal, term, rate, per_year, periods):
    """One bullet deal written out: a coupon every year back from its maturity, the first pro rata."""
    flows = np.zeros(periods)
    flows[term - 1] -= deal
    for period in range(term, 0, -per_year):
        flows[period - 1] -= deal * rate * min(period / per_year, 1)
    return flows


def by_root_finder(gaps, rate, spreads, opening, per_year):
    """The paper's deals for a ladder with one dip, by trial of each last band and a root-finder on the longest deal."""

    def deals_for(bands, longest):
        deals, rest = np.zeros(len(gaps)), gaps.copy()
        for term in range(bands, 0, -1):
            cost = rate[term - 1] + spreads[term - 1] * ((longest if term == bands else rest[term - 1]) > 0)
            deals[term - 1] = longest if term == bands else rest[term - 1] / (1 + cost * min(term / per_year, 1))
            rest += payments(deals[term - 1], term, cost, per_year, len(gaps))
        return deals, rest

    if (opening + np.cumsum([0, *gaps]) >= 0).all():
        return np.zeros(len(gaps))
    for bands in range(1, len(gaps) + 1):
        longest = brentq(lambda x, bands=bands: deals_for(bands, x)[0].sum() + opening, -1e6, 1e6, xtol=1e-13)
        deals, rest = deals_for(bands, longest)
        if (np.cumsum(rest) >= -1e-9).all():
            return deals
    return None


def random_case(seed):
    """Several troughs, a sloped curve that may be negative, negative spreads, and short periods."""
    rng = np.random.default_rng(seed)
    periods, per_year = rng.integers(2, 15), rng.choice([1, 1, 2, 4, 12])
    gaps = rng.normal(0, 100, periods) + np.linspace(-50, 90, periods)
    rate = rng.uniform(-0.015, 0.05) + np.linspace(0, rng.uniform(-0.01, 0.02), periods)
    return gaps, rate, rng.uniform(-0.002, 0.02, periods), rng.normal(0, 50), int(per_year)


def balancing_deals(gaps, *more):
    return f.LIQ_BALANCE_TABLE(gaps, *more)["t0"].to_numpy()[len(gaps) : 0 : -1]


def cost_or_none(*case):
    try:
        return f.LIQ_BALANCE(*case)
    except InputError as error:
        assert "never recovers" in str(error)
        return None


@pytest.mark.parametrize("seed", range(30))
def test_a_ladder_with_one_dip_gets_the_papers_deals(seed):
    _, rate, spreads, opening, per_year = random_case(seed)
    rng, turn = np.random.default_rng(seed), len(rate) // 2
    gaps = np.append(-rng.uniform(100, 200, turn), rng.uniform(250, 400, len(rate) - turn))
    case = (gaps, rate + 0.04, spreads, opening / 2, per_year)
    assert balancing_deals(*case) == approx(by_root_finder(*case), abs=1e-9)


def cheapest_loans(gaps, rate, spread, opening, per_year, cash_earns):
    """A linear programme over loans taken today that keep the balance non-negative; None if none do."""
    periods = len(gaps)
    par_deals = np.array([-payments(1, term, rate, per_year, periods) for term in range(1, periods + 1)])
    factors = np.linalg.solve(par_deals, np.ones(periods))
    loans = np.array([payments(1, term, rate + spread, per_year, periods) for term in range(1, periods + 1)])
    weights = factors if cash_earns else np.ones(periods)
    effect = np.cumsum(np.column_stack([np.ones(periods), loans * weights]), axis=1)
    result = linprog(-(loans + par_deals) @ factors, -effect.T, np.cumsum([opening, *(gaps * weights)]))
    return result.fun if result.success else None


def dipping_ladder(seed):
    """Several dips, empty periods, and an opening balance of either sign."""
    rng = np.random.default_rng(seed)
    periods = rng.integers(2, 25)
    gaps = rng.normal(0, 100, periods) * (rng.random(periods) < 0.7) * rng.choice([1, 1, 10], periods)
    gaps[-1] += abs(gaps.sum()) + rng.uniform(1, 300)
    opening, per_year = rng.choice([0, rng.normal(0, 200)]), int(rng.choice([1, 1, 4, 12]))
    return gaps, rng.uniform(0, 0.06), rng.uniform(0.001, 0.03), opening, per_year


@pytest.mark.parametrize("seed", range(200))
def test_the_cost_lies_between_borrowing_with_and_without_interest_on_surplus_cash(seed):
    case = dipping_ladder(seed)
    cost, lower, upper = cost_or_none(*case), cheapest_loans(*case, True), cheapest_loans(*case, False)
    if cost is None:
        assert upper is None
    else:
        assert lower - 1e-6 <= cost <= (np.inf if upper is None else upper + 1e-6)


def test_the_lower_bound_is_the_method_on_the_papers_ladder():
    case = (np.array(pohl.ABB_10_GAPS.row_values("Liquiditätssaldo")), 0.037, 0.01, 0, 1)
    assert f.LIQ_BALANCE(*case) == approx(cheapest_loans(*case, True))


@pytest.mark.parametrize("make", [random_case, dipping_ladder])
@pytest.mark.parametrize("seed", range(40))
def test_the_cost_is_continuous_in_the_gaps(make, seed):
    """Along a line through many ladders, the largest step shrinks with the spacing. A jump would not."""
    gaps, *terms = make(seed)
    direction = np.random.default_rng(seed).normal(0, 100, len(gaps))
    gaps[-1] += 5 * (np.abs(gaps).sum() + np.abs(direction).sum() + abs(terms[2]))
    low, high = -1.0, 1.0
    for _ in range(5):
        line = np.linspace(low, high, 201)
        steps = np.abs(np.diff(f.LIQ_BALANCE(gaps + line[:, None] * direction, *terms)))
        low, high = line[steps.argmax() :][:2]
    assert steps.max() < 1e-6


def test_an_inflow_pays_a_later_outflow_before_it_backs_a_loan():
    assert f.LIQ_BALANCE([0, 0, 0, 0, 1000, -1000, 100], 0.03, 0.01) == 0
    assert 0 < f.LIQ_BALANCE([0, 0, 0, 0, 1000, -1001, 100], 0.03, 0.01) <= 0.082
    assert 0.193 <= f.LIQ_BALANCE([-10, 10.5, 1000, 0, 0, 0, 0, 0, -1000, 200], 0.03, 0.01) <= 0.230


def test_an_opening_balance_earns_the_rate_but_is_not_invested_at_a_loss():
    assert f.LIQ_BALANCE([0, 0, 0, -1120, 100], 0.03, 0.01, 1000) == 0
    assert 0 < f.LIQ_BALANCE([0, -1000.01, 100], -0.01, 0.01, 1000) < 0.001


def test_spreads_at_which_no_loan_yields_cash_never_recover():
    assert cost_or_none([*[0] * 59, 1e6], 0.03, 0.05, -10) is None


@pytest.mark.parametrize("seed", range(120))
def test_deals_leave_no_shortfall_and_borrow_no_more_than_is_needed(seed):
    case = gaps, rate, spreads, opening, per_year = random_case(seed)
    if cost_or_none(*case) is None:
        # Interest can cost at most the highest rate on the whole deficit, or on all cash at a negative one.
        worst = np.abs([rate, rate + spreads]).max() * len(gaps) / per_year * (np.abs(gaps).sum() + abs(opening))
        assert opening + gaps.sum() < worst
        return
    periods, deals = len(gaps), balancing_deals(*case)
    flows = sum(payments(x, t + 1, rate[t] + spreads[t] * (x > 0), per_year, periods) for t, x in enumerate(deals))
    balance = np.cumsum([opening + deals.sum(), *(gaps + flows)])
    assert balance.min() > -1e-9
    borrowed = np.flatnonzero(deals > 0)
    for earlier, term in zip([0, *(borrowed + 1)], borrowed, strict=False):
        assert balance[earlier : term + 1].min() == approx(0, abs=1e-9), "this loan could have been shorter"

    par_deals = np.array([-payments(1, t + 1, rate[t], per_year, periods) for t in range(periods)])
    factors = np.linalg.solve(par_deals, np.ones(periods))
    paid = sum(
        payments(x, t + 1, 0, per_year, periods) - payments(x, t + 1, spreads[t] * (x > 0), per_year, periods)
        for t, x in enumerate(deals)
    )
    assert f.LIQ_BALANCE(*case) == approx(paid @ factors, abs=1e-11)


@pytest.mark.parametrize("seed", range(20))
def test_present_value_deals_close_every_gap(seed):
    case = gaps, rate, spreads, opening, per_year = random_case(seed)
    deals = f.LIQ_PV_TABLE(*case)["t0"].to_numpy()[len(gaps) : 0 : -1]
    flows = sum(payments(x, t + 1, rate[t] + spreads[t] * (x > 0), per_year, len(gaps)) for t, x in enumerate(deals))
    assert flows == approx(-gaps)
    assert f.LIQ_PV(*case) == approx(opening + deals.sum())


def test_a_matrix_gives_what_its_rows_give():
    ladders = np.random.default_rng(5).normal(0, 100, (6000, 8)) + np.linspace(-100, 100, 8)
    ladders[:, -1] += 2000
    assert f.LIQ_BALANCE(ladders, 0.03, 0.01)[::100] == approx(
        [f.LIQ_BALANCE(row, 0.03, 0.01) for row in ladders[::100]], rel=1e-12
    )


def test_interest_can_push_the_recovery_back_or_rule_it_out():
    assert np.count_nonzero(f.LIQ_BALANCE_TABLE([100, 50], 0.04, 0.01, -100)["t0"][1:3]) == 2
    with pytest.raises(InputError, match=r"never recovers: after interest, 5\.00"):
        f.LIQ_BALANCE([100], 0.04, 0.01, -100)


def test_no_shortfall_costs_nothing():
    assert f.LIQ_BALANCE([0.3, -0.1, -0.2], 0.0, 0.01) == 0
    assert f.LIQ_BALANCE([0, 0], 0.03, 0.01) == 0


def test_in_a_sheet_each_ladder_that_never_recovers_names_its_own_shortfall():
    cells = f.LIQ_BALANCE.in_sheet([[[-10, 0], [10, 5], [None, None], [0, -7]], 0, 0])
    assert [row[0] for row in cells[1:3]] == [0, None]
    assert isinstance(cells[0][0], Failure)
    assert "row 1" in str(cells[0][0].reason) and "10.00" in str(cells[0][0].reason)
    assert "row 4" in str(cells[3][0].reason) and "7.00" in str(cells[3][0].reason)


def test_forward_spreads_of_flat_curves_are_flat():
    assert f.LIQ_FORWARD_SPREADS(0.03, [0.01] * 5, 2) == approx([0.01] * 5)


def test_one_year_forward_spread_follows_from_the_discount_factors():
    plain, risky = f.MZM_DISCOUNT_FACTORS([0.01, 0.02]), f.MZM_DISCOUNT_FACTORS([0.01, 0.02], [0.004, 0.007])
    assert f.LIQ_FORWARD_SPREADS([0.01, 0.02], [0.004, 0.007])[0] == approx(risky[0] / risky[1] - plain[0] / plain[1])


def test_risk_tables_measure_against_the_benchmark():
    gaps, scenarios = [-20, 10, 30], [[0.01, 0.02, 0.03], [0.02, 0.02, 0.02]]
    extra_cost = [f.LIQ_BALANCE(gaps, 0.03, each) - f.LIQ_BALANCE(gaps, 0.03, 0.005) for each in scenarios]
    assert column(f.LIQ_BALANCE_RISK_TABLE(gaps, 0.03, 0.005, scenarios), "Liquiditätsrisiko") == approx(
        [0, *extra_cost]
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: f.LIQ_PV([1, 2, 3], 0.03, [0.01, 0.01]), "spreads: the curve has 2 terms and is shorter"),
        (lambda: f.LIQ_PV([1, 2, 3], [0.01, 0.01, 0.9], 0), "rate: the par rates imply a discount factor of 0"),
        (lambda: f.LIQ_BALANCE([1, 2], 3.7, 0), "enter 3.7 %"),
        (lambda: f.LIQ_BALANCE([1, 2], 0.03, 0, 0, 5), "periods_per_year: '5' is not one of"),
        (lambda: f.LIQ_SPREAD_CURVE(1, [4, 2], [0.01, 0.02]), "bucket_terms, row 2: the terms must rise"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_an_extrapolated_spread_keeps_its_sign():
    buckets, falling = [2, 4, 6, 8.5], np.array([0.0209, 0.015, 0.0123, 0.0102])
    for sign in (1, -1):
        assert f.LIQ_SPREAD_CURVE([10, 25], buckets, sign * falling) == approx([sign * 0.00894, 0])
    assert f.LIQ_SPREAD_CURVE([0.5, 2.5], [2, 4], [-0.001, 0.003]) == approx([-0.004, 0])
    assert f.LIQ_SPREAD_CURVE(0.5, [2, 4], [0.001, 0.005]) == 0
    assert f.LIQ_FORWARD_SPREADS(0.03, [0.002, 0.001], 10) == approx([0, 0], abs=1e-12)
