"""One export, read by its part of the mapping. Nothing is guessed."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from riskblatt.cells import captions
from riskblatt.cells.export import Export
from riskblatt.cells.headers import Header, Row, find_header, require_no_data_above, require_no_error_value
from riskblatt.cells.list_cells import ListCells
from riskblatt.cells.lists import Records
from riskblatt.cells.rules import Context, Rule, has_plain_numbers, matching
from riskblatt.errors import InputError
from riskblatt.functions.book.currencies import CONVERTED_ALREADY, is_converted
from riskblatt.functions.book.fields import FIELDS
from riskblatt.functions.book.mapping.table import TARGETS, StatedList, some
from riskblatt.functions.book.tidy import tidy, traced
from riskblatt.functions.common import ASSET, LIABILITY
from riskblatt.messages.message import Message, joined
from riskblatt.models.arrays import Flags, label_key
from riskblatt.models.terms import Product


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


def _key(cell: object) -> str:
    return label_key(f"{cell:.15g}" if isinstance(cell, float) else str(cell))


def _header(stated: StatedList, file: str, rows: Sequence[Row]) -> Header:
    wanted = set(map(label_key, stated.columns))
    header = find_header(rows, lambda row: len(wanted & set(map(_key, row))))
    if header is None:
        require_no_error_value(rows, file)
        problem = Message(
            "{file} has none of the columns of the list {name:quoted}. Pass the exports in the order in which the "
            "mapping names their lists."
        )
        raise InputError(problem.filled(file=file, name=stated.name))
    require_no_data_above(rows, header, file)
    return header


class MappedExport:
    """`problems` go by row and field. Rows count from 0 at the first one below the header."""

    def __init__(self, stated: StatedList, file: str, raw: Any, in_sheet: bool) -> None:
        self.stated, self.file = stated, file
        self.export = export = Export(raw, file, partial(_header, stated, file))
        self._context, self._places = Context.of(export, in_sheet), self._find_columns()
        rules = [
            each if each.column is None else each._replace(column=self._places[each.column]) for each in stated.rules
        ]
        self.cells = ListCells(export, TARGETS, rules)
        self.cells.known = self.cells.known or set(self._places)
        if conflicts := list(dict.fromkeys(each for rule in rules for each in self._unit_conflicts(rule))):
            raise InputError(joined(conflicts))
        if "balance" not in self.cells.rules:
            raise InputError(
                Message("The mapping gives the list {name:quoted} no Restschuld. Add a row for it.", name=stated.name)
            )
        self._readings = {name: self.cells.reading(name, self._context) for name in self.cells.rules}
        omit = self._readings.pop("omit", None)
        self._reason = omit.values if omit else TARGETS["omit"].blanks(export.length)
        self.is_kept: Flags = self.cells.in_use & (self._reason == "") if omit else self.cells.in_use
        self._all = self._records()
        self.problems = self._problems()

    def _find_columns(self) -> list[int]:
        """A header is named as it stands, or with the unit that stands below it."""
        names = [{_key(one), _key(two)} for one, two in zip(self.export.header, self.export.bare_names, strict=True)]
        places, problems = [], []
        for header, line in self.stated.columns.items():
            found = [column for column, keys in enumerate(names) if label_key(header) in keys]
            places += found[:1]
            problem = (
                Message("{file} has two columns {header:quoted}. Rename one there and in row {line:d} of the mapping.")
                if found
                else Message(
                    "{file} lacks the column {header:quoted}. Correct row {line:d} of the mapping, or the export."
                )
            )
            problems += [problem.filled(file=self.file, header=header, line=line)] * (len(found) != 1)
        if problems:
            raise InputError(joined(problems))
        return places

    def _unit_conflicts(self, rule: Rule) -> Iterator[Message]:
        field, export, unit = TARGETS[rule.field], self.export, rule.notation.unit
        measures = "time" if field.is_interval else field.measures
        if not (rule.reads_cells and measures) or rule.column is None:
            return
        header = export.header[rule.column]
        place = {"file": self.file, "header": header, "line": rule.line}
        said = [header, *(export.titles if measures != "time" else ())]
        # A currency alone may leave the scale to a title.
        scaled = [each for each in said if captions.unit_of(each, measures) not in (None, captions.WHOLE_MONEY)]
        caption = next((each for each in (*scaled, *said) if captions.unit_of(each, measures)), None)
        is_unclear = measures == "money" and not unit and next(filter(captions.has_unclear_scale, said), None)
        other = {"share": "money", "money": "share"}.get(measures, "")
        if measures == "share" and not unit and has_plain_numbers(export, rule.column, self._context):
            yield Message(
                "{file}, column {header:quoted}: its numbers have no unit. Write %, bp or Anteil as Wert in row "
                "{line:d} of the mapping.",
                **place,
            )
        elif (
            caption
            and (unit or measures != "share")
            and captions.unit_of(caption, measures) != (unit or captions.WHOLE_MONEY)
        ):
            is_unclear = is_unclear or (None if unit and captions.has_unclear_scale(caption) else caption)
        if wrong := is_unclear or (header if captions.unit_of(header, other) else None):
            problem = Message(
                "{file}, column {header:quoted}: the unit in {caption:quoted} is not that of row {line:d} of the "
                "mapping. Correct its Wert."
            )
            yield problem.filled(caption=wrong, **place)

    def _records(self) -> Records:
        length = self.export.length
        values, filled = {}, {}
        for name, read in self._readings.items():
            filled[name] = np.ones(length, dtype=bool) if read.filled is None else read.filled.copy()
            filled[name][list(read.problems)] = False
            values[name] = (
                read.values if filled[name].all() else np.where(filled[name], read.values, FIELDS[name].blanks(length))
            )
        return traced(
            tidy(values, filled), self.stated.name, self.export.start + np.arange(length), self.cells.currency
        )

    def _problems(self) -> dict[tuple[int, str], Message]:
        """The amount of a row that is left out still counts in what is shown of it."""
        found = {
            (row, name): problem
            for name, read in self._readings.items()
            for row, problem in read.problems.items()
            if self.is_kept[row] or (name == "balance" and self.cells.in_use[row])
        }
        amounts = np.where(self.is_kept, self._all["balance"], np.nan)
        found |= {(row, "balance"): problem for row, problem in self.cells.totals(amounts).items() if self.is_kept[row]}
        if self.cells.currency:
            problem = CONVERTED_ALREADY.filled(currency=self.cells.currency)
            found |= {
                (row, "exchange_rate"): problem
                for row in np.flatnonzero(self.is_kept & is_converted(self._all)).tolist()
            }
        return found

    def deals(self) -> Records:
        return self._all if self.is_kept.all() else self._all.where(self.is_kept)

    def tally(self) -> Tally:
        rows, in_use = self._all, self.cells.in_use
        amount, left_out = np.nan_to_num(rows["balance"]), []
        volume = amount * np.where(is_converted(rows), rows["exchange_rate"], 1)
        side = np.where(rows.filled["side"], rows["side"], -1)
        gone = np.flatnonzero(in_use & ~self.is_kept)
        for reason, own in dict.fromkeys(zip(self._reason[gone], side[gone].tolist(), strict=True)):
            among = gone[(self._reason[gone] == reason) & (side[gone] == own)]
            known = own if own in (ASSET, LIABILITY) else None
            left_out.append(LeftOut(reason, known, len(among), amount[among].sum(), volume[among].sum()))
        return Tally(self.stated.name, int(in_use.sum()), float(amount[in_use].sum()), left_out)

    def warnings(self) -> Iterator[Message]:
        export, name = self.export, self.stated.name
        if unnamed := [each for column, each in enumerate(export.header) if each and column not in self._places]:
            yield Message("{name}: the mapping does not name the columns {headers}.", name=name, headers=some(unnamed))
        may_be_owed = ~np.isin(self._all["product"], (Product.CASH, Product.HOLDING))
        if count := int((self.is_kept & may_be_owed & ~self._all.filled["side"]).sum()):
            yield Message(
                "{name}: the mapping gives {count:,} rows no Seite, so they count as assets.", name=name, count=count
            )
        for column in self._product_columns():
            named = [
                code
                for rules in self.cells.rules.values()
                for rule in rules
                if rule.column == column
                for code in rule.codes
            ]
            named += self.stated.ignored_codes.get(self._places.index(column), [])
            cells = export.distinct(column)
            unknown = np.unique(cells.codes[self.is_kept & cells.filled & ~matching(cells, tuple(named))])
            if len(unknown):
                warning = Message(
                    "{name}: the mapping does not name the codes {codes} in {header:quoted}, which sets the product."
                )
                yield warning.filled(
                    name=name, codes=some(cells.labels.values[unknown].tolist()), header=export.header[column]
                )

    def _product_columns(self) -> list[int]:
        rules = self.cells.rules.get("product", [])
        return list(dict.fromkeys(rule.column for rule in rules if rule.codes and rule.column is not None))

    def codes_of(self, row: int) -> list[tuple[str, str]]:
        """Each header and code that tells the row's product, or else any that the mapping asks about."""
        coded = (rule.column for rules in self.cells.rules.values() for rule in rules if rule.codes)
        found = []
        for column in self._product_columns() or [each for each in dict.fromkeys(coded) if each is not None]:
            cells = self.export.distinct(column)
            found.append((self.export.header[column], cells.labels.values[cells.codes[row]] or "leer"))
        return found
