"""The ribbon's tasks. Each is a generator that yields a dialog and receives its answer."""

import datetime
import os
import re
import tempfile
from collections.abc import Callable, Generator, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any
from urllib.parse import unquote

from riskblatt.book.fields import TARGETS
from riskblatt.cells.contents import DATE, POSITIVE, Content
from riskblatt.engine.freeze import freeze
from riskblatt.errors import HostError, InputError
from riskblatt.files.published_curves import curve_keys
from riskblatt.files.saving import require_new_workbook
from riskblatt.files.sources import Sources
from riskblatt.hosts.excel import background
from riskblatt.hosts.excel.background import Step
from riskblatt.lists.mapping import read_mapping
from riskblatt.lists.table import RawTable
from riskblatt.messages.message import Message, joined
from riskblatt.report.form import Form
from riskblatt.report.matching import in_mapping_order, is_deal_list
from riskblatt.report.options import option_value
from riskblatt.report.previous import opened
from riskblatt.report.seal import seal

Task = Generator[Step, Any, Step]
_FILES = "CSV / Excel (*.csv;*.txt;*.xlsx),*.csv;*.txt;*.xlsx"
#: The address of a folder that OneDrive syncs, and the variables that may name it on this PC.
_SYNCED = {
    r"https://d\.docs\.live\.net/\w+/(.*)": ("OneDriveConsumer", "OneDrive"),
    r"https://[^/]*-my\.sharepoint\.com/personal/[^/]*/Documents/(.*)": ("OneDriveCommercial", "OneDrive"),
}
#: Holds the copy of the open workbook. It goes when the task ends, or the next begins.
_scratch: list[tempfile.TemporaryDirectory[str]] = []


class _CancelledError(Exception):
    pass


def local_path(chosen: str) -> Path:
    """Excel names a file in a synced folder by its address."""
    if not re.match("https?://", chosen, re.IGNORECASE):
        return Path(chosen)
    for pattern, variables in _SYNCED.items():
        root = next(filter(None, map(os.environ.get, variables)), None)
        if (
            root
            and (found := re.fullmatch(pattern, chosen))
            and (path := Path(root, unquote(found[1]))).parent.is_dir()
        ):
            return path
    raise HostError(Message("{path} is on the web. Choose a folder on this PC or on a network drive.", path=chosen))


def _files(title: Message, is_needed: bool = True) -> Generator[Step, Any, list[Path]]:
    chosen = yield Step("files", title.shown(), _FILES)
    if not chosen and is_needed:
        raise _CancelledError
    return list(map(local_path, chosen or ()))


def _text(prompt: Message, default: str, content: Content | None = None) -> Generator[Step, Any, str]:
    """Asks until the answer can be read."""
    question = prompt
    while (answer := (yield Step("text", question.shown()[:255], default))) is not False:
        try:
            if content:
                option_value(str(answer), content, "")
            return str(answer)
        except InputError as error:
            question, default = joined([prompt, error.cause]), str(answer)
    raise _CancelledError


def _target(title: Message, default: object) -> Generator[Step, Any, Path]:
    if not (chosen := (yield Step("save", title.shown(), str(default)))):
        raise _CancelledError
    require_new_workbook(path := local_path(chosen))
    return path


def _last_report(paths: Sequence[Path]) -> Form | None:
    forms = (Form(opened(each)) for each in paths if each.suffix.lower() == ".xlsx")
    return next((each for each in forms if "Stichtag" in each.names), None)


