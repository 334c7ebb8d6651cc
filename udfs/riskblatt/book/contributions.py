"""What each deal adds to those figures that are sums, or sums within their worst scenario.

Each function takes the `whole` bank, which settles the scenario, and a bank of some `deals`. It returns an amount for
each of those. If they are all of the bank's deals, the amounts add up to the figure.
"""

import numpy as np

from riskblatt.book.bank import Bank
from riskblatt.book.capital import standard_assets_of
from riskblatt.book.currencies import currency_codes
from riskblatt.book.exposures import Exposures
from riskblatt.book.liquidity import Survival
from riskblatt.book.margin import currency_gains
from riskblatt.book.value import deposit_losses
from riskblatt.models.arrays import Floats
from riskblatt.models.regulation import crr3_parameters as law
from riskblatt.models.terms import Product


def defaulted_exposure(whole: Bank, deals: Bank) -> Floats:
    return deals.exposures.defaulted_exposure


def standard_requirement(whole: Bank, deals: Bank) -> Floats:
    return law.CAPITAL_RATIO * standard_assets_of(deals.exposures)


def irb_requirement(whole: Bank, deals: Bank) -> Floats:
    """While the output floor binds, only the standard weights count."""
    capital = whole.capital
    if capital.output_floor is not None and capital.floor_assets > capital.irb_assets.sum():
        return capital.output_floor * standard_requirement(whole, deals)
    return law.CAPITAL_RATIO * deals.irb_assets


def shock_loss(whole: Bank, deals: Bank) -> Floats:
    return deals.losses_by_deal(whole.shocks.worst)


def shock_loss_if_repriced(whole: Bank, deals: Bank) -> Floats:
    shock = whole.shocks_if_repriced.worst
    of_deposits = deposit_losses(deals.cash_flows, deals.curve, deals.settings.shock_sizes, shock)
    return deals.losses_by_deal(shock) - of_deposits


def deepest(bank: Bank) -> Survival:
    return min(bank.survival, key=lambda each: each.lowest_position)


def liquidity_gap(whole: Bank, deals: Bank) -> Floats:
    """On the day of the lowest position, under its stress."""
    worst = deepest(whole)
    return -deals.liquidity.position_by_deal(worst.scenario.stress, worst.lowest_day)


def risk_costs(whole: Bank, deals: Bank) -> Floats:
    """This takes the compound effect deal by deal. The figure takes it by product, and so differs a little."""
    listed, shift = deals.deals, whole.risk_costs.rate_shift
    credit = Exposures(listed, drawn=0.0)
    is_asset = listed.on_balance_sheet(deals.today) & listed.is_asset
    capital_loss = np.where(is_asset & ~credit.is_defaulted, listed.loss_on(credit.own) * credit.pd, 0.0)
    unpaid_share = np.where(is_asset, credit.pd, 0.0)
    interest = listed.balance * np.nan_to_num(listed.rows["rate"])
    counts = listed.on_balance_sheet(deals.today) | listed.are(Product.SWAP)
    gain_from_shift = np.where(counts, shift * deals.repricing, 0.0)
    return np.asarray(capital_loss + unpaid_share * (interest + gain_from_shift) - gain_from_shift)


def currency_risk(whole: Bank, deals: Bank) -> Floats:
    """Each currency moves against the whole bank's open position."""
    change, own_codes = whole.settings.fx_change, currency_codes(deals.deals.rows)
    gains, codes = currency_gains(whole.deals, whole.today, change), currency_codes(whole.deals.rows)
    direction = np.zeros(len(own_codes))
    for risk in whole.currency_risks:
        direction[own_codes == risk.currency] = np.sign(gains[codes == risk.currency].sum())
    return direction * currency_gains(deals.deals, deals.today, change)
