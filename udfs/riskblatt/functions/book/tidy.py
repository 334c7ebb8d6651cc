"""The deal list in our own form: our headers, one unit, and no column that we do not read."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from riskblatt.cells.contents import Keywords
from riskblatt.cells.lists import Records
from riskblatt.functions.book.fields import FIELDS
from riskblatt.functions.common import FREQUENCIES
from riskblatt.models.arrays import Flags


def tidy(values: Mapping[str, Any], filled: Mapping[str, Flags]) -> Records:
    """A list with these columns below one header row."""
    length = len(values["balance"])
    every = {name: values[name] if name in values else each.blanks(length) for name, each in FIELDS.items()}
    return Records(
        argument="deals",
        values=every,
        filled={name: filled.get(name, np.broadcast_to(False, length)) for name in FIELDS},
        places=np.arange(1, length + 1),
        names=every["deal"],
        headers={name: each.german_name for name, each in FIELDS.items() if name in values},
        titles={name: each.title for name, each in FIELDS.items()},
        ignored=[],
        currency="",
        unread={},
    )


def stacked(lists: Sequence[Records]) -> Records:
    names = [name for name in FIELDS if any(name in each.headers or each.filled[name].any() for each in lists)]
    values = {name: np.concatenate([each[name] for each in lists]) for name in names}
    values = {name: each.astype(object) if each.dtype.kind == "U" else each for name, each in values.items()}
    return tidy(values, {name: np.concatenate([each.filled[name] for each in lists]) for name in names})


def one_deal(**values: Any) -> Records:
    columns = {name: np.array([value], FIELDS[name].blanks(1).dtype) for name, value in values.items()}
    return tidy(columns, dict.fromkeys(columns, np.ones(1, dtype=bool)))


def with_notes(deals: Records, name: str, notes: Sequence[str]) -> Records:
    """Notes on the whole list travel in a column of its first rows, so that every check and report repeats them."""
    notes = [*deals[name][deals.filled[name]], *notes]
    if not notes:
        return deals
    column, last = FIELDS[name].blanks(len(deals.places)).copy(), min(len(notes), len(deals.places)) - 1
    column[: last + 1] = [*notes[:last], " ".join(notes[last:])]
    return stacked([deals.changed(name, np.ones(len(column), dtype=bool), column, column != "")])


def keyword_cells(content: Keywords) -> dict[int, object]:
    """Each option as we write it: in German, or as a number or a formula if it is one."""
    return {
        int(code): float(words[0])
        if content is FREQUENCIES
        else words[0 if words[0][-1].isdigit() or "/" in words[0] else 1]
        for code, words in content.spellings.items()
    }


def column_cells(deals: Records, name: str, factor: float = 1) -> list[Any]:
    """With None in an empty cell."""
    content, values = FIELDS[name].content, deals[name]
    if isinstance(content, Keywords):
        cells = np.array(list(map(keyword_cells(content).get, values.tolist())), dtype=object)
    else:
        # Rounded, so that 0.035 does not show as 3.5000000000000004 percent.
        cells = (values if factor == 1 else np.round(values * factor, 13)).astype(object)
    cells[~deals.filled[name]] = None
    return list(cells.tolist())


def traced(deals: Records, source: str, places: Any, currency: str) -> Records:
    """With each deal's list and row, and with the currency that a header or a title gave."""
    every = np.broadcast_to(True, len(places))
    names = list(deals.headers)
    values = {name: deals[name] for name in names} | {
        "source": np.broadcast_to(np.array(source, dtype=object), len(places)),
        "source_row": places + 1.0,
    }
    filled = {name: deals.filled[name] for name in names} | {"source": every, "source_row": every}
    if currency:
        values["currency"], filled["currency"] = np.where(deals.filled["currency"], deals["currency"], currency), every
    return tidy(values, filled)
