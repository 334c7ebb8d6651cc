"""The quarter's job: read, fill, calculate, write."""

import hashlib
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from riskblatt.cells.contents import DATE, POSITIVE, Content, serial_of
from riskblatt.cells.grid import TrimmedRange, to_grid
from riskblatt.cells.kinds import empty_error, single_value
from riskblatt.engine.findings import Findings
from riskblatt.engine.freeze import frozen
from riskblatt.engine.recalc import Recalculation
from riskblatt.errors import HostError
from riskblatt.files import bundled
from riskblatt.files.saving import require_new_workbook, write_new
from riskblatt.files.sources import Sources
from riskblatt.files.stated import has_header, with_decimal_mark, with_percent_header
from riskblatt.files.xlsx.package import Package
from riskblatt.files.xlsx_file import file_sheet
from riskblatt.messages.language import GERMAN, speaking
from riskblatt.messages.message import Message, verbatim
from riskblatt.report import exports
from riskblatt.report.form import Form

#: What a report hands on to the next quarter's.
_CARRIED = (
    *(
        "Institut",
        "Hauswährung",
        "Limite",
        "Stresse",
        "Warnschwelle",
        "Anzahl_Größte",
        "Konfidenz",
        "Branchenkorrelation",
    ),
    *("Linienanteil", "Parallelschock", "Kurzschock", "Langschock", "Horizont", "Zinsänderung"),
)
_PAGES = ("Engagements", "Kreditrisiko", "Zinsrisiko", "Liquidität", "Risikokosten")


class Job(NamedTuple):
    """The command's arguments."""

    deals: str
    target: Path
    curve: str
    date: str
    tier1: str
    scale: str | None = None
    previous: Path | None = None
    frozen: Path | None = None
    institute: str | None = None
    decimal: str | None = None
    percent: Sequence[str] = ()


def _value(word: str, content: Content, option: str, decimal: str | None) -> Any:
    given = with_decimal_mark(word, decimal) if decimal else word
    value = single_value(option, content.read(to_grid(given, option)))
    if value is None:
        raise empty_error(option)
    return value.item()


def _settings(job: Job, previous: Form | None) -> dict[str, list[Any]]:
    """None of the sample bank's figures stays."""
    date = serial_of(_value(job.date, DATE, "--date", None))
    nothing: list[Any] = [None] * 20
    settings = dict.fromkeys(("Institut", "Limite", "Vorquartal", "Vorstichtag"), nothing)
    if previous:
        name, results, (before,) = previous.package.path.name, previous.read("Ergebnisse"), previous.read("Stichtag")
        if not isinstance(before, float) or before >= date:
            raise HostError(
                Message("The Stichtag of {name} is not before --date. Pass last quarter's report.", name=name)
            )
        figures = [each if isinstance(each, float) else None for each in results]
        settings |= {each: previous.read(each) for each in _CARRIED} | {"Vorquartal": figures, "Vorstichtag": [before]}
    settings |= {"Stichtag": [date], "Kernkapital": [_value(job.tier1, POSITIVE, "--tier1", job.decimal)]}
    return settings | ({"Institut": [job.institute]} if job.institute else {})


def _exports(job: Job) -> list[TrimmedRange | None]:
    sources, found = Sources(), []
    for word in (job.deals, job.curve, job.scale):
        export: Any = word and sources.read(word)
        if word and not isinstance(export, TrimmedRange):
            raise HostError(Message("{word:quoted} is no .csv or .xlsx file.", word=word))
        found.append(export or None)
    for header in job.percent:
        if not any(has_header(each, header) for each in found):
            raise HostError(Message("--percent {header} names no column.", header=header))
        found = [with_percent_header(each, header) if has_header(each, header) else each for each in found]
    return found


def _pairs(export: TrimmedRange, decimal: str | None, what: str) -> list[list[Any]]:
    rows = exports.plain_rows(export)
    if any(cell is not None for row in rows for cell in row[2:]) or export.columns < 2:
        raise HostError(
            Message("The {what:argument} must have two columns. Select them, as in file.csv:A:B.", what=what)
        )
    return [[row[0], with_decimal_mark(row[1], decimal) if decimal else row[1]] for row in rows]


def run(job: Job, say: Callable[[Message], None]) -> Findings:
    """The report is written also if it has errors. The frozen copy is not."""
    for path in filter(None, (job.target, job.frozen)):
        require_new_workbook(path)
    if job.frozen and job.frozen.resolve() == job.target.resolve():
        raise HostError(Message("The frozen copy needs a name of its own."))
    started = time.perf_counter()

    def done_with(stage: Message) -> None:
        nonlocal started
        say(Message("{stage:message}: {seconds:.1f} s", stage=stage, seconds=time.perf_counter() - started))
        started = time.perf_counter()

    previous = Form(Package(job.previous)) if job.previous else None
    settings, (deals, curve, scale) = _settings(job, previous), _exports(job)
    assert deals and curve
    rows, columns, header_rows = exports.deal_rows(deals, job.decimal)
    done_with(Message("Read {count:,} rows", count=len(rows) - header_rows))

    form = Form(Package(job.target, bundled.template("risikobericht").read_bytes()))
    form.write(settings)
    form.replace_sheet("Geschäfte", rows, header_rows)
    form.move_drop_downs("Geschäfte", columns, header_rows)
    form.replace_sheet("Kurve", _pairs(curve, job.decimal, "curve"))
    carried = file_sheet(previous.book, "Ratingskala").rows if previous and "Ratingskala" in previous.book.names else []
    form.replace_sheet("Ratingskala", _pairs(scale, job.decimal, "scale") if scale else carried)
    form.package.require_size()
    done_with(Message("Filled the workbook"))
    with speaking(GERMAN):
        done = Recalculation(form.package)
    done_with(Message("Calculated"))

    content, findings = done.package().content(compressed=True), done.findings
    write_new(job.target, content)
    done_with(Message("Saved"))
    findings.changed = None
    if previous is None:
        findings.remarks.append(
            Message("Enter your limits and stresses on the sheet Einstellungen; --previous carries them on.")
        )
    elif any(previous.read("Musterhinweis")):
        findings.remarks.append(
            Message("Last quarter's report holds made-up sample data, and so the comparison does too.")
        )
    for page in ("Übersicht", *_PAGES):
        # The line below each page's head says what is missing.
        if problem := done.results[page, 4, 1].rows[0][0]:
            findings.remarks.append(verbatim(f"{page}: {problem}"))
    if job.frozen and findings.exit_code:
        findings.remarks.append(Message("{file} was not written, since errors would be frozen.", file=job.frozen))
    elif job.frozen:
        with speaking(GERMAN):
            write_new(job.frozen, frozen(done, hashlib.sha256(content).hexdigest(), keep_errors=False, verify=False)[0])
        findings.remarks.append(Message("Wrote the frozen copy {file}.", file=job.frozen))
        done_with(Message("Froze a copy"))
    return findings
