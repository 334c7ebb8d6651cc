"""Cells merged over several rows. Only the first holds the value, but the user sees it beside all of them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from riskblatt.cells.columns import Column
from riskblatt.cells.contents import Number
from riskblatt.cells.grid import Grid, Refused, to_grid
from riskblatt.cells.kinds import Kind, Single
from riskblatt.messages.message import Message

SHARED_AMOUNT = Refused(
    Message(
        "the cell is merged with the one above, and one amount cannot count for both rows. Unmerge it and fill each "
        "row."
    )
)


def spread_over_rows(kinds: Mapping[str, Kind], grids: dict[str, Grid]) -> None:
    """Give each row in use the value of its merged cell. A row with nothing of its own stays empty."""
    for name, grid in grids.items():
        kind = kinds[name]
        if not (grid.setting.merged and isinstance(kind, Column | Single)):
            continue
        in_use = np.full(len(grid.numbers), grid.is_single or grid.is_horizontal)
        for other, each in kinds.items():
            if isinstance(each, Column) and each.group == getattr(kind, "group", None) and not grids[other].is_single:
                filled = grids[other].filled_rows[: len(in_use)]
                in_use[: len(filled)] |= filled
        numbers, others = grid.numbers.copy(), dict(grid.others)
        for *place, value in grid.setting.merged:
            top, column, rows = map(int, place)
            shown = to_grid([value], name)
            if isinstance(kind.content, Number) and kind.content.adds_up and not shown.is_blank:
                shown = to_grid([SHARED_AMOUNT], name)
            for row in (top + np.flatnonzero(in_use[top : top + rows])).tolist():
                numbers[row, column] = shown.numbers[0, 0]
                if shown.others:
                    others[row * numbers.shape[1] + column] = shown.others[0]
        grids[name] = replace(grid, numbers=numbers, others=dict(sorted(others.items())))
