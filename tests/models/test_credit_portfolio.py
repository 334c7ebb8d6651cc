import itertools

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from riskblatt import InputError
from riskblatt import functions as f
from riskblatt.models import cache, sampling
from riskblatt.models.credit.default_sampler import DefaultSampler
from riskblatt.models.credit.portfolio import LossSimulation, Portfolio
from support.tables import cell, column

X = np.linspace(-8, 8, 1601)
WEIGHTS = stats.norm.pdf(X) / stats.norm.pdf(X).sum()


def conditional(pd, correlation, x=X):
    return stats.norm.cdf((stats.norm.ppf(pd) - np.sqrt(correlation) * x) / np.sqrt(1 - correlation))


def exact_distribution(count, pd, correlation):
    return stats.binom.pmf(np.arange(count + 1)[:, None], count, conditional(pd, correlation).clip(1e-200)) @ WEIGHTS


def one_sector(loss, pd, correlation):
    one = np.ones(len(loss))
    return Portfolio(np.asarray(loss, float), pd * one, correlation * one, np.zeros(len(loss), int), np.ones((1, 1)))


def assert_sampled_from(outcomes, probabilities):
    counts = np.bincount(np.rint(outcomes).astype(int), minlength=len(probabilities))
    expected = probabilities * len(outcomes)
    rare = expected < 10
    observed, expected = (np.append(each[~rare], each[rare].sum()) for each in (counts, expected))
    assert stats.chi2.sf(((observed - expected) ** 2 / np.maximum(expected, 1)).sum(), len(observed) - 1) > 1e-4


@pytest.mark.parametrize(
    ("count", "pd", "correlation"), [(100, 0.01, 0.2), (50, 0.4, 0.3), (300, 0.05, 0.9), (40, 0.1, 0), (20, 0.97, 0.1)]
)
def test_a_homogeneous_portfolio_has_its_exact_distribution(count, pd, correlation):
    losses = LossSimulation(one_sector(np.ones(count), pd, correlation), 200_000, 1).losses()
    assert_sampled_from(losses, exact_distribution(count, pd, correlation))


@pytest.mark.parametrize("highest_pd", [0.08, 0.6])
def test_every_pattern_of_defaults_has_its_exact_probability(highest_pd):
    """Losses of 1, 2, 4 ... identify who defaulted, so this tests the thinning of unequal obligors in one group."""
    rng = np.random.default_rng(2)
    pds, correlations = rng.uniform(0.4, 1, 7) * highest_pd, rng.uniform(0.1, 0.5, 7)
    each = conditional(pds[:, None], correlations[:, None])
    patterns = np.array(list(itertools.product([0, 1], repeat=7)))[:, ::-1, None]
    exact = np.where(patterns, each, 1 - each).prod(axis=1) @ WEIGHTS
    assert_sampled_from(LossSimulation(one_sector(2 ** np.arange(7), pds, correlations), 500_000, 3).losses(), exact)


@pytest.mark.parametrize("factor", [1.0, -1.0, -3.0, -30.0])
def test_each_obligor_of_a_mixed_group_defaults_at_its_own_rate(factor):
    rng, count, scenarios = np.random.default_rng(5), 400, 20_000
    pd, correlation = rng.uniform(0.03, 0.2, count), rng.uniform(0.1, 0.3, count)
    sampler = DefaultSampler(np.ones(count), pd, correlation, np.zeros(count, dtype=int))
    parts = sampler.draw(np.full((scenarios, 1), factor), rng)
    defaults = sum(np.bincount(part.obligor[part.kept], minlength=count) for part in parts)
    exact = stats.norm.cdf((stats.norm.ppf(pd) - np.sqrt(correlation) * factor) / np.sqrt(1 - correlation))
    expected = scenarios * exact[sampler.order]
    scores = (defaults - expected) / np.sqrt(expected * (1 - expected / scenarios) + 1e-6)
    assert abs(scores.mean()) < 4 / np.sqrt(count) and np.abs(scores).max() < 4.5


def test_obligors_of_two_sectors_default_together_as_the_copula_says():
    joint = stats.multivariate_normal([0, 0], [[1, 0.24], [0.24, 1]]).cdf(stats.norm.ppf([0.1, 0.2]))
    shortfall = f.CREDIT_ES([1, 1], [0.1, 0.2], 1, [0.64, 0.25], 0.9, ["a", "b"], 0.6, 1_000_000)
    assert shortfall == approx(1 + joint / 0.1, abs=4 * np.sqrt(joint / 1e6) / 0.1)


