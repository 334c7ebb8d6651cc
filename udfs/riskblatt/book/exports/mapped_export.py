"""One export, read by its part of the mapping."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from riskblatt.book.currencies import CONVERTED_ALREADY, exchange_rates, is_converted
from riskblatt.book.fields import FIELDS, TARGETS
from riskblatt.book.vocabulary import ASSET, LIABILITY
from riskblatt.errors import InputError
from riskblatt.lists.mapping import ListMapping
from riskblatt.lists.problems import some
from riskblatt.lists.reader import OMIT, Wanted
from riskblatt.lists.rules import Rule
from riskblatt.lists.stated import StatedTable
from riskblatt.lists.table import RawTable
from riskblatt.messages.message import Message
from riskblatt.models.terms import Product

_EVERY_FIELD = Wanted(label="deal", reads=tuple(FIELDS), needs=("balance",))


class LeftOut(NamedTuple):
    reason: str
    #: None if the mapping gives these rows none.
    side: int | None
    rows: int
    #: As the file has it, and in home currency.
    stated: float
    volume: float


class Tally(NamedTuple):
    """What an export holds, before anything is left out or merged. Amounts count without their sign."""

    name: str
    rows: int
    volume: float
    left_out: Sequence[LeftOut] = ()


class MappedExport(StatedTable):
    """`rows` are its good rows, with the problems of the others."""

    def __init__(self, raw: RawTable, mapping: ListMapping) -> None:
        super().__init__(raw, mapping, FIELDS | TARGETS)
        if "balance" not in self.reader.rules:
            problem = Message("The mapping gives the list {name:quoted} no Restschuld. Add a row for it.")
            raise InputError(problem.filled(name=mapping.name))
        rows = self.reader.records(_EVERY_FIELD)
        if rows.currency:
            cause = CONVERTED_ALREADY.filled(currency=rows.currency)
            rows = rows.refusing(
                [rows.problem(row, "exchange_rate", cause) for row in np.flatnonzero(is_converted(rows)).tolist()]
            )
        self.rows = rows

    def tally(self) -> Tally:
        rows, in_use = self.reader.all_rows(_EVERY_FIELD), self.reader.in_use
        amount = np.nan_to_num(rows["balance"])
        volume = amount * exchange_rates(rows)
        reasons = self.reader.field_values(OMIT).values
        kinds: dict[tuple[str, int | None], list[int]] = {}
        for row in np.flatnonzero(in_use & ~self.reader.is_kept).tolist():
            has_side = rows.filled["side"][row] and rows["side"][row] in (ASSET, LIABILITY)
            kinds.setdefault((reasons[row], int(rows["side"][row]) if has_side else None), []).append(row)
        left_out = [
            LeftOut(reason, side, len(own), amount[own].sum(), volume[own].sum())
            for (reason, side), own in kinds.items()
        ]
        return Tally(self.mapping.name, int(in_use.sum()), float(amount[in_use].sum()), left_out)

    def warnings(self) -> Iterator[Message]:
        """What the mapping does not say about this export."""
        name, rows = self.mapping.name, self.rows
        if headers := self.unnamed_headers:
            yield Message("{name}: the mapping does not name the columns {headers}.", name=name, headers=some(headers))
        may_be_owed = ~np.isin(rows["product"], (Product.CASH, Product.HOLDING))
        if count := int((may_be_owed & ~rows.filled["side"]).sum()):
            yield Message(
                "{name}: the mapping gives {count:,} rows no Seite, so they count as assets.", name=name, count=count
            )
        for column in self._code_columns(self.reader.rules.get("product", [])):
            if codes := self.unnamed_codes(column):
                yield Message(
                    "{name}: the mapping does not name the codes {codes} in {header:quoted}, which sets the product.",
                    name=name,
                    codes=some(codes),
                    header=self.table.headers[column],
                )

    @staticmethod
    def _code_columns(rules: Iterable[Rule]) -> list[int]:
        """The columns whose codes these rules ask about."""
        return list(dict.fromkeys(rule.column for rule in rules if rule.codes and rule.column is not None))

    @cached_property
    def _telling_columns(self) -> list[int]:
        of_product = self._code_columns(self.reader.rules.get("product", []))
        return of_product or self._code_columns(chain.from_iterable(self.reader.rules.values()))

    def codes_of(self, row: int) -> tuple[tuple[str, str], ...]:
        """Each header and code that tells the row's product, or else any that the mapping asks about."""
        found = []
        for column in self._telling_columns:
            cells = self.table.distinct(column)
            found.append((self.table.headers[column], cells.labels.values[cells.index[row]] or "leer"))
        return tuple(found)
