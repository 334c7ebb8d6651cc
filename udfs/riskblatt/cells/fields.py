"""The columns that a list may have, and which header means which."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from riskblatt.cells import captions, text
from riskblatt.cells.contents import Content, Number, keyword_key
from riskblatt.errors import InputError
from riskblatt.messages.message import Message


def header_key(header: str) -> str:
    return re.sub(r"[\W_]", "", keyword_key(captions.without_unit(header)))


@dataclass(frozen=True, kw_only=True)
class Field:
    """`german` and `english` list its headers, separated by commas, the usual one first."""

    content: Content
    german: str
    english: str
    help: str
    #: What stands in for an empty cell, and that default in words if it is one.
    blank: Any
    default_help: str = ""
    #: A pattern for other headers that may mean it. With None, not even a near miss of its own headers does.
    resembles: str | None = ""
    #: A pattern for cells that, under whatever header, show that its default does not fit the list.
    telltale: str = ""
    #: The calculations that read it. A function that asks for one of them gets this column.
    serves: tuple[str, ...] = ()
    #: It counts payments a year, which a column may give as the months between them.
    is_interval: bool = False

    def blanks(self, length: int) -> Any:
        return np.broadcast_to(np.asarray(self.blank, object if self.content.takes_any_text else None), length)

    @property
    def title(self) -> str:
        return " / ".join(dict.fromkeys(each.split(",")[0] for each in (self.german, self.english)))

    @property
    def german_name(self) -> str:
        return self.german.split(",")[0]

    @cached_property
    def keys(self) -> set[str]:
        return {header_key(each) for each in f"{self.german},{self.english}".split(",")}

    @property
    def measures(self) -> str:
        if not isinstance(self.content, Number):
            return ""
        return "share" if self.content.percent else "money" if self.content.adds_up else ""

    def is_near(self, header: str) -> bool:
        if self.resembles is None:
            return False
        key = header_key(header)
        hinted = self.resembles and re.search(self.resembles, key)
        return bool(hinted or difflib.get_close_matches(key, [each for each in self.keys if len(each) > 3], 1, 0.82))


def meaning(cell: object, fields: Mapping[str, Field]) -> str | None:
    """The field that a header names, also in two languages, as in "Zins / interest rate"."""
    if not isinstance(cell, str) or len(cell) > 80:
        return None
    for parts in ([cell], cell.split(" / ")):
        named = [next((name for name, each in fields.items() if header_key(part) in each.keys), None) for part in parts]
        if named[0] and len(set(named)) == 1:
            return named[0]
    return None


def columns_of(header: Sequence[object], fields: Mapping[str, Field], argument: str) -> dict[str, list[int]]:
    """The columns that claim each field."""
    found: dict[str, list[int]] = {}
    for column, cell in enumerate(header):
        if text.is_error(cell):
            raise InputError(
                Message(
                    "header of column {column:d}: {problem:message}", column=column + 1, problem=text.holds_error(cell)
                ),
                argument,
            )
        if name := meaning(cell, fields):
            found.setdefault(name, []).append(column)
    return found
