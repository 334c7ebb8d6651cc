"""Large exposures, risk weights and the portfolio model."""

from functools import partial
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from benchmarks.measure import Case, Contest
from riskblatt import functions as f
from riskblatt.models.arrays import Floats, Ints

HAS_PEER = find_spec("creditriskengine") is not None
_SECTORS, _LGD, _WITHIN, _BETWEEN, _CONFIDENCE = 10, 0.45, 0.2, 0.5, 0.99
_CHUNK_CELLS = 2_000_000


class _Loans(NamedTuple):
    exposure: Floats
    pd: Floats
    sector: Ints


def _loans(count: int, mean_pd: float = 0.01) -> _Loans:
    rng = np.random.default_rng(1)
    pd = np.minimum(mean_pd * rng.lognormal(-0.5, 1, count), 0.95)
    return _Loans(rng.lognormal(12, 1, count), pd, rng.integers(_SECTORS, size=count))


def at_least_one(count: int) -> Contest:
    # PDs so small that the product does not underflow, which would slow the baseline down.
    loss, pd, _ = _loans(count, 1 / count)
    return Contest(partial(f.MIN1_DEFAULT_EL, loss, pd), lambda: (loss * pd).sum() / -np.expm1(np.log1p(-pd).sum()))


def exactly_k(count: int, defaults: int) -> Contest:
    loss, pd, _ = _loans(count, defaults / count)
    return Contest(partial(f.EXACT_DEFAULTS_EL, loss, pd, defaults))


def risk_weights(count: int) -> Contest:
    pd, lgd = _loans(count).pd, np.random.default_rng(2).uniform(0.1, 0.9, count)

    def bare() -> Floats:
        weight = 9.765 * ndtr(1.118 * ndtri(pd) + 1.288) * (1 + 0.047 * (1 - pd) / pd**0.44)
        return np.minimum(lgd / 0.5 * weight, 12.5 * lgd)

    return Contest(partial(f.IRB_RW, pd, lgd), bare)


def _loadings() -> Floats:
    """Each sector's loadings on independent factors."""
    return np.sqrt(_WITHIN) * np.linalg.cholesky(_BETWEEN + (1 - _BETWEEN) * np.eye(_SECTORS))


def _our_var(loans: _Loans, scenarios: int) -> float:
    return f.CREDIT_VAR(loans.exposure, loans.pd, _LGD, _WITHIN, _CONFIDENCE, loans.sector, _BETWEEN, scenarios)


def _plain_var(loans: _Loans, scenarios: int) -> float:
    """One normal draw per obligor and scenario."""
    rng, own = np.random.default_rng(1), np.sqrt(1 - _WITHIN)
    thresholds, loadings = ndtri(loans.pd) / own, _loadings() / own
    losses, step = np.empty(scenarios), max(1, _CHUNK_CELLS // len(thresholds))
    for start in range(0, scenarios, step):
        count = min(step, scenarios - start)
        assets = rng.standard_normal((count, len(thresholds)))
        assets += (rng.standard_normal((count, _SECTORS)) @ loadings.T).take(loans.sector, axis=1)
        losses[start : start + count] = np.einsum("so,o->s", assets < thresholds, loans.exposure * _LGD)
    return float(np.quantile(losses, _CONFIDENCE))


def _peer_var(loans: _Loans, scenarios: int) -> float:
    from creditriskengine.portfolio.copula import simulate_multi_factor

    lgd = np.full(len(loans.pd), _LGD)
    losses = simulate_multi_factor(loans.pd, lgd, loans.exposure, _loadings()[loans.sector], scenarios, 1)
    return float(np.quantile(losses, _CONFIDENCE))


def value_at_risk(obligors: int, mean_pd: float, scenarios: int) -> Contest:
    loans = _loans(obligors, mean_pd)
    return Contest(partial(_our_var, loans, scenarios), partial(_plain_var, loans, scenarios))


def against_peer(scenarios: int) -> Contest:
    loans = _loans(12_000)
    return Contest(partial(_our_var, loans, scenarios), partial(_peer_var, loans, scenarios))


CASES = [
    Case("MIN1_DEFAULT_EL, {:,} loans", at_least_one, 1_000_000, "the numpy formula", 3, 100_000),
    Case("EXACT_DEFAULTS_EL by n, 50 of {:,} loans", partial(exactly_k, defaults=50), 100_000, grows_from=100_000),
    Case("EXACT_DEFAULTS_EL by k, {:,} of 100,000 loans", partial(exactly_k, 100_000), 500, grows_from=500),
    Case("IRB_RW, {:,} rows", risk_weights, 1_000_000, "the scipy.special formula", 2, 100_000),
    Case(
        "CREDIT_VAR, 174,000 obligors, mean PD 1 %, {:,} scenarios",
        partial(value_at_risk, 174_000, 0.01),
        20_000,
        "chunked numpy",
        slowest=1 / 30,
        grows_from=20_000,
        most_bytes=2**30,
        agreement=0.1,
    ),
    Case(
        "CREDIT_VAR, 20,000 obligors, mean PD 37 %, {:,} scenarios",
        partial(value_at_risk, 20_000, 0.45),
        10_000,
        "chunked numpy",
        slowest=1,
        agreement=0.1,
    ),
]
if HAS_PEER:
    CASES.append(
        Case("CREDIT_VAR, 12,000 obligors, {:,} scenarios", against_peer, 10_000, "creditriskengine", agreement=0.15)
    )
