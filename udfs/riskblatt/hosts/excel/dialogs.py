"""The dialogs of the ribbon's tasks. Each asks again after an answer that cannot be used, so the earlier ones stay."""

import os
import re
from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import unquote

from riskblatt.cells.contents import Content
from riskblatt.errors import HostError, InputError, UserError
from riskblatt.files.saving import require_new_workbook
from riskblatt.files.system_errors import unreadable
from riskblatt.hosts.excel.background import Step
from riskblatt.hosts.file_names import free_name
from riskblatt.messages.message import Message, joined
from riskblatt.report.options import option_value

T = TypeVar("T")
#: It yields what to show, receives the user's answer, and returns what that stands for.
Dialog = Generator[Step, Any, T]

_FILES = "CSV / Excel (*.csv;*.txt;*.xlsx),*.csv;*.txt;*.xlsx"
#: The address of a folder that OneDrive syncs, and the variables that may name it on this PC.
_SYNCED = {
    r"https://d\.docs\.live\.net/\w+/(.*)": ("OneDriveConsumer", "OneDrive"),
    r"https://[^/]*-my\.sharepoint\.com/personal/[^/]*/Documents/(.*)": ("OneDriveCommercial", "OneDrive"),
}


class CancelledError(Exception):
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


def refusal(error: UserError | OSError) -> Step:
    """A message box that says why the last answer cannot be used."""
    problem = error.message if isinstance(error, UserError) else unreadable(error.filename, error)
    return Step("tell", problem.shown())


def ask_files(title: Message, read: Callable[[list[Path]], T], is_needed: bool = True) -> Dialog[T]:
    """`read` may refuse the files. If none is needed, it gets an empty list for Cancel."""
    while True:
        chosen = yield Step("files", title.shown(), _FILES)
        if not chosen and is_needed:
            raise CancelledError
        try:
            return read([local_path(each) for each in chosen or ()])
        except (UserError, OSError) as error:
            yield refusal(error)


def ask_text(prompt: Message, default: str, content: Content | None = None) -> Dialog[str]:
    question = prompt
    while (answer := (yield Step("text", question.shown()[:255], default))) is not False:
        try:
            if content:
                option_value(str(answer), content, "")
            return str(answer)
        except InputError as error:
            question, default = joined([prompt, error.cause]), str(answer)
    raise CancelledError


def ask_target(title: Message, wanted: Path) -> Dialog[Path]:
    """A new workbook. It proposes a name that is free, like `wanted` or like the one that it has just refused."""
    while chosen := (yield Step("save", title.shown(), str(free_name(wanted)))):
        try:
            path = local_path(chosen)
            if path.parent.is_dir():
                wanted = path.with_suffix(".xlsx")
            require_new_workbook(path)
            return path
        except (UserError, OSError) as error:
            yield refusal(error)
    raise CancelledError
