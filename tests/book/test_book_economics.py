"""What must hold of any bank, on seeded random books with every product."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from benchmarks.mixed_book import CURVE, TODAY, mixed_book
from riskblatt import functions as f
from support.tables import cell, column

SEEDS = pytest.mark.parametrize("seed", range(4))
AMOUNTS = ["balance", "limit", "provision", "market value", "payment", "collateral deducted"]
STRESSES = [["Szenario", "Mehrablauf p.M.", "Mehrziehung p.M.", "Mehr-Haircut"], ["hart", 0.1, 0.1, 0.2]]
RATED = {"borrower": "X", "PD": 0.02, "LGD": 0.4, "class": "corporate", "standard weight": 1, "sector": "0"}


def results(deals):
    """Every total that the list gives."""
    tables = [
        f.BOOK_VALUE_TABLE(deals, CURVE, TODAY).iloc[-1:, :6],
        f.BOOK_SHOCK_TABLE(deals, CURVE, TODAY),
        f.BOOK_LADDER_TABLE(deals, TODAY).iloc[:, 4:8],
        f.BOOK_SURVIVAL_TABLE(deals, TODAY, STRESSES).iloc[:, 3:5],
        f.BOOK_BORROWERS_TABLE(deals).iloc[:, 1:5].sum().to_frame(),
        f.BOOK_CREDIT_TABLE(deals, scenarios=2000),
        f.BOOK_CAPITAL_TABLE(deals, TODAY),
        f.BOOK_POSITIONS_TABLE(deals, TODAY),
    ]
    numbers = [each.apply(pd.to_numeric, errors="coerce").to_numpy(float).ravel() for each in tables]
    return np.nan_to_num(np.concatenate(numbers))


def joined(deals, *rows):
    return pd.concat([deals, pd.DataFrame(rows)], ignore_index=True)


@SEEDS
def test_splitting_rows_and_reordering_the_list_change_nothing(seed):
    deals = mixed_book(150, seed)
    parts = [deals.assign(**{name: deals[name] * share for name in AMOUNTS}) for share in (0.25, 0.75)]
    split = pd.concat(parts).sample(frac=1, random_state=seed).reset_index(drop=True)
    assert results(split) == approx(results(deals), rel=1e-8, abs=1e-5)


@SEEDS
def test_a_loan_with_a_limit_is_a_loan_and_a_line(seed):
    deals = mixed_book(100, seed)
    loan = RATED | {
        "product": ["bullet", "instalment", "annuity", "demand"][seed],
        "balance": 1e6,
        "interest rate": 0.05,
        "maturity": "30.06.2030",
    }
    loan |= {"monthly rate": 0.02} if loan["product"] == "demand" else {}
    line = loan | {"product": "credit line", "balance": 3e6, "monthly rate": 0}
    assert results(joined(deals, loan | {"limit": 4e6})) == approx(
        results(joined(deals, loan, line)), rel=1e-8, abs=1e-5
    )


@SEEDS
def test_a_swap_is_its_two_legs(seed):
    rng, (side, other) = np.random.default_rng(seed), ("AP", "PA")[seed % 2]
    fixed, floating = rng.uniform(0.01, 0.04, 2)
    terms = {"balance": 1e7, "maturity": f"15.08.{2030 + seed}", "start": ["15.08.2020", "15.01.2027"][seed // 2]}
    swap = pd.DataFrame(
        [
            terms
            | {
                "product": "swap",
                "side": side,
                "interest rate": fixed,
                "floating rate": floating,
                "fixed until": "15.02.2027",
            }
        ]
    )
    floater = {
        "side": other,
        "interest rate": floating,
        "fixed until": "15.02.2027",
        "frequency": 2,
        "day count": "act/360",
    }
    legs = pd.DataFrame(
        [terms | {"product": "bullet"} | each for each in ({"side": side, "interest rate": fixed}, floater)]
    )
    assert f.BOOK_SHOCK_TABLE(swap, CURVE, TODAY).iloc[:, 1].tolist() == approx(
        f.BOOK_SHOCK_TABLE(legs, CURVE, TODAY).iloc[:, 1].tolist()
    )
    assert f.BOOK_GAPS(swap, TODAY, 12) == approx(f.BOOK_GAPS(legs, TODAY, 12), abs=1e-6)
    assert not column(f.BOOK_CASHFLOW_TABLE(swap, TODAY, "liquidity"), "Tilgung").any()


@SEEDS
def test_a_deal_at_market_terms_is_worth_its_balance(seed):
    rng = np.random.default_rng(seed)
    rate, spread = rng.uniform(0.005, 0.06), rng.uniform(0, 0.03)
    flat, terms = [[year, rate] for year in range(1, 16)], {"balance": 100, "maturity": "31.12.2038", "spread": spread}
    loans = [
        {"product": product, "interest rate": rate + spread} | more
        for product in ("bullet", "instalment", "annuity")
        for more in (
            {},
            {"first repayment": "31.12.2030"},
            {"prepayment rate": 0.07},
            {"fixed until": "31.12.2028", "quoted margin": spread},
        )
    ]
    loans += [
        {"product": "capitalising", "interest rate": rate + spread},
        {"product": "demand", "interest rate": 0.1, "monthly rate": 0},
    ]
    deals = [
        *(terms | each for each in loans),
        {"product": "cash", "balance": 100},
        {"product": "holding", "balance": 100},
    ]
    deals.append(terms | {"product": "swap", "interest rate": rate, "fixed until": "30.06.2027"})
    values = column(f.BOOK_VALUE_TABLE(pd.DataFrame(deals), flat, TODAY), "Marktwert")[:-1]
    assert values == approx([100] * (len(deals) - 1) + [0], abs=1e-8)


@SEEDS
def test_a_harder_stress_never_looks_better(seed):
    steps = np.cumsum(np.random.default_rng(seed).choice([0, 0.02, 0.1], (8, 3)), axis=0)
    stresses = [STRESSES[0], *([f"S{number}", *each] for number, each in enumerate(steps.tolist()))]
    for horizon in ("1M", "3J", None):
        table = f.BOOK_SURVIVAL_TABLE(mixed_book(120, seed), TODAY, stresses, horizon)
        days = pd.to_numeric(table.iloc[:, 1], errors="coerce").fillna(1e9)
        assert all((np.diff(each) <= 1e-6).all() for each in (days, table.iloc[:, 3], table.iloc[:, 4]))


@SEEDS
def test_a_higher_pd_or_a_grouping_never_lowers_the_es(seed):
    deals, rng = mixed_book(400, seed), np.random.default_rng(seed)

    def shortfall(changed):
        table = f.BOOK_CREDIT_TABLE(changed, sector_correlation=[1, 0.6][seed % 2], scenarios=30_000)
        return cell(table, "Summe", "ES"), cell(table, "Standardfehler", "ES"), cell(table, "Summe", "Erwarteter")

    before, noise, expected = shortfall(deals)
    riskier = deals.assign(PD=np.where((rng.random(400) < 0.2) & (deals["PD"] < 0.3), 2 * deals["PD"], deals["PD"]))
    grouped = deals.assign(group=deals["borrower"].map({name: f"G{rng.integers(60)}" for name in deals["borrower"]}))
    assert shortfall(riskier)[0] > before - 4 * noise
    after, _, same = shortfall(grouped)
    assert after > before - 4 * noise and same == approx(expected)


@SEEDS
def test_principal_repaid_adds_up_to_the_balances(seed):
    deals = mixed_book(200, seed)
    balance = deals["balance"] * deals["exchange rate"].fillna(1)
    on_balance = ~deals["product"].isin(["credit line", "guarantee", "swap", "non-interest"])
    assert column(f.BOOK_LADDER_TABLE(deals, TODAY), "Bestandsablauf").sum() == approx(balance[on_balance].sum())
    repays = on_balance & (deals["product"] != "holding") & ~(deals["PD"] == 1)
    signed = (balance * np.where(deals["side"] == "A", 1, -1))[repays].sum()
    for view in ("value", "liquidity"):
        assert column(f.BOOK_CASHFLOW_TABLE(deals[repays], TODAY, view), "Tilgung").sum() == approx(signed)
