"""`riskblatt mapping`: a proposal for several exports in one file."""

from collections.abc import Sequence
from pathlib import Path

from riskblatt.book.exports.proposal import PROPOSAL_HEADER, proposal
from riskblatt.cells.results import Cells
from riskblatt.errors import InputError, about
from riskblatt.files import output
from riskblatt.files.saving import write_new
from riskblatt.files.sources import Sources, file_and_selector
from riskblatt.lists.mapping import UNDECIDED
from riskblatt.lists.table import RawTable
from riskblatt.messages.message import Message
from riskblatt.report.mapping_file import mapping_workbook


def propose(words: Sequence[str], target: Path) -> Message:
    output.require_writable(target)
    sources, names, cells = Sources(), list[str](), Cells([list(PROPOSAL_HEADER)])
    for word in words:
        path, selector = file_and_selector(word)
        name = selector.partition("!")[0].strip("'") if "!" in selector else path.stem
        names.append(f"{name} {len(names) + 1}" if name.casefold() in map(str.casefold, names) else name)
        try:
            cells += proposal(RawTable("export", sources.table(word)), names[-1]).cells()[1:]
        except InputError as error:
            raise InputError(about(path.name, error.cause)) from None
    if target.suffix.lower() == ".csv":
        output.write(target, cells, ",")
    else:
        write_new(target, mapping_workbook(cells))
    open_rows = sum(UNDECIDED in f"{row[3]}{row[4]}" for row in cells)
    done = Message(
        "Wrote {file}. Replace the ? in {count:d} rows, check the others, and make the report with it as the mapping."
    )
    return done.filled(file=target, count=open_rows)
