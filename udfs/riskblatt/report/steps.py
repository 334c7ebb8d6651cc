"""The states of a bank between two reports: one after each step of the bridge."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from riskblatt.book.bank import Bank, State
from riskblatt.book.curve import quoted_as
from riskblatt.book.own_list import stacked
from riskblatt.book.settings import SETTING_NAMES, Settings
from riskblatt.cells.pairs import Paired
from riskblatt.errors import InputError
from riskblatt.models.arrays import label_key
from riskblatt.report import movements
from riskblatt.report.movements import CREDIT_FIELDS, TERM_FIELDS, Pairing, net_assets, with_settlement

STEPS = METHOD, TIME, LEFT, NEW, CHANGED, CURVE, RATINGS, SETTINGS = (
    *("Methode", "Zeitablauf", "Abgänge", "Zugänge", "Geänderte Geschäfte", "Kurve", "Ratings", "Einstellungen"),
)


def _is_same_pairs(one: Paired | None, two: Paired | None) -> bool:
    if one is None or two is None:
        return one is two
    return one.is_same_as(two)


def changed_settings(old: Settings, new: Settings) -> list[str]:
    """No figure depends on Tier 1."""
    is_same = {
        name: getattr(old, name) == getattr(new, name)
        for name in SETTING_NAMES
        if name not in ("valuation_date", "tier1", "stresses")
    }
    return [
        SETTING_NAMES[name]
        for name, same in (is_same | {"stresses": old.stress_sizes() == new.stress_sizes()}).items()
        if not same
    ]


def _both_scales(old: Paired | None, new: Paired | None) -> Paired | None:
    """A new deal may have a grade that the old scale lacks."""
    if old is None or new is None:
        return old or new
    added = ~np.isin(list(map(label_key, new.keys)), list(map(label_key, old.keys)))
    return Paired(np.append(old.keys, new.keys[added]), np.append(old.values, new.values[added]), old.header)


def _deal_steps(old: Bank, new: State, pairing: Pairing) -> Iterator[tuple[str, Any]]:
    """Each step that changes the list, with the list after it. Until the last, cash settles what the deals pay."""
    today, deals, cash = new.settings.valuation_date, old.state.rows, 0.0
    if today != old.today:
        # A list for credit risk alone has no payments.
        with suppress(InputError):
            deals, cash = movements.rolled(old, today)
        yield TIME, with_settlement(deals, cash, today)
    stays = deals.where(~pairing.has_left)
    if pairing.has_left.any():
        cash += net_assets(deals, today)[pairing.has_left].sum()
        yield LEFT, with_settlement(stays, cash, today)
    if pairing.is_new.any():
        cash -= net_assets(new.rows, today)[pairing.is_new].sum()
        yield NEW, with_settlement(stacked([stays, new.rows.where(pairing.is_new)]), cash, today)
    has_pools = (
        len(stays.places) + pairing.is_new.sum() != len(new.rows.places) or (~pairing.is_kept & ~pairing.is_new).any()
    )
    last = new.rows
    for name in CREDIT_FIELDS:
        last = last.changed(name, pairing.is_kept, deals[name][pairing.old_row], deals.filled[name][pairing.old_row])
    if abs(cash) >= 0.005 or has_pools or pairing.differs(deals, new.rows, TERM_FIELDS).any():
        yield CHANGED, stacked([last])


def states_between(old: Bank, new: State) -> Iterator[tuple[str, State]]:
    """Only the steps in which anything changes."""
    before = old.state
    settings = before.settings._replace(valuation_date=new.settings.valuation_date, tier1=new.settings.tier1)
    state = before._replace(settings=settings, scale=_both_scales(before.scale, new.scale))
    pairing = Pairing(before.rows, new.rows)
    for step, deals in _deal_steps(old, new, pairing):
        yield step, (state := state._replace(rows=deals))
    is_same_kind = before.curve is None or new.curve is None or quoted_as(before.curve) == quoted_as(new.curve)
    if not (_is_same_pairs(before.curve, new.curve) and is_same_kind):
        yield CURVE, (state := state._replace(curve=new.curve))
    if not _is_same_pairs(before.scale, new.scale) or pairing.differs(before.rows, new.rows, CREDIT_FIELDS).any():
        yield RATINGS, (state := state._replace(rows=new.rows, scale=new.scale))
    if changed_settings(before.settings, new.settings):
        yield SETTINGS, new