def _last_quarter_end() -> datetime.date:
    today = datetime.date.today()
    return today.replace(month=(today.month - 1) // 3 * 3 + 1, day=1) - datetime.timedelta(1)


def _curve_options() -> Generator[Step, Any, list[str]]:
    curves = list(map(str, (yield from _files(Message("Choose the yield curve, or its downloads")))))
    if len(keys := curve_keys(curves)) > 1:
        key = yield from _text(Message("Which curve: {keys}? The ECB's G_N_A is AAA.", keys=", ".join(keys)), keys[0])
        curves = [f"{each}:{key.strip()}" for each in curves]
    return [f"--curve={each}" for each in curves]


def _report(_: str) -> Task:
    exports = yield from _files(Message("Choose all exports of the quarter"))
    earlier = yield from _files(
        Message("Choose last quarter's report, your mapping, or both. Cancel if you have neither yet"), False
    )
    last, sources = _last_report(earlier), Sources()
    others = [each for each in earlier if not (last and each == last.package.path)]
    if len(others) > 1:
        raise HostError(Message("Choose at most one report and one mapping."))
    mapping = sources.table(str(others[0])) if others else last and last.sheet("Zuordnung")
    if mapping is None and not (len(exports) == 1 and is_deal_list(exports[0])):
        target = yield from _target(Message("Save the proposed mapping as"), exports[0].with_name("Zuordnung.xlsx"))
        return background.start(["mapping", *exports, f"--output={target}"], target)
    exports = in_mapping_order(read_mapping(RawTable("mapping", mapping), TARGETS), exports) if mapping else exports
    options = [*(f"--mapping={each}" for each in others), *(yield from _curve_options())]
    date = yield from _text(Message("The Stichtag:"), f"{_last_quarter_end():%d.%m.%Y}", DATE)
    tier1 = last.read("Kernkapital")[0] if last else None
    tier1 = yield from _text(
        Message("Tier 1 capital in whole currency units."), f"{tier1:.0f}" if isinstance(tier1, float) else "", POSITIVE
    )
    if last:
        options.append(f"--previous={last.package.path}")
    else:
        scales = yield from _files(Message("Choose the master scale. Cancel if the exports hold PDs"), False)
        options += [
            *(f"--scale={each}" for each in scales[:1]),
            f"--institute={(yield from _text(Message('The name on each page.'), ''))}",
        ]
    name = f"Risikobericht {option_value(date, DATE, ''):%Y-%m-%d}.xlsx"
    target = yield from _target(
        Message("Save the report as"), (last.package.path if last else exports[0]).with_name(name)
    )
    return background.start(["report", *exports, target, f"--date={date}", f"--tier1={tier1}", *options], target)


def _copy_and_target(book: str, title: Message, addition: str) -> Generator[Step, Any, tuple[Path, Path]]:
    if not book:
        raise HostError(Message("Open the workbook first."))
    is_local = not book.lower().startswith("http")
    name = Path(PureWindowsPath(unquote(book)).name)
    name = name if name.suffix.lower().startswith(".xl") else Path(f"{name}.xlsx")
    folder = book[: -len(name.name)] if is_local and book.endswith(name.name) else ""
    target = yield from _target(title, f"{folder}{name.stem} {addition}.xlsx")
    copy = Path(_scratch[0].name, name)
    yield Step("copy", "", str(copy))
    return copy, target


def _board(book: str) -> Task:
    copy, target = yield from _copy_and_target(book, Message("Save the board's copy"), "Vorstand")
    return background.start(["board", copy, target], target, _scratch.pop())


def _freeze(book: str) -> Task:
    copy, target = yield from _copy_and_target(book, Message("Save a frozen copy"), "eingefroren")
    try:
        *details, outcome = freeze(copy, target, finish=seal).lines(target)
    finally:
        _scratch.pop().cleanup()
    return Step("done", joined([outcome, *details[-200:]]).shown())


#: The one that waits for an answer.
_current: list[Task] = []
_TASKS: dict[str, Callable[[str], Task]] = {"report": _report, "board": _board, "freeze": _freeze}


def begin(task: str, book: str) -> Step:
    """`book` is the active workbook's full name."""
    background.require_idle()
    _scratch[:] = [tempfile.TemporaryDirectory(ignore_cleanup_errors=True)]
    _current[:] = [_TASKS[task](book)]
    return answered(None)


def answered(answer: Any) -> Step:
    if not _current:
        raise HostError(background.LOST)
    try:
        return _current[0].send(answer)
    except StopIteration as end:
        return Step(*end.value)
    except _CancelledError:
        return Step("done")
