"""Borrowers whose loans have different PDs, against exact convolution."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri

from riskblatt import functions as f
from support.tables import cell

RHO = 0.2
FACTOR = np.linspace(-8, 8, 641)
WEIGHT = np.exp(-(FACTOR**2) / 2) / np.exp(-(FACTOR**2) / 2).sum()


def book(seed, count=40):
    """Losses are whole numbers. Half of the loans share six borrowers."""
    rng = np.random.default_rng(seed)
    obligor = np.where(np.arange(count) < count // 2, rng.integers(6, size=count), 10 + np.arange(count))
    return rng.integers(1, 30, count), rng.choice([0.001, 0.004, 0.02, 0.06], count), obligor


def conditional(pd):
    return ndtr((ndtri(pd) - np.sqrt(RHO) * FACTOR) / np.sqrt(1 - RHO))[:, None]


def distribution(loss, pd, obligor, defaulting=None):
    """The probability of each loss; with `defaulting`, of that loss and a default of that loan."""
    given = np.eye(1, loss.sum() + 1).repeat(len(FACTOR), axis=0)
    for name in set(obligor):
        own, mixed = obligor == name, 0
        for low, high in itertools.pairwise([0, *sorted(set(pd[own])), 1]):
            if defaulting is None or not own[defaulting] or pd[defaulting] >= high:
                mixed += (conditional(high) - conditional(low)) * np.roll(given, loss[own & (pd >= high)].sum(), axis=1)
        given = mixed
    return WEIGHT @ given


def tail_of(probability, level):
    """The VaR, and each loss's share in the tail."""
    var = int(np.argmax(np.cumsum(probability) >= level))
    share = 1.0 * (np.arange(len(probability)) > var)
    share[var] = (1 - level - probability @ share) / probability[var]
    return var, share / (1 - level)


def shortfall(loss, pd, obligor, level):
    probability = distribution(loss, pd, obligor)
    return probability * tail_of(probability, level)[1] @ np.arange(len(probability))


@pytest.mark.parametrize("method", ["tail", "plain"])
@pytest.mark.parametrize("seed", range(3))
def test_var_and_es(seed, method):
    loss, pd, obligor = book(seed)
    table = f.CREDIT_RISK_TABLE(loss, pd, 1, RHO, 0.99, scenarios=300_000, obligor=obligor, method=method)
    assert cell(table, "VaR", "Betrag") == approx(tail_of(distribution(loss, pd, obligor), 0.99)[0], abs=1.01)
    for label, right in (("ES", shortfall(loss, pd, obligor, 0.99)), ("Simulierter", loss @ pd)):
        assert cell(table, label, "Betrag") == approx(right, abs=4 * cell(table, label, "Standardfehler"))


@pytest.mark.parametrize("seed", range(3))
def test_contributions(seed):
    loss, pd, obligor = book(seed)
    share = tail_of(distribution(loss, pd, obligor), 0.99)[1]
    right = [each * distribution(loss, pd, obligor, row) @ share for row, each in enumerate(loss)]
    found = f.CREDIT_ES_CONTRIBUTION(loss, pd, 1, RHO, 0.99, scenarios=300_000, obligor=obligor)
    assert found == approx(right, rel=0.04, abs=0.01)


@pytest.mark.parametrize("row", [0, 1, 2, 30])
def test_what_if(row):
    loss, pd, obligor = book(1)
    is_new = np.arange(len(loss)) == row
    right = shortfall(loss, pd, obligor, 0.99) - shortfall(loss * ~is_new, pd, obligor, 0.99)
    table = f.CREDIT_WHAT_IF_TABLE(loss, pd, 1, RHO, np.where(is_new, "add", "keep"), 0.99, obligor=obligor)
    assert cell(table, "ES", "Änderung") == approx(right, abs=4 * cell(table, "ES", "Standardfehler"))


def test_the_order_of_the_rows_does_not_matter():
    loss, pd, obligor = book(5)
    assert f.CREDIT_ES(loss, pd, 1, RHO, obligor=obligor) == f.CREDIT_ES(
        loss[::-1], pd[::-1], 1, RHO, obligor=obligor[::-1]
    )


def test_a_var_on_a_step_has_no_standard_error_unless_it_is_near_the_edge():
    def var(pd, seed):
        table = f.CREDIT_RISK_TABLE([400, 4], [pd, 0.2], 1, RHO, 0.999, seed=seed)
        return cell(table, "VaR", "Betrag"), cell(table, "VaR", "Standardfehler")

    assert {var(0.0003, seed) for seed in range(8)} == {(4, 0)}
    assert np.mean([var(0.001, seed)[1] for seed in range(8)]) > 50
