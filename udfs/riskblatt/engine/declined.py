"""What the engine does not calculate, because it would be wrong or too large. Such a formula is listed."""

from typing import Any

from pyofficeeditor.exceptions import UnsupportedFormulaError

from riskblatt.messages.message import Message

MAX_ARRAY = 10_000_000
LINKED = Message("a function that needs a linked workbook to be open")


class Declined(UnsupportedFormulaError):
    """A formula that is listed as not calculated. `what` it has says why."""

    def __init__(self, what: Message) -> None:
        super().__init__(str(what))
        self.what = what


def require_own(value: Any) -> None:
    """With the other workbook closed, Excel gives an error that IFERROR would hide. With it open, a number."""
    if any(area.external for area in getattr(value, "areas", ())):
        raise Declined(LINKED)


def require_size(cells: float) -> None:
    if cells > MAX_ARRAY:
        raise Declined(
            Message("an array of {cells:,.0f} cells, where the limit is {limit:,}", cells=cells, limit=MAX_ARRAY)
        )
