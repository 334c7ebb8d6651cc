"""The report's tables as its pages show them, in German and side by side. Above each stands "ok", or why it is
missing."""

import textwrap
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from riskblatt import __version__
from riskblatt.cells.results import Cells, Failure, Table
from riskblatt.errors import InputError
from riskblatt.functions.book import check
from riskblatt.functions.book.capital import STANDARDISED
from riskblatt.functions.book.currencies import home_currency
from riskblatt.functions.book.plausibility import require_proportion
from riskblatt.functions.book.report import findings, reconciliation
from riskblatt.functions.book.report.bank import Bank, NotInTheList, State
from riskblatt.functions.book.report.figures import FIGURES
from riskblatt.functions.book.report.findings import german
from riskblatt.functions.regulation import SHOCK_NAMES
from riskblatt.messages.language import GERMAN, speaking
from riskblatt.messages.message import Message
from riskblatt.models.dated_curve import Quoted

OK, MISSING = "ok", "fehlt"
#: A macro can return 255 characters in a cell, so a long text takes several.
TEXT_CELLS, _TEXT_LENGTH = 3, 240
BORROWERS, SECTORS, CURRENCIES = 15, 7, 3
_IN_A_LINE = 6
_SPARE_BORROWERS = 100
#: Each table's number of columns, in their order on the sheet.
WIDTHS = {
    "Angaben": 1 + TEXT_CELLS,
    "Kennzahlen": 3,
    "Abstimmung": 4,
    "Warnungen": TEXT_CELLS,
    "Annahmen": TEXT_CELLS,
    "Kreditnehmer": 9,
    "Branchen": 6,
    "Eigenmittel": 6,
    "Barwerte": 7,
    "Schocks": 6,
    "Basispunktwerte": 3,
    "Ablaufbilanz": 9,
    "Überleben": 6,
    "Positionen": 7,
    "Brücke": 3,
    "Währungen": 5,
}
MARGIN_STEPS = ("Zinsspanne", "Kapitalausfall", "Zinsausfall", "Zinsänderung", "Verbundeffekt", "Marge nach Risiken")
_KINDS = {
    Quoted.PAR: "Par-Sätze",
    Quoted.ZERO: "Zerosätze, jährlich verzinst",
    Quoted.CONTINUOUS: "Zerosätze, stetig verzinst",
}


def _pieces(text: str) -> list[str]:
    return textwrap.wrap(text, _TEXT_LENGTH, drop_whitespace=False, max_lines=TEXT_CELLS, placeholder="…")


def _in_german(table: Table) -> Table:
    return Table(table.header, [list(map(german, row)) for row in table.rows])


def _folded(rows: Cells, shown: int, label: str) -> Cells:
    """The first rows, and the sum of the others."""
    rest = [label, *np.sum([row[1:] for row in rows[shown:]], axis=0)] if len(rows) > shown + 1 else None
    return [*rows[:shown], rest] if rest else rows


