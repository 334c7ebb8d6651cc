"""Two columns as one argument: terms beside their rates, or grades beside their PDs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from riskblatt.cells import captions, text, units
from riskblatt.cells.columns import Column, read_columns
from riskblatt.cells.contents import Content, Number
from riskblatt.cells.grid import Grid, Setting, is_pandas, to_grid
from riskblatt.cells.kinds import Arguments, Kind, empty_error
from riskblatt.errors import InputError
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Floats, Texts, require


class Paired(NamedTuple):
    keys: Texts
    values: Floats
    #: The words above the values.
    header: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Pairs(Kind):
    """A header is optional, and its unit counts."""

    keys: Content
    values: Number
    #: Patterns for a header that announces other values, each with what to say of it.
    wrong_headers: Mapping[str, Message] = field(default_factory=dict)

    def grid(self, raw: Any, name: str) -> Grid:
        if isinstance(raw, dict):
            raw = [list(pair) for pair in raw.items()]
        elif is_pandas(raw):
            frame = raw.reset_index() if raw.ndim == 1 or raw.shape[1] == 1 else raw
            raw = [
                [each if isinstance(each, str) else None for each in frame.columns],
                *frame.to_numpy(object).tolist(),
            ]
        return to_grid(raw, name)

    def read(self, name: str, arguments: Arguments) -> Any:
        grid = arguments.grids[name]
        for index, cell in grid.others.items():
            if text.is_error(cell):
                raise InputError(text.holds_error(cell), name, [index // grid.numbers.shape[1]])
        if not grid.is_blank and grid.numbers.shape[1] != 2:
            raise InputError(Message("select two columns. {help:term}", help=self.help), name)
        if self.optional and np.isnan(grid.numbers).all() and all(map(text.is_caption, grid.others.values())):
            return None
        if grid.is_blank:
            raise empty_error(name)
        keys, values = (_column(grid, column) for column in range(2))
        header = " ".join(str(cell) for cell in values.others.values() if text.is_caption(cell) or cell == "%")
        for pattern, problem in self.wrong_headers.items():
            require(not re.search(pattern, header.casefold()), name, problem.filled(header=header))
        plain = units.unformatted(grid, 1, len(grid.numbers), arguments.in_sheet)
        unit = captions.unit_of(header, "share")
        values, content = units.converted(values, unit, plain), replace(self.values, was_converted=unit is not None)
        parts = Arguments({"keys": keys, "values": values})
        try:
            layout = read_columns({"keys": Column(self.keys, ""), "values": Column(content, "")}, parts)
            if layout.failures:
                raise layout.failures[min(layout.failures)]
        except InputError as error:
            raise InputError(error.cause, name, error.rows) from None
        return Paired(parts.values["keys"], parts.values["values"], header)


def _column(grid: Grid, column: int) -> Grid:
    others = {index // 2: cell for index, cell in grid.others.items() if index % 2 == column}
    numbers, setting = grid.numbers[:, column : column + 1].copy(), Setting(dates_1904=grid.setting.dates_1904)
    return replace(grid, numbers=numbers, others=others, full_shape=(len(numbers), 1), setting=setting)
