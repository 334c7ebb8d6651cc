"""Without a mapping, what the headers and titles say is applied or refused. One error names all their problems."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from riskblatt.cells import captions, text, units
from riskblatt.cells.fields import header_key
from riskblatt.cells.list_cells import ListCells
from riskblatt.cells.rules import Context, has_plain_numbers
from riskblatt.errors import InputError
from riskblatt.messages.message import Message

OFFER_MAPPING = Message("Or state what the columns mean in a mapping: see BOOK_MAPPING_TABLE or `riskblatt mapping`.")
#: No term in months or years is larger.
_LONGEST_TERM = 600


@dataclass(frozen=True, eq=False, kw_only=True)
class Wanted:
    """The field `label` names a row. Of the fields in `reads`, those in `needs` must be columns of the list."""

    label: str
    reads: Sequence[str]
    needs: Sequence[str] = ()
    #: Fields that refine a result where they can be read. A cell that cannot counts as empty until a row needs it.
    glances: Sequence[str] = ()
    #: Headers that mean different things to different users, with the fields that they may mean and the cure.
    unclear: Mapping[str, tuple[Sequence[str], Message]] = field(default_factory=dict)
    #: Refuse any column that is not known.
    is_strict: bool = False


def checked_headers(cells: ListCells, wanted: Wanted, context: Context) -> list[str]:
    """Returns the headers that are ignored."""
    export = cells.export
    ignored = {column: header for column, header in enumerate(export.header) if header and column not in cells.known}
    problems = [*_unknown(cells, wanted, ignored), *_doubled(cells, wanted), *_units(cells, wanted, context)]
    if missing := [cells.fields[each].title for each in wanted.needs if each not in cells.columns]:
        problems.append(Message("the list lacks the column {titles:titles}. Add it.", titles=", ".join(missing)))
    if problems:
        offer = [] if wanted.is_strict else [OFFER_MAPPING]
        raise InputError(reduce(Message.then, dict.fromkeys([*problems, *offer])), export.argument)
    amounts = (each for each in (*wanted.reads, *wanted.glances) if each in cells.columns and cells.is_amount(each))
    units.require_stated_scales({cells.header(each): cells.unit(each) for each in amounts}, export.argument)
    _require_nothing_overlooked(cells, wanted)
    return list(ignored.values())


def _could_hold(cells: ListCells, column: int, name: str) -> bool:
    """A column of amounts holds no dates and no terms, whatever its header resembles."""
    content, own = cells.fields[name].content, cells.export.distinct(column)
    if not content.takes_dates:
        return True
    numbers = text.with_text_numbers(own.rough_numbers()).numbers
    numbers = np.abs(numbers[~np.isnan(numbers)])
    return not (len(numbers) and np.median(numbers) > _LONGEST_TERM and content.read(own.grid).problems)


def _unknown(cells: ListCells, wanted: Wanted, ignored: Mapping[int, str]) -> Iterator[Message]:
    fields, absent = cells.fields, [each for each in wanted.reads if each not in cells.columns]
    for column, header in ignored.items():
        meant, cure = wanted.unclear.get(header_key(header), ((), None))
        near = (each for each in absent if fields[each].is_near(header) and _could_hold(cells, column, each))
        if cure and not set(meant).isdisjoint(absent):
            yield Message("the header {header:quoted} is unclear.", header=header).then(cure)
        elif name := next(near, None):
            yield Message(
                "the header {header:quoted} is not known, but resembles {title:titles}. Rename it to that, "
                "or, if it means something else, to something unlike it.",
                header=header,
                title=fields[name].title,
            )
        elif wanted.is_strict:
            valid = ", ".join(each.title for each in fields.values())
            yield Message("the header {ignored:quoted} is not known. Use {valid:titles}.", ignored=header, valid=valid)


def _doubled(cells: ListCells, wanted: Wanted) -> Iterator[Message]:
    """Of two names for a row, the first will do."""
    problem = Message("{first:quoted} and {second:quoted} both mean {title:titles}. Rename one.")
    for name in (each for each in wanted.reads if each != wanted.label and len(cells.columns.get(each, ())) > 1):
        first, second, *_ = (cells.export.header[column] for column in cells.columns[name])
        yield problem.filled(first=first, second=second, title=cells.fields[name].title)


def _units(cells: ListCells, wanted: Wanted, context: Context) -> Iterator[Message]:
    export, present = cells.export, [each for each in wanted.reads if each in cells.columns]
    amounts = [cells.header(each) for each in present if cells.is_amount(each)]
    for caption in filter(captions.has_unclear_scale, (*export.titles, *amounts) if amounts else ()):
        yield Message("{caption:quoted} seems to give a unit that is not known. Write TEUR or Mio.", caption=caption)
    shares = [cells.unit(each) for each in present if cells.fields[each].measures == "share"]
    if export.setting.in_percent and captions.PERCENT not in shares:
        yield units.NOT_IN_PERCENT
    for name in present:
        own, header, unit = cells.fields[name], cells.header(name), cells.unit(name)
        foreign = [{"share": "money", "money": "share"}.get(own.measures, ""), "time" * bool(own.measures)]
        is_odd_interval = own.is_interval and unit not in (None, captions.MONTHS)
        if is_odd_interval or any(captions.unit_of(header, each) for each in foreign):
            yield Message("the unit in {header:quoted} does not fit. {help:term}", header=header, help=own.help)
        for title in export.titles if own.measures else ():
            stated = captions.unit_of(title, own.measures)
            if own.measures == "money":
                # "Saldo EUR" may name only the currency of a list "in Tausend".
                is_open = stated is not None and stated.size != 1 and unit == captions.WHOLE_MONEY
            else:
                is_open = bool(stated and not unit and has_plain_numbers(export, cells.columns[name][0], context))
            if is_open:
                problem = Message("the title {title:quoted} may hold for {header:quoted}. Put the unit in that header.")
                yield problem.filled(title=title, header=header)


def _require_nothing_overlooked(cells: ListCells, wanted: Wanted) -> None:
    """An unknown column that says Passiva must not leave every row at the default Aktiva."""
    problem = Message(
        "{word:quoted} stands in a column that is not known, and would be ignored. Head that "
        "column {title:titles}, or add such a column."
    )
    for absent in (cells.fields[each] for each in wanted.reads if each not in cells.columns):
        for word, row in cells.unknown_words.items() if absent.telltale else ():
            if re.fullmatch(absent.telltale, word.strip().lower()):
                raise InputError(
                    problem.filled(word=word, title=absent.title), cells.export.argument, [cells.export.start + row]
                )