class Report:
    def __init__(self, state: State) -> None:
        self.bank, self._deals = Bank(state), state.deals
        #: The first fault. A column that the list lacks is none.
        self.fault: Message | None = None
        with speaking(GERMAN), np.errstate(all="ignore"):
            listed, book = check.good_rows(state.deals, self.bank.today, state.scale)
            self._checked = check.check_table(listed, book, self.bank.today)
            self._stop = next((row[3] for row in self._checked.rows if row[0] == check.ERROR), None)
            self.bank.listed = listed
            require_proportion(listed, state.settings.tier1)
            #: Each table, or why it is missing.
            self.tables = self._tables()

    def attempt(self, calculate: Callable[[Bank], Any]) -> Any:
        """The result, or a Failure. No figure is calculated while a row is refused."""
        if self._stop:
            self.fault = self._stop
            return Failure(self._stop)
        try:
            return calculate(self.bank)
        except NotInTheList as error:
            return Failure(error.message)
        except InputError as error:
            problem = error.message
            if len(error.rows) and error.argument in (*self._deals.titles, "deals"):
                row = error.rows[0]
                worded = self._deals.worded(row, error.argument, error.cause)
                problem = InputError(worded, "deals", [self._deals.places[row]]).message
            self.fault = self.fault or problem
            return Failure(problem)

    def _or_missing(self, calculate: Callable[[Bank], Any]) -> Any:
        return MISSING if isinstance(result := self.attempt(calculate), Failure) else result

    @cached_property
    def figures(self) -> dict[str, float | str]:
        """In whole currency units."""
        found = {each.key: self._or_missing(each.value) for each in FIGURES}
        return {key: each if isinstance(each, str) else float(each) for key, each in found.items()}

    def _tables(self) -> dict[str, Table | Failure]:
        makers: dict[str, Callable[[Bank], Table]] = {
            "Kreditnehmer": _borrowers,
            "Branchen": _sectors,
            "Eigenmittel": _capital,
            "Barwerte": lambda bank: _in_german(bank.values),
            "Schocks": _shocks,
            "Basispunktwerte": lambda bank: _in_german(bank.basis_points),
            "Ablaufbilanz": lambda bank: _in_german(bank.ladder),
            "Überleben": _survival,
            "Positionen": lambda bank: bank.positions,
            "Brücke": _margin_bridge,
            "Währungen": lambda bank: Table(
                bank.currencies.header, _folded(bank.currencies.rows, CURRENCIES - 1, "Übrige")
            ),
        }
        tables = {name: self.attempt(make) for name, make in makers.items()}
        noise = {"Unerwarteter_Verlust": self._or_missing(lambda bank: bank.credit.rows[-2][3])}
        lines = [[each.label, *map(self._or_missing, each[1:])] for each in reconciliation.LINES]
        warnings = [*self._own_warnings(), *self._notes(check.ERROR, check.WARNING)]
        return tables | {
            "Kennzahlen": Table(
                ("Schlüssel", "Wert", "Standardfehler"),
                [[key, each, noise.get(key)] for key, each in self.figures.items()],
            ),
            "Abstimmung": Table(("Abstimmung", "Erster Weg", "Zweiter Weg", "Toleranz"), lines),
            "Warnungen": Table(("Fehler und Warnungen",), list(map(_pieces, warnings))),
            "Annahmen": Table(("Annahmen",), list(map(_pieces, self._assumptions()))),
            "Angaben": Table(
                ("Angabe", "Wert"),
                [[key, *(_pieces(each) if isinstance(each, str) else [each])] for key, each in self._facts().items()],
            ),
        }

    def _own_warnings(self) -> Iterator[str]:
        for warn in findings.WARNINGS:
            found = self.attempt(lambda bank, warn=warn: list(warn(bank)))  # type: ignore[misc]
            yield from () if isinstance(found, Failure) else (each.shown() for each in found)

    def _notes(self, *kinds: str) -> Iterator[str]:
        for kind, rows, volume, text in (row for row in self._checked.rows if row[0] in kinds):
            extent = (
                Message("(rows: {rows:,}; volume: {volume:,.0f} thousand)") if volume else Message("(rows: {rows:,})")
            )
            extent = extent.filled(rows=int(rows or 0), volume=(volume or 0) / 1000)
            shown = text.shown() if isinstance(text, Message) else text
            yield (
                f"{german(kind)}: " * (kind not in (check.WARNING, check.ASSUMPTION))
                + shown
                + f" {extent.shown()}" * bool(rows)
            )

    def _assumptions(self) -> Iterator[str]:
        yield from self._notes(check.LEFT_OUT, check.ASSUMPTION)
        for kind in (check.DEFAULT, check.IGNORED):
            own = [
                (text.shown() if isinstance(text, Message) else text, rows)
                for each, rows, _, text in self._checked.rows
                if each == kind
            ]
            items = [text + f" ({rows})" * bool(rows) for text, rows in own]
            yield from (
                f"{german(kind)}: {'; '.join(items[first : first + _IN_A_LINE])}"
                for first in range(0, len(items), _IN_A_LINE)
            )

    def _facts(self) -> dict[str, object]:
        listed, deals = self.bank.listed, self._deals
        is_today = listed.has_balance & ~(listed.rows["start"] > self.bank.today)
        said = {f"Befund {page}": self.attempt(find) for page, find in findings.FINDINGS.items()}
        facts = {
            "Version": __version__,
            "Währung": home_currency(listed.rows),
            "Zeilen": len(deals.places) + len(deals.refused),
            "Konten": self._or_missing(lambda _: deals["accounts"].sum()),
            "Volumen": self._or_missing(lambda _: deals["balance"].sum()),
            "Aktiva": self._or_missing(lambda _: listed.balance[is_today & listed.is_asset].sum()),
            "Passiva": self._or_missing(lambda _: listed.balance[is_today & ~listed.is_asset].sum()),
            "Kurvenart": self._or_missing(lambda bank: _KINDS[bank.curve.quoted]),
            "Ausgleichszins": self._or_missing(lambda bank: bank.funding_rate),
            "Ungünstige Zinsänderung": self._or_missing(lambda bank: bank.margin_steps[0]),
            **{key: each.shown() if isinstance(each, Message) else None for key, each in said.items()},
        }
        # The one error value lets recalc and freeze see that the report is faulty.
        return facts | {"Fehler": self.fault and Failure(self.fault)}

    def state(self, name: str) -> str:
        table = self.tables[name]
        return (
            Message("Not calculated. {why:message}", why=table.reason).shown(GERMAN)
            if isinstance(table, Failure)
            else OK
        )

    def side_by_side(self) -> Table:
        """An empty column follows each table."""
        blocks: list[Cells] = []
        for name in WIDTHS:
            table = self.tables[name]
            rows = [] if isinstance(table, Failure) else [list(map(german, table.header)), *table.rows]
            blocks.append([[name], [*_pieces(self.state(name))], *rows])
        height = max(map(len, blocks))
        header, *rows = (
            [
                cell
                for block, width in zip(blocks, WIDTHS.values(), strict=True)
                for cell in [*(block[row] if row < len(block) else ()), *[None] * (width + 1)][: width + 1]
            ]
            for row in range(height)
        )
        return Table([each or "" for each in header], rows)


