"""The quarter's job: read, calculate, compare, write."""

import hashlib
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from riskblatt.cells.contents import DATE, POSITIVE, Content, serial_of
from riskblatt.cells.grid import to_grid
from riskblatt.cells.kinds import empty_error, single_value
from riskblatt.cells.results import Cells, Failure
from riskblatt.engine.findings import Findings
from riskblatt.engine.freeze import frozen
from riskblatt.engine.recalc import Recalculation
from riskblatt.errors import HostError, InputError
from riskblatt.files import bundled
from riskblatt.files.saving import require_new_workbook, write_new
from riskblatt.files.stated import with_decimal_mark
from riskblatt.files.xlsx.addresses import Block
from riskblatt.files.xlsx.package import Package
from riskblatt.functions.book import plausibility
from riskblatt.functions.book.report import BOOK_REPORT_TABLE
from riskblatt.functions.book.report.bank import Bank, State
from riskblatt.functions.book.report.figures import BY_KEY, STORED_KEYS
from riskblatt.functions.book.report.tables import Report
from riskblatt.functions.book.tidy import with_notes
from riskblatt.messages.language import GERMAN, speaking, users_language
from riskblatt.messages.message import Message, verbatim
from riskblatt.report import bridge, inputs, movements
from riskblatt.report.board import board_copy
from riskblatt.report.form import PAGES, Form, with_data
from riskblatt.report.previous import Previous, read_arguments, settings_of
from riskblatt.report.seal import seal


class Job(NamedTuple):
    """The command's arguments."""

    deals: Sequence[str]
    target: Path
    curve: Sequence[str]
    date: str
    tier1: str
    scale: str | None = None
    previous: Path | None = None
    frozen: Path | None = None
    institute: str | None = None
    decimal: str | None = None
    percent: Sequence[str] = ()
    mapping: str | None = None
    board: Path | None = None
    ledger_assets: str | None = None
    ledger_liabilities: str | None = None


def option_value(word: str, content: Content, option: str, decimal: str | None = None) -> Any:
    given = with_decimal_mark(word, decimal) if decimal else word
    value = single_value(option, content.read(to_grid(given, option)))
    if value is None:
        raise empty_error(option)
    return value.item()


def _settings(job: Job, previous: Previous | None) -> dict[str, list[Any]]:
    """By defined name. None of the sample bank's figures stays."""
    date = serial_of(option_value(job.date, DATE, "--date", None))
    settings: dict[str, list[Any]] = {name: [] for name in ("Institut", "Limite", "Vorquartal", "Vorstichtag")}
    if previous:
        if not isinstance(previous.date, float) or previous.date > date:
            problem = Message(
                "The Stichtag of {name} is after the new one. Take last quarter's report, or one of the same date."
            )
            raise HostError(problem.filled(name=previous.package.path.name))
        shown = {
            key: each if isinstance(each, str) else each / BY_KEY[key].divisor
            for key, each in previous.figures().items()
        }
        settings |= previous.settings(previous.date == date)
        settings |= {"Vorquartal": list(map(shown.get, STORED_KEYS)), "Vorstichtag": [previous.date]}
    amounts = {
        "Kernkapital": ("--tier1", job.tier1),
        "Kontrollsumme": ("--ledger-assets", job.ledger_assets),
        "Kontrollsumme_Passiva": ("--ledger-liabilities", job.ledger_liabilities),
    }
    settings |= {
        name: [option_value(word, POSITIVE, option, job.decimal)]
        for name, (option, word) in amounts.items()
        if word is not None
    }
    return settings | {"Stichtag": [date]} | ({"Institut": [job.institute]} if job.institute else {})


