"""Files that a user picks in a dialog come in no order."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from riskblatt.cells.export import TextColumns
from riskblatt.cells.headers import HEAD_ROWS
from riskblatt.errors import HostError, InputError
from riskblatt.files.sources import Sources
from riskblatt.functions.book.mapping.table import StatedList
from riskblatt.messages.message import Message
from riskblatt.models.arrays import label_key
from riskblatt.report.previous import read_arguments


def _words_on_top(path: Path) -> set[str]:
    cells: Any = Sources().table(str(path)).cells
    rows = cells.head() if isinstance(cells, TextColumns) else cells[:HEAD_ROWS]
    return {label_key(cell) for row in rows for cell in row if isinstance(cell, str)}


def in_mapping_order(lists: Sequence[StatedList], paths: Sequence[Path]) -> list[Path]:
    """Each list takes the file that has most of its columns, and of several the one that bears its name."""
    words, found = {path: _words_on_top(path) for path in paths}, []
    for stated in lists:
        named = set(map(label_key, stated.columns))
        fit = {
            path: (len(named & each), label_key(stated.name) in label_key(path.stem)) for path, each in words.items()
        }
        best = [path for path in paths if fit[path] == max(fit.values())]
        if len(best) != 1 or best[0] in found or len(paths) != len(lists):
            problem = Message(
                "Choose one export for each list of the mapping: {names}. If two have the same columns, put the "
                "list's name in each file's name."
            )
            raise HostError(problem.filled(names=", ".join(each.name for each in lists)))
        found += best
    return found


def is_deal_list(path: Path) -> bool:
    """Whether it can be read without a mapping."""
    try:
        return not read_arguments({"deals": Sources().table(str(path))})["deals"].refused
    except InputError:
        return False
