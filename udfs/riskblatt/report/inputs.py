"""The command's files, read as the report's inputs. Each leaves a line on the sheet Quellen."""

import datetime
import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from riskblatt.cells.grid import TrimmedRange
from riskblatt.cells.list_cells import ListCells
from riskblatt.cells.lists import Records, Unread
from riskblatt.cells.pairs import Paired
from riskblatt.cells.results import Cells
from riskblatt.errors import HostError
from riskblatt.files.published_curves import Published, published_curve
from riskblatt.files.sources import Sources, file_and_selector
from riskblatt.files.stated import has_header, with_percent_header
from riskblatt.files.xlsx.cells import Styles, columns_xml, data_xml
from riskblatt.functions.book import plausibility
from riskblatt.functions.book.arguments import quoted_as
from riskblatt.functions.book.currencies import home_currency, in_home_currency
from riskblatt.functions.book.fields import FIELDS
from riskblatt.functions.book.mapping import stated_lists
from riskblatt.functions.book.mapping.gathering import Given, gathered
from riskblatt.functions.book.mapping.mapped_export import Tally
from riskblatt.functions.book.mapping.table import COLUMNS, some
from riskblatt.functions.book.merging import with_merged_deposits
from riskblatt.functions.book.tidy import column_cells, stacked, traced, with_notes
from riskblatt.functions.common import ASSET, LIABILITY
from riskblatt.messages.message import Message
from riskblatt.models.dated_curve import Quoted
from riskblatt.models.dates import Tenor, term_name
from riskblatt.report.previous import read_arguments

MAX_DEALS = 250_000
SOURCES_HEADER = ["Art", "Datei", "SHA-256", "Angabe", "Zeilen", "Volumen laut Datei", "Volumen in Hauswährung"]
_LEFT_OUT = {ASSET: "Ausgelassen: Aktiva", LIABILITY: "Ausgelassen: Passiva", None: "Ausgelassen: ohne Seite"}
_CURVE_HEADERS = {Quoted.PAR: "Satz", Quoted.ZERO: "Zerosatz", Quoted.CONTINUOUS: "Zerosatz stetig"}


class Files:
    """`percent` has the names that --percent gave. Each must find its use."""

    def __init__(self, decimal: str | None, percent: Sequence[str]) -> None:
        self._sources, self._decimal, self._percent = Sources(), decimal or "", percent
        self._unused = set(percent)
        self.lines: Cells = []

    def note(self, kind: str, word: str, *more: object) -> None:
        path = file_and_selector(word)[0]
        with path.open("rb") as file:
            self.lines.append([kind, path.name, hashlib.file_digest(file, "sha256").hexdigest(), *more])

    def table(self, word: str, argument: str = "") -> TrimmedRange:
        """--percent applies only to an `argument`: by that name, or by a header."""
        found = (
            self._sources.table(word) if argument in ("", "deals") and not self._percent else self._sources.read(word)
        )
        if not isinstance(found, TrimmedRange):
            raise HostError(Message("{word:quoted} is no .csv or .xlsx file.", word=word))
        found = replace(found, setting=replace(found.setting, decimal=self._decimal))
        for name in self._percent if argument else ():
            if name.casefold() == argument:
                found = replace(found, setting=replace(found.setting, in_percent=True))
            elif has_header(found, name):
                found = with_percent_header(found, name)
            else:
                continue
            self._unused.discard(name)
        return found

    def require_options_used(self) -> None:
        for name in self._unused:
            problem = Message(
                "--percent {header} names no column. A mapping and a downloaded curve state their own units."
            )
            raise HostError(problem.filled(header=name))


class Curve(NamedTuple):
    quotes: Paired
    published: Published | None


def read_curve(files: Files, words: Sequence[str], valuation: np.datetime64) -> Curve:
    published = published_curve(words, valuation.astype(datetime.date))
    quotes = read_arguments({"curve": published.rows if published else files.table(words[0], "curve")})["curve"]
    if quotes is None:
        raise HostError(Message("{path} is empty.", path=words[0]))
    for word in words:
        origin = (
            f"{published.series.publisher}, {published.series.key}, {published.day:%d.%m.%Y}" if published else None
        )
        files.note("Kurve", word, origin)
    return Curve(quotes, published)


def require_curve_currency(curve: Curve, deals: Records, home: object) -> None:
    own = home_currency(deals) or home
    if curve.published and own != (stated := curve.published.series.currency):
        problem = Message(
            "The curve is for {stated}, but the list is in {own}. Pass that currency's curve, or give the list its "
            "Währung."
        )
        raise HostError(problem.filled(stated=stated, own=own))