class _Quarter:
    """One run. The long list goes into the workbook last, so that nothing parses or patches it."""

    def __init__(self, job: Job) -> None:
        self.job, self.remarks = job, list[Message]()
        self.previous = Previous(job.previous) if job.previous else None
        self.form = Form(Package(job.target, bundled.template("risikobericht").read_bytes()))
        self.form.write(_settings(job, self.previous))
        self.files = inputs.Files(job.decimal, job.percent)
        self._read()
        self.old = self._old_bank(self.previous) if self.previous else None
        if self.old and not self.sheet.unread:
            self._compare_lists(self.old)

    def _given_or_carried(self, word: str | None, title: str, argument: str = "") -> Any:
        if word is None:
            return self.previous and self.previous.form.sheet(title)
        table = self.files.table(word, argument)
        self.files.note(title, word)
        return table

    def _read(self) -> None:
        job, files, form = self.job, self.files, self.form
        self.settings = settings_of(form)
        today = self.settings.valuation_date
        self.curve = inputs.read_curve(files, job.curve, today)
        self.scale = read_arguments({"scale": self._given_or_carried(job.scale, "Ratingskala", "scale")})["scale"]
        mapping = self._given_or_carried(job.mapping, "Zuordnung")
        self.sheet = inputs.read_list(files, job.deals, mapping, today, self.scale)
        files.require_options_used()
        inputs.require_curve_currency(self.curve, self.sheet.deals, form.read("Hauswährung")[0])
        rows = inputs.mapping_rows(mapping)
        form.replace_sheet("Zuordnung", rows, 1 + [any(row) for row in rows].index(True))
        form.replace_sheet("Kurve", inputs.curve_rows(self.curve.quotes))
        form.replace_sheet("Ratingskala", inputs.scale_rows(self.scale))

    def _old_bank(self, previous: Previous) -> Bank | None:
        self.files.note("Vorbericht", str(previous.package.path))
        if previous.has_sample_data():
            self.remarks.append(
                Message("Last quarter's report holds made-up sample data, and so the comparison does too.")
            )
        try:
            bank = Bank(previous.state())
            if bank.state.deals.refused:
                raise InputError(next(iter(bank.state.deals.refused.values())))
            bank.listed  # noqa: B018
        except InputError as error:
            self.remarks.append(
                Message("There is no bridge, since the last report's inputs cannot be read.").then(error.message)
            )
            return None
        return bank

    def _compare_lists(self, old: Bank) -> None:
        deals, today = self.sheet.deals, self.settings.valuation_date
        before, now = (
            movements.net_assets(each, day).clip(0).sum()
            for each, day in ((old.state.deals, old.today), (deals, today))
        )
        notes = list(plausibility.of_growth(before, now))
        if today == old.today and abs(amount := movements.unfunded(old.state.deals, deals, today)) >= 1:
            deals = movements.with_settlement(deals, -amount, today)
            self.files.lines.append(["Ergänzt", None, None, movements.SETTLEMENT, 1, abs(amount), abs(amount)])
            note = Message(
                "What-if: the new deals tie up {amount:,.0f} that nothing in the list pays for. A row was added that "
                "settles it on the first day."
            )
            notes.append(note.filled(amount=amount))
        self.sheet = inputs.ListSheet(with_notes(deals, "list_warning", [each.shown() for each in notes]))

    def calculate(self) -> None:
        self.report = Report(State(self.sheet.deals, self.curve.quotes, self.scale, self.settings))

    def bridge_rows(self) -> Cells:
        if not (self.old and self.previous) or self.report.fault:
            return []
        return bridge.bridge(self.old, self.previous.figures(), self.report.bank, self.report.figures)

    def fill(self, bridge_rows: Cells) -> None:
        form = self.form
        form.replace_sheet("Vergleich", [list(bridge.HEADER), *bridge_rows])
        form.replace_sheet("Quellen", [list(inputs.SOURCES_HEADER), *self.files.lines])
        form.replace_sheet("Geschäfte", [])
        form.move_drop_downs("Geschäfte", self.sheet.columns(), self.sheet.header_rows)
        self._list_xml = with_data(form.package.parts[form.package.sheets["Geschäfte"]], self.sheet.xml(form.styles))
        self.done = Recalculation(form.package, known={BOOK_REPORT_TABLE.name: self.report.side_by_side().cells()})

    def with_list(self, package: Package) -> Package:
        package.parts[package.sheets["Geschäfte"]] = self._list_xml
        package.require_size()
        return package

    def frozen_copy(self, checksum: str) -> bytes:
        package = self.with_list(frozen(self.done, checksum, keep_errors=False, verify=False))
        seal(package, {"Geschäfte": Block(1, 1, len(self.sheet.deals.places) + 1, len(self.sheet.columns()))})
        return package.content(compressed=True)

    def findings(self) -> Findings:
        findings, warnings = self.done.findings, self.report.tables["Warnungen"]
        findings.changed, findings.remarks = None, self.remarks
        if self.previous is None:
            self.remarks.append(
                Message(
                    "Enter your limits and stresses on the sheet Einstellungen. The next report takes them from there."
                )
            )
        self.remarks += () if isinstance(warnings, Failure) else (verbatim("".join(row)) for row in warnings.rows)
        for page in PAGES:
            if problem := self.done.results[page, 3, 1].rows[0][0]:
                self.remarks.append(verbatim(f"{page}: {problem}"))
        return findings


def run(job: Job, say: Callable[[Message], None]) -> Findings:
    """The report is written also if it has errors. The frozen copy and the board's are not."""
    targets = list(filter(None, (job.target, job.frozen, job.board)))
    for path in targets:
        require_new_workbook(path)
    if len({each.resolve() for each in targets}) < len(targets):
        raise HostError(Message("Each copy needs a name of its own."))
    started, language = time.perf_counter(), users_language()

    def done_with(stage: Message) -> None:
        nonlocal started
        with speaking(language):
            say(Message("{stage:message}: {seconds:.1f} s", stage=stage, seconds=time.perf_counter() - started))
        started = time.perf_counter()

    with speaking(GERMAN):
        quarter = _Quarter(job)
        done_with(
            Message("Read {count:,} rows", count=sum(line[4] for line in quarter.files.lines if line[0] == "Export"))
        )
        quarter.calculate()
        done_with(Message("Calculated"))
        if rows := quarter.bridge_rows():
            done_with(Message("Compared with the last report"))
        quarter.fill(rows)
        pages = quarter.done.package()
        outputs = {job.target: quarter.with_list(pages.copy()).content(compressed=True)}
        is_sound = not quarter.done.findings.exit_code
        if job.frozen and is_sound:
            outputs[job.frozen] = quarter.frozen_copy(hashlib.sha256(outputs[job.target]).hexdigest())
        if job.board and is_sound:
            outputs[job.board] = board_copy(pages)
        for path, content in outputs.items():
            write_new(path, content)
        done_with(Message("Saved"))
    findings = quarter.findings()
    written = {
        job.frozen: Message(
            "Wrote the frozen copy {file} for the auditor. It holds the whole list, with all customers."
        ),
        job.board: Message("Wrote the board's copy {file}."),
    }
    for path in targets[1:]:
        line = written[path] if is_sound else Message("{file} was not written, since errors would be frozen.")
        findings.remarks.append(line.filled(file=path))
    return findings
