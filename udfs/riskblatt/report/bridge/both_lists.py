"""The two deal lists with the same row for the same deal, so that a step only changes cells.

Where a list lacks a deal, its row is blank with a balance of 0, which every calculation skips.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas

from riskblatt.book.bank import Bank
from riskblatt.book.fields import FIELDS, TRACES
from riskblatt.book.merging import are_deposits
from riskblatt.book.own_list import fields_in_use, own_list
from riskblatt.book.scale import pds_of
from riskblatt.lists.records import Records
from riskblatt.models.arrays import Flags, Ints
from riskblatt.report.bridge.pairing import UNPAIRED, Pairing
from riskblatt.report.settlement import is_cash

#: These say only what a row is called, or where it came from.
LABELS = ("deal", "name", *TRACES)
_LONGEST_NAME = 22


def differs(one: Records, other: Records, names: Iterable[str]) -> Flags:
    """The rows in which any of these fields does, by more than rounding."""
    found = np.zeros(len(one), dtype=bool)
    for name in (each for each in names if each in one.headers and one[each] is not other[each]):
        first, second = one[name], other[name]
        if first.dtype.kind == "f":
            found |= ~np.isclose(first, second, rtol=1e-11, atol=0, equal_nan=True)
        elif first.dtype.kind == "M":
            found |= (first != second) & ~(np.isnat(first) & np.isnat(second))
        else:
            found |= first != second
    return found


def taking(rows: Records, source: Records, among: Flags, names: Iterable[str] = FIELDS) -> Records:
    """A copy in which these rows have the source's values for these fields."""
    for name in (each for each in names if each in rows.headers and among.any()):
        rows = rows.changed(name, among, source[name], source.filled[name])
    return rows


def _with_pds(bank: Bank) -> Records:
    """With the scale's PD beside each rating, so that a new scale is a change of rows like any other."""
    rows, scale = bank.state.rows, bank.state.scale
    if scale is not None and rows.filled["rating"].any():
        pds = pds_of(rows["rating"], scale)
        rows = rows.changed("pd", ~rows.filled["pd"] & ~np.isnan(pds), pds)
    return rows


def _placed(rows: Records, places: Ints, names: Sequence[str]) -> Records:
    is_there = places != UNPAIRED
    values = {name: np.where(is_there, rows[name][places], FIELDS[name].blanks(len(places))) for name in names}
    filled = {name: is_there & rows.filled[name][places] for name in names}
    values["balance"][~is_there] = 0
    # With a source, no row is taken for the blank of a pivot table.
    every_row = np.ones(len(places), dtype=bool)
    return own_list(values, filled | {"balance": every_row, "source": every_row})


class BothLists:
    """The last list's rows come first, and then those that only the new one has."""

    def __init__(self, old: Bank, new: Bank) -> None:
        old_rows, new_rows = _with_pds(old), _with_pds(new)
        old_row = Pairing(old_rows, new_rows, new.today).old_row
        has_come = np.flatnonzero(old_row == UNPAIRED)
        old_places = np.append(np.arange(len(old_rows)), np.full(len(has_come), UNPAIRED))
        new_places = np.append(np.full(len(old_rows), UNPAIRED), has_come)
        new_places[old_row[old_row != UNPAIRED]] = np.flatnonzero(old_row != UNPAIRED)
        self.in_old, self.in_new = old_places != UNPAIRED, new_places != UNPAIRED

        in_use = fields_in_use([old_rows, new_rows])
        names = [name for name in FIELDS if name == "source" or name in in_use]
        before, now = _placed(old_rows, old_places, names), _placed(new_rows, new_places, names)
        self.old, self.new = taking(before, now, self.in_new, LABELS), taking(now, before, ~self.in_new, LABELS)

        def in_either(of_old: Flags, of_new: Flags) -> Flags:
            return np.asarray(self.in_old & of_old[old_places] | self.in_new & of_new[new_places])

        self.is_defaulted = in_either(old.deals.is_defaulted, new.deals.is_defaulted)
        self.is_cash = in_either(is_cash(old_rows), is_cash(new_rows))
        #: Merged deposits have no numbers. They do not leave or come, and only change.
        has_pools = bool((old_rows["accounts"] > 1).any() or (new_rows["accounts"] > 1).any())
        self.is_pooled = in_either(are_deposits(old_rows), are_deposits(new_rows)) & has_pools
        self.may_default_now = self.in_new & new.deals.may_default[new_places]

        self._customers = np.where(self.in_new, self.new["borrower"], self.old["borrower"])
        #: A number for each row's customer. A row without one is its own.
        alone = len(old_places) + np.arange(len(old_places))
        self.borrower: Ints = np.where(self._customers != "", pandas.factorize(self._customers)[0], alone)
        self._group_numbers: dict[str, int] = {}
        #: Those of the states before and after the step at hand.
        self._last_groups: deque[tuple[object, Ints]] = deque(maxlen=2)

    def __len__(self) -> int:
        return len(self.in_old)

    def groups_in(self, bank: Bank) -> Ints:
        """For a state between the two lists: each row's connected group, by a number that it has in every state."""
        clients, known = bank.deals.connected_clients, self._group_numbers
        for seen, numbers in self._last_groups:
            if seen is clients:
                return numbers
        names, group = clients
        numbers = np.array([known.setdefault(name, len(known)) for name in names], dtype=np.int64)[group]
        self._last_groups.append((clients, numbers))
        return numbers

    def group_title(self, rows: Ints) -> str:
        """For some rows of one group: their borrower, or if they have several, the group."""
        groups = [name for name in (*self.new["group"][rows], *self.old["group"][rows]) if name]
        has_several = len(np.unique(self.borrower[rows])) > 1
        return f"Verbund {groups[0]}" if has_several and groups else self.title(rows[0], by_borrower=True)

    def title(self, row: int, by_borrower: bool) -> str:
        """With a word before the number, which alone would be read as an amount."""
        cells: dict[str, Any] = {name: self.new[name][row] for name in LABELS}
        customer = self._customers[row]
        if customer and (by_borrower or not cells["deal"]):
            return f"Kunde {customer} {cells['name'][:_LONGEST_NAME]}".strip()
        if cells["deal"]:
            return f"Geschäft {cells['deal']}"
        if cells["accounts"] > 1:
            return f"{cells['accounts']:.0f} zusammengefasste Einlagen"
        return f"Zeile {row + 2 if np.isnan(cells['source_row']) else int(cells['source_row'])}"
