"""What tail sampling gains over plain sampling: variance times processor time, over seeds."""

import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from riskblatt import functions as f
from riskblatt.models import cache

_SEEDS = 100
_SLOWEST = 1.5


class Trial(NamedTuple):
    name: str
    book: dict[str, Any]
    confidence: float = 0.999
    #: The least gain for VaR and for ES.
    targets: tuple[float, float] = (1, 1)


def book(count: int, sectors: int = 1, spread: float = 1.3, pd_times: float = 1) -> dict[str, Any]:
    rng = np.random.default_rng(1)
    exposure = np.round(rng.lognormal(12, spread, count))
    pd = rng.choice(
        [0.0003, 0.001, 0.003, 0.007, 0.015, 0.03, 0.08], count, p=[0.1, 0.15, 0.25, 0.25, 0.15, 0.07, 0.03]
    )
    loans = {"exposure": exposure, "pd": np.minimum(pd * pd_times, 0.9), "lgd": 0.45, "correlation": 0.2}
    return loans | ({"sector": rng.integers(sectors, size=count), "sector_correlation": 0.5} if sectors > 1 else {})


def grouped(loans: dict[str, Any]) -> dict[str, Any]:
    """A fifth of the loans in groups of four, each loan with its own PD."""
    row = np.arange(len(loans["pd"]))
    leader = np.where(row < len(row) // 5, row - row % 4, row)
    return loans | {"obligor": leader} | ({"sector": loans["sector"][leader]} if "sector" in loans else {})


def trials() -> Iterator[Trial]:
    yield Trial("2,000 loans, one factor", book(2000), targets=(30, 50))
    yield Trial("5,000 loans, ten sectors", book(5000, 10), targets=(30, 50))
    yield Trial("30,000 loans, ten sectors", book(30_000, 10) | {"scenarios": 30_000}, targets=(30, 50))
    yield Trial("2,000 loans, a fifth in groups", grouped(book(2000)), targets=(30, 50))
    yield Trial("5,000 loans, ten sectors, a fifth in groups", grouped(book(5000, 10)), targets=(30, 50))
    yield Trial("300 lumpy loans", book(300, spread=2))
    yield Trial("300 lumpy loans, ten sectors", book(300, 10, spread=2))
    yield Trial("300 lumpy loans at 50 %", book(300, spread=2), 0.5)
    yield Trial("300 lumpy loans, ten sectors, at 95 %", book(300, 10, spread=2), 0.95)
    yield Trial("300 very lumpy loans at 95 %", book(300, spread=3), 0.95)
    yield Trial("2,000 loans, mean PD 20 %", book(2000, pd_times=25) | {"scenarios": 20_000})
    yield Trial("2,000 loans at 90 %", book(2000), 0.9)


def _run(trial: Trial, method: str, seed: int) -> list[float]:
    cache.forget()
    start = time.process_time()
    table = f.CREDIT_RISK_TABLE(**trial.book, confidences=trial.confidence, seed=seed, method=method)
    return [time.process_time() - start, *table.iloc[2:, 1]]


def report(trial: Trial, seeds: int = _SEEDS) -> bool:
    ours, plain = np.array([[_run(trial, each, seed) for each in ("tail", "plain")] for seed in range(seeds)]).swapaxes(
        0, 1
    )
    duration = np.median(ours[:, 0]) / np.median(plain[:, 0])
    gains = plain[:, 1:].var(axis=0) / ours[:, 1:].var(axis=0) / duration
    met = bool((gains >= trial.targets).all() and duration <= _SLOWEST)
    print(
        f"Noise, {trial.name}{'' if met else ': MISSED'}\n    gain     VaR {gains[0]:.1f}x, ES {gains[1]:.1f}x "
        f"(target: {trial.targets[0]}x, {trial.targets[1]}x) at {duration:.2f}x the time; "
        f"VaR noise {ours[:, 1].std(ddof=1) / ours[:, 1].mean():.2%}",
        flush=True,
    )
    return met
