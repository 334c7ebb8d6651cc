"""A made-up book with every product and term, for the benchmarks and the tests."""

import datetime
from typing import Any

import numpy as np
import pandas as pd

TODAY = datetime.date(2026, 12, 31)
CURVE = [["3M", 0.0205], ["1Y", 0.022], ["5Y", 0.025], ["10Y", 0.028], ["31Y", 0.029]]
_MIX = {"annuity": 30, "instalment": 12, "bullet": 18, "capitalising": 4, "demand": 20, "credit line": 4}
_MIX |= {"guarantee": 3, "swap": 3, "cash": 2, "holding": 2, "non-interest": 2}
_LOANS = ("annuity", "instalment", "bullet")


def mixed_book(count: int, seed: int = 1) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    product = rng.permutation(np.resize(np.repeat(list(_MIX), list(_MIX.values())), count))
    balance, days = rng.lognormal(12, 0.7, count).round(2), rng.integers(800, 10_900, count)

    def some(share: float, *products: str) -> pd.Series:
        return pd.Series((rng.random(count) < share) & np.isin(product, products))

    def where(rows: pd.Series, values: object) -> pd.Series:
        return pd.Series(values, index=rows.index).where(rows)

    def after(days: Any) -> Any:
        return np.datetime64(TODAY) + days

    is_asset = some(0.6, *_MIX) | some(1, "cash", "holding")
    floats, is_swap, is_foreign = some(0.4, *_LOANS), some(1, "swap"), some(0.3, "bullet") & (np.arange(count) % 9 == 0)
    has_defaulted, is_security = some(0.04, *_LOANS) & is_asset, some(0.4, "bullet") & is_asset
    columns = {
        "deal": [f"K-{number}" for number in range(count)],
        "borrower": [f"Kunde {number}" for number in rng.integers(count, size=count)],
        "sector": rng.integers(4, size=count).astype(str),
        "product": product,
        "side": np.where(is_asset, "A", "P"),
        "balance": np.where(is_foreign, balance / 10, balance),
        "interest rate": where(~some(1, "non-interest"), rng.uniform(0, 0.06, count).round(4)),
        "frequency": np.where(product == "annuity", 12, rng.choice([1, 2, 4], count)),
        "day count": rng.choice(["30/360", "30E/360", "act/360", "act/act"], count),
        "maturity": where(~some(1, "demand", "cash", "holding"), after(days)),
        "fixed until": where(floats | is_swap, after(rng.integers(1, np.where(is_swap, 180, days)))),
        "quoted margin": where(floats & some(0.4, *_LOANS), 0.012),
        "floating rate": where(some(0.5, "swap"), 0.021),
        "next payment": where(some(0.2, *_LOANS), after(rng.integers(1, 31, count))),
        "first repayment": where(some(0.1, "annuity", "instalment"), after(days // 4)),
        "prepayment rate": where(some(0.3, "annuity"), 0.03),
        "payment": where(some(0.5, "annuity") & ~is_foreign, (balance * 0.008).round(2)),
        "monthly rate": where(some(1, "demand", "credit line"), rng.choice([0, 0.01, 0.03], count)),
        "pass-through": where(some(0.5, "demand"), 0.4),
        "limit": where(some(0.3, "demand", "instalment"), 1.5 * balance),
        "haircut": where(is_security, 0.07),
        "market value": where(is_security | is_swap, balance * np.where(is_swap, 0.02, 0.95)),
        "exchange rate": where(is_foreign, 1.07),
        "PD": np.where(has_defaulted, 1, rng.choice([0.0005, 0.003, 0.01, 0.04], count)),
        "LGD": rng.choice([0.1, 0.45], count),
        "provision": where(has_defaulted & some(0.5, *_LOANS) & ~is_foreign, 0.4 * balance),
        "collateral deducted": where(some(0.3, "annuity"), 0.6 * balance),
        "class": rng.choice(["corporate", "mortgage", "retail"], count),
        "standard weight": rng.choice([0.35, 1], count),
    }
    return pd.DataFrame(columns)
