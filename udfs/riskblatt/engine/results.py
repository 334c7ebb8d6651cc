"""What a calculation of a workbook takes, and what it gives for each formula."""

import datetime
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from riskblatt.cells.results import Cells
from riskblatt.engine.locales import Locale
from riskblatt.files.xlsx.addresses import Block
from riskblatt.messages.message import Message

#: A cell: its sheet, row and column.
Key = tuple[str, int, int]


class Result(NamedTuple):
    """A formula's cells, with an ErrorValue for an error. `problem` says why it has none that can be trusted."""

    block: Block
    rows: list[list[Any]]
    problem: Message | None = None
    #: The reasons for its error values, by row and column within the block. (-1, -1) is for all others.
    reasons: dict[tuple[int, int], Message] = {}  # noqa: RUF012
    #: For a fixed array, how its size differs from that of its result.
    misfit: Message | None = None
    calls_ours: bool = False
    #: It found no number in a text such as 12€, and counts on Excel's saved result to show whether that is right.
    needs_witness: bool = False


class Conditions(NamedTuple):
    """Those of our functions that are `known` are not called. What depends on a `suspect` counts as not calculated."""

    now: datetime.datetime
    locale: Locale = Locale.UNKNOWN
    known: Mapping[str, Cells] = MappingProxyType({})
    suspects: frozenset[Key] = frozenset()
    uses_caches: bool = True
    #: Excel's saved results will show where the engine is wrong.
    has_witness: bool = False
    #: For these formulas they do not, since they were saved from other inputs or were not tested.
    unwitnessed: frozenset[Key] = frozenset()
