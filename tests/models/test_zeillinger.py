import itertools
import tracemalloc

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from riskblatt import InputError
from riskblatt import functions as f
from support.tables import cell, column


def small_book(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(3, 10)
    pd = rng.choice([0, 1, np.nan], size, p=[0.15, 0.1, 0.75])
    pd[0] = np.nan
    return rng.uniform(1, 100, size), np.where(np.isnan(pd), rng.uniform(0, 1, size) ** 2, pd)


def all_scenarios(loss, pd):
    defaults = np.array(list(itertools.product([0, 1], repeat=len(pd))))
    return defaults, np.where(defaults, pd, 1 - pd).prod(axis=1), defaults @ loss


@pytest.mark.parametrize("seed", range(30))
def test_against_all_scenarios(seed):
    loss, pd = small_book(seed)
    defaults, chance, lost = all_scenarios(loss, pd)
    count = defaults.sum(axis=1)
    some = chance * (count > 0)
    assert f.MIN1_DEFAULT_PROB(loss, pd) == approx(some.sum())
    assert f.MIN1_DEFAULT_EL(loss, pd) == approx(some @ lost / some.sum())
    assert f.MIN1_DEFAULT_CONTRIBUTION(loss, pd) == approx(some @ defaults * loss / some.sum())
    assert f.LOSS_VARIANCE(loss, pd) == approx(chance @ lost**2 - (chance @ lost) ** 2)
    assert column(f.SINGLE_DEFAULT_TABLE(loss, pd), "PD nur")[:-1] == approx((chance * (count == 1)) @ defaults)
    for low, high in itertools.combinations_with_replacement(range(len(pd) + 2), 2):
        span = chance * (low <= count) * (count <= high)
        assert f.EXACT_DEFAULTS_PROB(loss, pd, low, high) == approx(span.sum(), rel=1e-11, abs=0)
        if span.any():
            assert f.EXACT_DEFAULTS_EL(loss, pd, low, high) == approx(span @ lost / span.sum(), rel=1e-11)
        else:
            with pytest.raises(InputError, match="rule out"):
                f.EXACT_DEFAULTS_EL(loss, pd, low, high)


def test_exactly_k_in_a_large_book_neither_underflows_nor_needs_a_square_matrix():
    count = 50_000
    loss, pd = np.linspace(1, 3, count), np.full(count, 0.05)
    tracemalloc.start()
    assert f.EXACT_DEFAULTS_EL(loss, pd, 3) == approx(6)
    assert f.EXACT_DEFAULTS_PROB(loss, pd, 2400, 2500) == approx(np.diff(stats.binom.cdf([2399, 2500], count, 0.05))[0])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1000 * count


def test_a_tiny_pd_keeps_its_precision():
    assert f.MIN1_DEFAULT_PROB([5, 7], 1e-12) == approx(2e-12, rel=1e-11, abs=0)
    assert f.MIN1_DEFAULT_EL([5, 7], 1e-12) == approx(6, rel=1e-11)
    assert f.EXACT_DEFAULTS_PROB([5, 7], 1e-12, 2) == approx(1e-24, rel=1e-11, abs=0)


@pytest.mark.parametrize("correlation", [1e-6, 0.2, 0.9, 0.999])
@pytest.mark.parametrize("pd", [1e-12, 0.03, 0.9])
def test_correlation_leaves_a_single_loan_its_pd(pd, correlation):
    assert f.MIN1_DEFAULT_PROB(1, pd, None, correlation) == approx(pd, rel=1e-10, abs=0)


@pytest.mark.parametrize(("count", "correlation"), [(2, 0.3), (35, 0.2), (35, 0.95), (100_000, 0.6)])
def test_correlation_against_adaptive_quadrature(count, correlation):
    def survival(x):
        return stats.norm.sf(
            (stats.norm.ppf(0.002) - correlation**0.5 * x) / (1 - correlation) ** 0.5
        ) ** count * stats.norm.pdf(x)

    expected = 1 - integrate.quad(survival, -9, 9, epsabs=1e-13, limit=500)[0]
    assert f.MIN1_DEFAULT_PROB(np.ones(count), 0.002, None, correlation) == approx(expected, rel=1e-8)


def test_top_n_keeps_the_largest_and_ties_go_to_the_higher_pd():
    loss, pd = [5, 9, 5, 1], [0.1, 0.2, 0.3, 0.9]
    assert f.MIN1_DEFAULT_PROB(loss, pd, 2) == approx(1 - 0.8 * 0.7)
    assert f.MIN1_DEFAULT_EL(loss, pd, 99) == approx(f.MIN1_DEFAULT_EL(loss, pd))
    assert list(column(f.TOP_N_TABLE(loss, pd, 3, None, list("abcd")), "Kredit"))[:3] == ["b", "c", "a"]
    assert list(f.MIN1_DEFAULT_CONTRIBUTION(loss, pd, 2) > 0) == [False, True, True, False]


@pytest.mark.parametrize("correlation", [0, 0.3])
@pytest.mark.parametrize("target", [0.001, 0.1, 0.3, 0.45])
def test_top_n_for_a_target_is_the_first_that_reaches_it(target, correlation):
    rng = np.random.default_rng(3)
    loss, pd = rng.uniform(1, 9, 60), rng.uniform(0.005, 0.05, 60)
    first = next(n for n in range(1, 61) if f.MIN1_DEFAULT_PROB(loss, pd, n, correlation) >= target)
    assert f.MIN1_DEFAULT_TOP_N(loss, pd, target, correlation) == first


def test_concentration_against_the_definitions():
    x = np.append(np.random.default_rng(1).lognormal(size=30), 0)
    shares, positive = x / x.sum(), x[x > 0]
    assert f.GINI(x) == approx(np.abs(x[:, None] - x).mean() / (2 * x.mean()))
    assert f.THEIL(x) == approx((positive / x.mean() * np.log(positive / x.mean())).sum() / len(x))
    assert f.HOOVER(x) == approx(np.maximum(x - x.mean(), 0).sum() / x.sum())
    assert f.ROSENBLUTH(x) == approx(1 / (2 * np.arange(1, 32) @ np.sort(shares)[::-1] - 1))
    assert f.EFFECTIVE_LOANS(x) == approx(x.sum() ** 2 / (x**2).sum())
    assert (f.GINI([0.1] * 7), f.HERFINDAHL(5), f.HERFINDAHL([2] * 4)) == (0, 1, 0.25)


@pytest.mark.parametrize("name", ["HERFINDAHL", "EFFECTIVE_LOANS", "GINI", "THEIL", "HOOVER", "ROSENBLUTH"])
def test_all_zeros_have_no_concentration(name):
    with pytest.raises(InputError, match="every amount is 0"):
        getattr(f, name)([0, 0])


def test_connected_clients():
    arguments = ([30, 5, 10, 7], [0.01, 0.2, 0.05, 0.3], ["G", None, "G", None])
    for rule, group_pd in (("gewichtet", 0.02), ("mean", 0.03), ("worst", 0.05)):
        table = f.CONNECTED_CLIENTS_TABLE(*arguments, rule, ["a", "G", "c", "d"])
        assert table.values.tolist() == [["G", 40, approx(group_pd), 2], ["G", 5, 0.2, 1], ["d", 7, approx(0.3), 1]]


BEFORE = (["a", "b", "c"], [30, 20, 10], [0.01, 0.02, 0.03])


@pytest.mark.parametrize(
    ("after", "effects"),
    [
        ((["c", "b", "a"], [10, 20, 30], [0.05, 0.02, 0.04]), ["PD"]),
        ((["a", "b", "c"], [35, 20, 5], [0.01, 0.02, 0.03]), ["Betrag"]),
        ((["a", "b", "x"], [30, 20, 50], [0.01, 0.02, 0.2]), ["Zu-"]),
        ((["a", "x"], [33, 50], [0.04, 0.2]), ["PD", "Betrag", "Zu-"]),
    ],
)
def test_change_is_split_without_remainder(after, effects):
    table = f.MIN1_DEFAULT_CHANGE_TABLE(*BEFORE, *after)
    parts = {name: cell(table, name, "Erwarteter") for name in ("PD", "Betrag", "Zu-")}
    assert sum(parts.values()) == approx(f.MIN1_DEFAULT_EL(*after[1:]) - f.MIN1_DEFAULT_EL(*BEFORE[1:]))
    assert [name for name, part in parts.items() if abs(part) > 1e-9] == effects


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: f.MIN1_DEFAULT_EL([1, 2], 0), "no default is possible"),
        (lambda: f.EXACT_DEFAULTS_PROB([1, 2], 0.1, 2, 1), "k_to: 1 is below k_from"),
        (lambda: f.MIN1_DEFAULT_TOP_N([1, 2], 0.01), "reach only 1.99 %"),
        (
            lambda: f.MIN1_DEFAULT_CHANGE_TABLE(*BEFORE, ["a", "a"], [1, 2], 0.1),
            "client_after, row 2: this client is listed twice",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