def curve_rows(quotes: Paired) -> Cells:
    terms = (term_name(each) if isinstance(each, Tenor) else each for each in quotes.keys)
    return [["Laufzeit", f"{_CURVE_HEADERS[quoted_as(quotes)]} in %"], *_in_percent(terms, quotes)]


def scale_rows(scale: Paired | None) -> Cells:
    return [["Rating", "PD in %"], *(_in_percent(scale.keys, scale) if scale else ())]


def _in_percent(keys: Any, pairs: Paired) -> Cells:
    return [[key, round(100 * value, 13)] for key, value in zip(keys, pairs.values.tolist(), strict=True)]


def mapping_rows(mapping: TrimmedRange | None) -> Cells:
    """Its five columns, with each row where it was."""
    header = [each.german_name for each in COLUMNS.values()]
    if mapping is None:
        return [header]
    cells = ListCells.by_headers(mapping, COLUMNS, "mapping")
    rows = zip(*(cells.export.raw(cells.columns[name][0]) for name in COLUMNS), strict=True)
    return [*[[None] * len(header)] * (cells.export.start - 1), header, *map(list, rows)]


class ListSheet(NamedTuple):
    """`unread` is the export of a list that has bad cells. The sheet gets its columns as they are, to be mended
    there."""

    deals: Records
    unread: ListCells | None = None

    def columns(self) -> dict[str, int]:
        names = self.unread.columns if self.unread else self.deals.headers
        return {name: place for place, name in enumerate(names)}

    @property
    def header_rows(self) -> int:
        return self.unread.export.start if self.unread else 1

    def xml(self, styles: Styles) -> str:
        if self.unread:
            export, places = self.unread.export, [each[0] for each in self.unread.columns.values()]
            titles = [[" ".join(export.titles) or None], *[[]] * export.start][: export.start - 1]
            cells = zip(*map(export.raw, places), strict=True)
            rows = [
                [each if isinstance(each, str | float | datetime.date) or each is None else "#VALUE!" for each in row]
                for row in cells
            ]
            return data_xml([*titles, [export.header[each] for each in places], *rows], styles, export.start)
        # Plain numbers under "in %": a percentage format would change what a user pastes into the cells.
        factors = {name: 100 if FIELDS[name].measures == "share" else 1 for name in self.deals.headers}
        header = [title + " in %" * (factors[name] == 100) for name, title in self.deals.headers.items()]
        return columns_xml(header, [column_cells(self.deals, *each) for each in factors.items()], styles)


def _note_export(files: Files, word: str, tally: Tally) -> None:
    files.note("Export", word, tally.name, tally.rows, tally.volume)
    for each in tally.left_out:
        files.lines.append([_LEFT_OUT[each.side], None, None, each.reason, each.rows, each.stated, each.volume])


def _unmapped(files: Files, word: str, valuation: np.datetime64) -> ListSheet:
    export, name = files.table(word, "deals"), file_and_selector(word)[0].name
    deals = read_arguments({"deals": export})["deals"]
    _note_export(files, word, Tally(name, len(deals.places) + len(deals.refused), float(np.nansum(deals["balance"]))))
    if deals.refused:
        return ListSheet(deals, ListCells.by_headers(export, FIELDS, "deals"))
    if deals.currency:
        in_home_currency(deals)
    own = with_merged_deposits(traced(deals, name, deals.places, deals.currency), valuation)
    notes = [plausibility.LOOKS_LIKE_DEPOSITS.shown()] * plausibility.speaks_of_deposits(deals)
    if deals.ignored:
        notes.append(
            Message(
                "{name}: these columns were not read: {headers}.", name=name, headers=some(deals.ignored, 20)
            ).shown()
        )
    return ListSheet(with_notes(stacked([own]), "list_warning", notes))


def read_list(
    files: Files, words: Sequence[str], mapping: TrimmedRange | None, valuation: np.datetime64, scale: Paired | None
) -> ListSheet:
    if mapping is None and len(words) > 1:
        raise HostError(Message("Several exports need --mapping. `riskblatt mapping` proposes one."))
    if mapping is None:
        sheet = _unmapped(files, words[0], valuation)
    else:
        lists = stated_lists(Unread(mapping, True))
        found = gathered(
            lists, [Given(file_and_selector(each)[0].name, files.table(each)) for each in words], valuation, scale
        )
        for word, tally in zip(words, found.tallies, strict=True):
            _note_export(files, word, tally)
        sheet = ListSheet(found.deals)
    if (count := len(sheet.deals.places)) > MAX_DEALS:
        problem = Message(
            "The list has {count:,} deals after merging equal deposits, and a report takes {limit:,}. Sum small deals "
            "in the export."
        )
        raise HostError(problem.filled(count=count, limit=MAX_DEALS))
    return sheet
