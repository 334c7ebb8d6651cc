import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from riskblatt import InputError
from riskblatt import functions as f
from support.tables import cell

# Hull and White, Journal of Derivatives 12(2), 2004, Table 7, Gaussian copula: correlation, attach, detach, bp.
# 100 names, hazard 1 %, recovery 40 %, rate 5 %, five years, quarterly. The table holds to 4 % or 1 bp.
HULL_WHITE_TABLE_7 = [
    (0.1, 0, 0.03, 2279),
    (0.1, 0.03, 0.06, 450),
    (0.1, 0.06, 0.1, 89),
    (0.1, 0.1, 1, 1),
]


@pytest.mark.parametrize(("correlation", "attach", "detach", "spread"), HULL_WHITE_TABLE_7)
def test_hull_white_table_7(correlation, attach, detach, spread):
    assert 1e4 * f.TRANCHE_SPREAD(attach, detach, 100, 0.01, 0.4, correlation, 0.05, 5) == approx(
        spread, rel=0.04, abs=1
    )


@pytest.mark.parametrize(("names", "correlation"), [(1, 0.3), (10, 0), (100, 0.3), (125, 0.95), (2000, 0.5)])
def test_one_period_against_summing_the_binomial(names, correlation):
    defaults, pd = np.arange(names + 1), 1 - np.exp(-0.05)
    payoff = np.clip(0.6 * defaults / names - 0.03, 0, 0.04) / 0.04

    def given(x):
        conditional = stats.norm.cdf((stats.norm.ppf(pd) - correlation**0.5 * x) / (1 - correlation) ** 0.5)
        return stats.binom.pmf(defaults, names, max(conditional, 1e-200)) @ payoff * stats.norm.pdf(x)

    lost = integrate.quad(given, -8, 8, epsabs=1e-12, limit=300)[0]
    expected = lost * np.exp(-0.02) / ((1 - lost) * np.exp(-0.04) + lost / 2 * np.exp(-0.02))
    assert f.TRANCHE_SPREAD(0.03, 0.07, names, 0.05, 0.4, correlation, 0.04, 1, 1) == approx(expected, rel=1e-7)


def test_the_whole_pool_pays_its_hazard_whatever_the_correlation():
    assert f.TRANCHE_SPREAD(0, 1, 50, 0.02, 0, [0, 0.3, 0.9], -0.01, 4.6, 12) == approx([0.02] * 3, rel=1e-3)


def test_correlation_moves_cost_from_core_to_senior_capital():
    core, senior = (
        f.TRANCHE_SPREAD(*points, 100, 0.01, 0.4, [0.1, 0.3, 0.6], 0.04, 5) for points in ((0, 0.04), (0.08, 1))
    )
    assert (np.diff(core) < 0).all() and (np.diff(senior) > 0).all()


def test_the_equity_correction_is_the_old_holders_gain():
    table = f.MTM_BALANCE_TABLE([100, 100], ["A", "P"], 0.01, 3, 0.02, [None, 0.005])
    gain = 0.5 * sum(1.025**-year for year in (1, 2, 3))
    assert cell(table, "Eigenkapital", "Barwert") == approx(-gain)


@pytest.mark.parametrize("detach", [0.03, 0.02])
def test_attach_must_lie_below_detach(detach):
    with pytest.raises(InputError, match="attach: it must be below detach"):
        f.TRANCHE_SPREAD(0.03, detach, 100, 0.01, 0.4, 0.3, 0.05, 5)