def test_var_and_es_against_the_exact_distribution():
    probabilities, losses = exact_distribution(200, 0.02, 0.25), np.arange(201) * 5
    var = losses[np.searchsorted(np.cumsum(probabilities), 0.99)]
    es = var + np.maximum(losses - var, 0) @ probabilities / 0.01
    table = f.CREDIT_RISK_TABLE(np.full(200, 10), 0.02, 0.5, 0.25, 0.99, scenarios=400_000)
    assert cell(table, "VaR", "Betrag") == approx(var, abs=5)
    assert cell(table, "ES", "Betrag") == approx(es, abs=4 * cell(table, "ES", "Standardfehler"))
    assert cell(table, "Erwarteter", "Betrag") == approx(20)
    assert cell(table, "VaR", "Betrag") == f.CREDIT_VAR(np.full(200, 10), 0.02, 0.5, 0.25, 0.99, scenarios=400_000)


def test_a_large_portfolio_meets_gleichung_2():
    pds = np.random.default_rng(1).uniform(0.001, 0.01, 40_000)
    table = f.CREDIT_RISK_TABLE(1, pds, 0.5, 0.2, 0.995, scenarios=40_000)
    limit = f.IRB_LOSS_QUANTILE(pds, 0.5, 0.2).sum()
    assert f.CREDIT_VAR_ASYMPTOTIC(1, pds, 0.5, 0.2) == approx(limit)
    assert cell(table, "VaR", "Betrag") == approx(limit, abs=4 * cell(table, "VaR", "Standardfehler"))


def test_standard_errors_match_the_scatter_over_seeds():
    exposure = np.random.default_rng(1).lognormal(size=100)
    runs = np.array(
        [
            f.CREDIT_RISK_TABLE(exposure, 0.03, 1, 0.2, 0.99, scenarios=5000, seed=seed).to_numpy()[1:, 1:]
            for seed in range(80)
        ],
        float,
    )
    assert runs[:, :, 1].mean(axis=0) == approx(runs[:, :, 0].std(axis=0), rel=0.25)


def test_granularity_adjustment_closes_the_gap_to_the_exact_quantile():
    count, arguments = 500, (np.ones(500), 0.02, 1, 0.2, 0.995)
    exact = np.interp(0.995, np.cumsum(exact_distribution(count, 0.02, 0.2)), np.arange(count + 1) + 0.5)
    gap = exact - f.CREDIT_VAR_ASYMPTOTIC(*arguments)
    assert gap > 1
    assert f.CREDIT_GRANULARITY(*arguments) == approx(gap, rel=0.03)


@pytest.mark.parametrize("count", [30, 100, 400])
@pytest.mark.parametrize("correlation", [0.01, 0.02, 0.1, 0.2])
def test_granularity_adjustment_is_close_or_refused(count, correlation):
    arguments = (np.ones(count), 0.01, 1, correlation, 0.999)
    exact = np.searchsorted(np.cumsum(exact_distribution(count, 0.01, correlation)), 0.999)
    if correlation < 0.1 and count <= 100:
        # Of 100 loans at 1 %, five are all but enough for the level.
        with pytest.raises(
            InputError, match=f"a simulation gives ({exact}|{exact - (count == 100)}).00. Use CREDIT_VAR"
        ):
            f.CREDIT_GRANULARITY(*arguments)
    else:
        assert f.CREDIT_VAR_ASYMPTOTIC(*arguments) + f.CREDIT_GRANULARITY(*arguments) == approx(exact, rel=0.15)


def test_expected_shortfall_of_discrete_losses():
    losses = np.array([0.0] * 995 + [100.0] * 5)
    assert sampling.expected_shortfall(losses, 0.99).value == approx(50) == sampling.tail_weights(losses, 0.99) @ losses
    assert sampling.quantile(np.arange(1.0, 1001), 0.99).value == 990


def mixed_book():
    rng = np.random.default_rng(4)
    pds = np.append(rng.uniform(0, 0.5, 298) ** 2, [0, 1])
    return {
        "exposure": rng.integers(1, 9, 300),
        "pd": pds,
        "lgd": 0.5,
        "correlation": 0.3,
        "sector": rng.choice(list("cab"), 300),
    }