def _borrowers(bank: Bank) -> Table:
    rows = bank.borrowers.rows[:_SPARE_BORROWERS]
    return Table(bank.borrowers.header, [[row[0], *map(german, row[1:])] for row in rows])


def _sectors(bank: Bank) -> Table:
    *sectors, total, error, defaulted = bank.credit.rows
    named = _folded([[findings.sector_name(name), *cells] for name, *cells in sectors], SECTORS, "Übrige Branchen")
    last = [
        ["Summe", *total[1:]],
        ["Standardfehler der Simulation", *error[1:]],
        ["Bereits ausgefallen", *defaulted[1:]],
    ]
    return Table(bank.credit.header, [*named, *last])


def _capital(bank: Bank) -> Table:
    return _in_german(Table(bank.capital.header, [row for row in bank.capital.rows if row[0] != STANDARDISED]))


def _shocks(bank: Bank) -> Table:
    columns: dict[str, Any] = {"Szenario": map(german, SHOCK_NAMES), "Barwert": bank.shocked}
    for name, values in (("", bank.shocked), (" bei variablen Einlagen", bank.shocked_if_repriced)):
        columns |= {
            f"Änderung{name}": values - values[0],
            f"Anteil am Kernkapital{name}": (values - values[0]) / bank.settings.tier1,
        }
    return Table.of_columns(columns)


def _survival(bank: Bank) -> Table:
    rows = [[name.removesuffix(" / as planned"), *map(german, cells)] for name, *cells in bank.survival.rows]
    return Table(bank.survival.header, rows)


def _margin_bridge(bank: Bank) -> Table:
    """Without the step for exchange rates, which has a table of its own."""
    amounts = np.delete(bank.margin_steps[1], 4)
    return Table.of_columns(
        {"Schritt": MARGIN_STEPS, "Betrag": amounts, "danach": [*np.cumsum(amounts[:-1]), amounts[-1]]}
    )
