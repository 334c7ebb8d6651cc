"""All problems of mapped exports in one run, a line for each kind, with the row of the mapping that would mend it."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from riskblatt.cells.lists import Records
from riskblatt.cells.pairs import Paired
from riskblatt.errors import InputError
from riskblatt.functions.book.deal_list import DealList
from riskblatt.functions.book.fields import FIELDS
from riskblatt.functions.book.mapping.mapped_export import MappedExport
from riskblatt.functions.book.mapping.table import some
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags
from riskblatt.models.book.liquidity import Liquidity
from riskblatt.models.terms import PRODUCT_TERMS, Product

_LACKING = Message("it needs {field:titles}.")


def _lacking(listed: DealList, valuation: np.datetime64 | None) -> Iterator[tuple[str, Flags]]:
    """Each field with the rows that need it and lack it. The calculations would name only the first."""
    rows, has = listed.rows, listed.rows.filled
    runs = ~listed.is_repaid & ~listed.is_defaulted
    runs &= True if valuation is None else ~(rows["maturity"] < valuation)
    is_known = has["product"] | (listed.products() == Product.ANNUITY)
    yield "product", runs & ~is_known
    is_cash = listed.are(Product.CASH) | (listed.are(Product.DEMAND) & (rows["haircut"] == 0))
    for product, terms in PRODUCT_TERMS.items():
        own = runs & is_known & ~is_cash & (listed.products() == product)
        yield from ((name, own & ~has[name]) for name in terms.needs)
    is_rated = has["pd"] | has["rating"]
    at_risk = listed.may_default & ~(listed.are(Product.CASH) & (~is_rated | (listed.pd == 0)))
    if is_rated.any():
        yield "rating" if "rating" in rows.headers else "pd", at_risk & ~is_rated & ~listed.is_defaulted
    for name in (each for each in ("lgd", "exposure_class", "standard_weight") if has[each].any()):
        yield name, at_risk & ~has[name] & ~(listed.is_defaulted & has["provision"] & (name == "lgd"))


def _refused(
    deals: Records, valuation: np.datetime64 | None, scale: Paired | None
) -> Iterator[tuple[int, str, Message]]:
    """Each problem with its deal's place and its field."""
    while len(deals.places):
        try:
            listed, lacks = DealList(deals, scale), np.zeros(len(deals.places), dtype=bool)
            for name, rows in _lacking(listed, valuation):
                lacks |= rows
                problem = _LACKING.filled(field=FIELDS[name].title)
                yield from ((place, name, problem) for place in deals.places[rows].tolist())
            if lacks.any():
                deals = deals.where(~lacks)
                continue
            if valuation is not None:
                Liquidity(listed.for_liquidity(valuation))
                listed.for_value(valuation)
            return
        except InputError as error:
            if not len(error.rows):
                raise
            places = deals.places[error.rows].tolist()
            yield from ((place, error.argument, cause) for place, cause in zip(places, error.causes, strict=True))
            deals = deals.without(error.rows)


def problems_of(
    deals: Records, exports: Sequence[MappedExport], valuation: np.datetime64 | None, scale: Paired | None
) -> list[Message]:
    by_name = {each.stated.name: (each, dict(each.problems)) for each in exports}
    for place, name, problem in _refused(deals, valuation, scale):
        export, found = by_name[deals["source"][place - 1]]
        found.setdefault((int(deals["source_row"][place - 1]) - 1 - export.export.start, name), problem)
    return [line for export, found in by_name.values() for line in _lines(export, found)]


def _lines(mapped: MappedExport, problems: Mapping[tuple[int, str], Message]) -> Iterator[Message]:
    kinds: dict[tuple[str, str, object, object], list[int]] = {}
    for (row, name), problem in sorted(problems.items()):
        rule = mapped.cells.origin(name, row)
        codes = tuple(mapped.codes_of(row)) if problem.find(_LACKING) else ()
        kinds.setdefault((name, problem.values.get("first", problem).code, rule and rule.line, codes), []).append(row)
    for (name, *_), rows in kinds.items():
        yield _line(mapped, name, rows, problems[rows[0], name])


def _line(mapped: MappedExport, name: str, rows: list[int], problem: Message) -> Message:
    export, rule, codes = mapped.export, mapped.cells.origin(name, rows[0]), mapped.codes_of(rows[0])
    if rule and rule.reads_cells and rule.column is not None:
        problem = Message(
            "column {header:quoted}: {problem:message}", header=export.header[rule.column], problem=problem
        )
    elif name in FIELDS and not problem.find(_LACKING):
        problem = Message("{title:titles}: {problem:message}", title=FIELDS[name].title, problem=problem)
    line = Message(
        "{file}, row {rows} (rows: {count:,}){codes}: {problem:message}",
        file=mapped.file,
        rows=some([export.start + row + 1 for row in rows], 5),
        count=len(rows),
        codes="".join(f", {header} {code}" for header, code in codes) if problem.find(_LACKING) else "",
        problem=problem,
    )
    if rule and not (problem.find(_LACKING) and rule.reads_cells):
        return line.then(Message("See row {line:d} of the mapping.", line=rule.line))
    if name not in FIELDS:
        return line
    cells = (mapped.stated.name, *(codes[0] if codes else ("", "")), FIELDS[name].german_name, "…")
    return line.then(Message("This row of the mapping would mend it: {cells}", cells=" | ".join(cells)))