def test_contributions_add_up_by_obligor_and_by_sector():
    book = mixed_book() | {"sector_correlation": 0.4, "scenarios": 20_000}
    parts, shortfall = f.CREDIT_ES_CONTRIBUTION(**book), f.CREDIT_ES(**book)
    assert parts.sum() == approx(shortfall, rel=1e-12)
    assert list(parts[-2:]) == [0, book["exposure"][-1] / 2]
    assert (parts <= book["exposure"] / 2 + 1e-12).all()
    assert column(f.CREDIT_SECTOR_TABLE(**book), "ES") == approx(
        [*(parts[book["sector"] == name].sum() for name in "abc"), shortfall]
    )


@pytest.mark.usefixtures("own_cache")
def test_results_depend_on_the_seed_but_not_on_threads_or_row_order(monkeypatch):
    def run(threads, seed, rows=slice(None)):
        cache.forget()
        monkeypatch.setattr(sampling, "thread_count", lambda: threads)
        book = {name: value[rows] if np.ndim(value) else value for name, value in mixed_book().items()}
        return f.CREDIT_ES(**book, sector_correlation=0.4, scenarios=20_000, seed=seed)

    assert run(1, 1) == run(4, 1) == run(2, 1, slice(None, None, -1)) != run(4, 2)


def test_a_sector_matrix_is_matched_by_name_or_number_and_never_guessed():
    book, matrix = mixed_book() | {"scenarios": 5000}, np.array([[1, 0.9, 0.1], [0.9, 1, 0.3], [0.1, 0.3, 1]])
    frame = pd.DataFrame(matrix, list("abc"), list("abc"))
    shuffled = [[None, *"cab"], *([name, *frame.loc[name, list("cab")]] for name in "cab")]
    numbered = book | {"sector": [{"a": 1, "b": 2, "c": 10}[name] for name in book["sector"]]}
    assert (
        f.CREDIT_ES(**book, sector_correlation=frame)
        == f.CREDIT_ES(**book, sector_correlation=shuffled)
        == f.CREDIT_ES(**numbered, sector_correlation=matrix)
    )
    with pytest.raises(InputError, match="unclear which row"):
        f.CREDIT_ES(**book | {"sector": ["b", "c", "a"] * 100}, sector_correlation=matrix)
    with pytest.raises(InputError, match="no row labelled 'c'"):
        f.CREDIT_ES(**book, sector_correlation=frame.iloc[:2, :2])


def test_horizon_and_certain_outcomes():
    assert f.CREDIT_ES([1, 2, 4], 0.02, 1, 0.2, horizon=3) == approx(f.CREDIT_ES([1, 2, 4], 1 - 0.98**3, 1, 0.2))
    assert f.CREDIT_VAR([5, 7], [1, 0], 0.5, 0.2) == 2.5
    with pytest.raises(InputError, match="Use at least 1,000"):
        f.CREDIT_VAR(1, 0.1, 1, 0.2, 0.999, scenarios=500)


def test_made_up_portfolios_have_the_stated_properties():
    loans = f.IRB_STUDY_LOANS_TABLE("corporate", 9000, 43, 0.02, 0.0003, 0.0175, 0.22, 8, 0.5)
    exposure, pds = np.sort(column(loans, "Exposure"))[::-1], column(loans, "PD")
    assert (len(loans), exposure.sum(), exposure[:180].sum()) == approx((9000, 43, 21.5))
    assert (pds.min(), pds.mean(), pds.max()) == approx((0.0003, 0.0175, 0.22))
    assert set(column(loans, "Branche")) == set(range(1, 9))


def test_the_study_is_the_public_functions_on_its_own_loans():
    recipe = ("corporate", 300, 1000, 0.1, 0.001, 0.02, 0.1, 3, 0.4)
    _, exposure, pds, correlation, sector = f.IRB_STUDY_LOANS_TABLE(*recipe).T.to_numpy()
    study, horizons = f.IRB_STUDY_TABLE(*recipe, 0.5, lgd=0.6), f.IRB_STUDY_HORIZON_TABLE(*recipe, 0.5, lgd=0.6)
    assert 1000 * cell(study, "Summe", "VaR 99.5") == approx(
        f.CREDIT_VAR(exposure, pds, 0.6, correlation, None, sector, 0.5, 20_000, method="plain")
    )
    assert 1000 * cell(horizons, "4", "Entwurf") == approx(0.08 * exposure @ f.IRB_RW(pds, 0.6, 4))
    assert 1000 * cell(horizons, "4", "modifiziert") == approx(0.08 * exposure @ f.IRB_RW_LEAN(pds, 0.6, 0.3, None, 4))
