"""What happened in a step, in the report's German."""

from collections.abc import Callable, Iterator

import numpy as np

from riskblatt.book.bank import Bank
from riskblatt.book.currencies import rates_in_use
from riskblatt.book.deal_list import DealList
from riskblatt.book.fields import FIELDS
from riskblatt.book.own_list import column_cells
from riskblatt.lists.records import Records
from riskblatt.messages.language import GERMAN
from riskblatt.messages.styles import styled
from riskblatt.models.arrays import Flags
from riskblatt.report.bridge import steps
from riskblatt.report.bridge.both_lists import differs
from riskblatt.report.bridge.change import Change
from riskblatt.report.settlement import is_cash

_DEALS_NAMED, _PARTS_NAMED = 2, 5
#: More regraded deals than this are not looked through for their few customers.
_ROWS_OF_FEW = 20


def german(number: float, style: str = ",.0f") -> str:
    return styled(number, style, GERMAN)


def _extent(label: str, deals: DealList, among: Flags) -> Iterator[str]:
    if count := int(among.sum()):
        noun = "Geschäft" if count == 1 else "Geschäfte"
        yield f"{label}: {german(count)} {noun} über {german(deals.balance[among].sum() / 1000)} Tsd."


def _time(change: Change) -> Iterator[str]:
    before, after = change.before.deals, change.after.deals
    yield f"{(change.after.today - change.before.today).astype(int)} Tage mit den vereinbarten Zahlungen."
    has_matured = ~before.is_repaid & after.is_repaid
    yield from _extent("Fällige Aktiva", before, has_matured & before.is_asset)
    yield from _extent("Fällige Passiva", before, has_matured & ~before.is_asset)
    yield from _extent("Zins angepasst", after, ~after.is_repaid & differs(before.rows, after.rows, ["fixed_until"]))


def _by_side(part: Bank) -> Iterator[str]:
    deals = part.deals
    counts = ~deals.is_repaid & ~is_cash(deals.rows)
    yield from _extent("Aktiva", deals, counts & deals.has_balance & deals.is_asset)
    yield from _extent("Passiva", deals, counts & deals.has_balance & ~deals.is_asset)
    yield from _extent("Außerhalb der Bilanz", deals, counts & ~deals.has_balance)


def _changed_rows(change: Change, names: tuple[str, ...]) -> dict[str, Flags]:
    """By field, the most frequent first."""
    found = {name: differs(change.removed.state.rows, change.added.state.rows, [name]) for name in names}
    return {name: found[name] for name in sorted(found, key=lambda name: -found[name].sum()) if found[name].any()}


def _terms(change: Change) -> Iterator[str]:
    """A term that changed for few deals names them."""
    by_deals: dict[str, list[str]] = {}
    for name, rows in _changed_rows(change, (*steps.TERM_FIELDS, "market_value")).items():
        if rows.sum() > _DEALS_NAMED:
            deals = f"{german(rows.sum())} Geschäften"
        else:
            deals = " und ".join(change.lists.title(row, by_borrower=False) for row in change.rows[rows])
        by_deals.setdefault(deals, []).append(FIELDS[name].german_name)
    parts = [f"{', '.join(titles)} bei {deals}" for deals, titles in by_deals.items()]
    if not parts:
        yield "Die Kasse ist nicht die, zu der die anderen Schritte führen."
    else:
        yield f"Geändert: {'; '.join(parts[:_PARTS_NAMED])}{' und Weiteres' if parts[_PARTS_NAMED:] else ''}."


def _value(rows: Records, name: str, among: Flags) -> str | None:
    """The one that these rows have, or None if they have several."""
    cells = set(column_cells(rows.where(among), name, in_percent=FIELDS[name].is_share))
    if len(cells) > 1:
        return None
    (cell,) = cells
    return f"{german(cell, '.4g')} %" if isinstance(cell, float) else cell or "leer"


def _assumptions(change: Change) -> Iterator[str]:
    for name, rows in _changed_rows(change, steps.ASSUMED_FIELDS).items():
        old, new = (_value(part.state.rows, name, rows) for part in (change.removed, change.added))
        words = (FIELDS[name].german_name, old and new and f"von {old}", new and f"auf {new}")
        yield from _extent(" ".join(filter(None, words)), change.added.deals, rows)


def _ratings(change: Change) -> Iterator[str]:
    before, after = change.removed.deals, change.added.deals
    keeps_rating = after.rows.filled["rating"] & ~differs(before.rows, after.rows, ["rating"])
    is_regraded = after.may_default & ~keeps_rating
    yield from _extent("Schlechter eingestuft", after, is_regraded & (after.pd > before.pd))
    yield from _extent("Besser eingestuft", after, is_regraded & (after.pd < before.pd))
    regraded = np.flatnonzero(is_regraded & before.rows.filled["rating"] & after.rows.filled["rating"])
    moves = {
        change.lists.title(change.rows[row], by_borrower=True): (before.rows["rating"][row], after.rows["rating"][row])
        for row in regraded[: _ROWS_OF_FEW + 1]
    }
    if len(moves) <= _DEALS_NAMED and len(regraded) <= _ROWS_OF_FEW:
        yield from (f"{name} von {old} auf {new}." for name, (old, new) in moves.items())
    has_new_pd = after.may_default & keeps_rating & differs(before.rows, after.rows, ["pd"])
    yield from _extent("Andere PD bei gleichem Rating", after, has_new_pd)


def _defaults(change: Change) -> Iterator[str]:
    before, after = change.removed.deals, change.added.deals
    yield from _extent("Neu ausgefallen", after, after.is_defaulted & ~before.is_defaulted)
    yield from _extent("Gesundet, getilgt oder abgeschrieben", before, before.is_defaulted & ~after.is_defaulted)
    yield from _extent("Im Ausfall verändert", after, before.is_defaulted & after.is_defaulted)


def _prices(change: Change) -> Iterator[str]:
    before, after = change.removed.state.rows, change.added.state.rows
    old_rates = rates_in_use(before)
    for code, (_, rate) in rates_in_use(after).items():
        if code in old_rates and old_rates[code][1] != rate:
            yield f"Devisenkurs {code} von {german(old_rates[code][1], '.5g')} auf {german(rate, '.5g')}."
    yield from _extent("Neuer Kurswert", change.added.deals, differs(before, after, ["market_value"]))


def _curve(change: Change) -> Iterator[str]:
    old, new = (german(100 * bank.funding_rate, ".2f") for bank in (change.before, change.after))
    yield f"Neue Zinskurve. Ihr Zerosatz für fünf Jahre war {old} % und ist {new} %."


_STORIES: dict[str, Callable[[Change], Iterator[str]]] = {
    steps.TIME: _time,
    steps.LEFT: lambda change: _by_side(change.removed),
    steps.NEW: lambda change: _by_side(change.added),
    steps.CHANGED: _terms,
    steps.ASSUMPTIONS: _assumptions,
    steps.RATINGS: _ratings,
    steps.DEFAULTS: _defaults,
    steps.PRICES: _prices,
    steps.CURVE: _curve,
}


def story_of(change: Change) -> str:
    return " ".join(_STORIES[change.step](change))
