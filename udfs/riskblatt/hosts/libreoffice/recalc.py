"""Recalculating a workbook in a headless LibreOffice with a throwaway profile."""

import json
import tempfile
from pathlib import Path
from typing import NamedTuple

from riskblatt.errors import HostError
from riskblatt.hosts.files import require_new, write_whole
from riskblatt.hosts.libreoffice import office, profile
from riskblatt.hosts.libreoffice.prepare import working_copy
from riskblatt.hosts.libreoffice.worker import RECALC_VARIABLE

_DRIVER = "vnd.sun.star.script:riskblatt|entry.py$recalculate?language=Python&location=user"


class CellError(NamedTuple):
    sheet: str
    cells: str
    shown: str
    reason: str

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cells}  {self.shown}  {self.reason}"


def recalculate(
    source: Path, target: Path, pdf: Path | None = None, timeout: float = office.DEFAULT_TIMEOUT
) -> list[CellError]:
    """Write the recalculated workbook as a new file and return its cells in error. `source` is only read."""
    if target.suffix.lower() != ".xlsx":
        raise HostError(f"{target.name} must end in .xlsx: the result is a workbook without macros.")
    outputs = {"result.xlsx": target} | ({"result.pdf": pdf} if pdf else {})
    for path in outputs.values():
        require_new(path)
    with tempfile.TemporaryDirectory(prefix="riskblatt-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        # The copy keeps the name, which formulas and page headers may show.
        copy = folder / "in" / f"{source.stem}.xlsx"
        copy.parent.mkdir()
        job = {
            "spills": working_copy(source, copy),
            "source": copy.as_uri(),
            "outputs": [(folder / each).as_uri() for each in outputs],
            "report": str(folder / "report.json"),
        }
        (folder / "job.json").write_text(json.dumps(job))
        profile.create_empty(folder / "profile")
        profile.install(folder / "profile")
        # A LibreOffice that is stopped leaves its temporary files, which hold the user's data.
        variables = dict.fromkeys(("TMPDIR", "TMP", "TEMP"), name) | {RECALC_VARIABLE: str(folder / "job.json")}
        office.run_headless(folder / "profile", [_DRIVER], timeout, variables)
        if not (folder / "report.json").exists():
            raise HostError(f"LibreOffice stopped without a result. This needs {office.NEEDS}.")
        report = json.loads((folder / "report.json").read_text())
        if "fault" in report:
            raise HostError(f"LibreOffice could not recalculate {source.name}: {report['fault']}")
        for each, path in outputs.items():
            require_new(path)
            write_whole(path, (folder / each).read_bytes())
    return [CellError(*error) for error in report["errors"]]
