"""The built add-in in LibreOffice's VBA, called from cells and connected to xlwings' real call path.

`driver.py` runs inside LibreOffice, `stand_ins.bas` replaces Windows there, and `server.py` is the Python that answers.
"""

import json
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from riskblatt.hosts.libreoffice import profile
from riskblatt.hosts.libreoffice.office import run_headless

#: LibreOffice shows VBA's CVErr(xlErrValue) as this, where Excel shows #VALUE!.
VALUE_ERROR = "Error 2015"
_HERE = Path(__file__).parent


class Call(NamedTuple):
    """An argument that is a list of rows is put into cells. Any other is written into the formula as it is."""

    function: str
    arguments: list
    #: The rows and columns of the array formula.
    size: tuple[int, int] = (1, 1)


def calculated(addin: Path, calls: list[Call], folder: Path) -> dict:
    """`cells` has each call's rows, and `uncompiled` the modules that LibreOffice refuses. `folder` is for scratch."""
    profile.create_empty(folder / "profile")
    scripts = folder / "profile" / "user" / "Scripts" / "python"
    scripts.mkdir(parents=True)
    shutil.copy(_HERE / "driver.py", scripts)
    job = {
        # LibreOffice puts a lock file beside what it opens.
        "addin": Path(shutil.copy(addin, folder)).as_uri(),
        "stand_ins": (_HERE / "stand_ins.bas").read_text("utf-8"),
        "server": [sys.executable, "-m", "support.second_vba.server"],
        "tests": str(_HERE.parents[1]),
        "calls": calls,
        "report": str(folder / "report.json"),
    }
    (folder / "job.json").write_text(json.dumps(job))
    (folder / "riskblatt").mkdir()
    (folder / "riskblatt" / "environment.txt").write_text("env-20260101-abc123\n")
    variables = {"SECOND_VBA_JOB": str(folder / "job.json"), "LOCALAPPDATA": str(folder), "TMPDIR": str(folder)}
    script = "vnd.sun.star.script:driver.py$main?language=Python&location=user"
    run_headless(folder / "profile", [script], timeout=300, variables=variables)
    report = json.loads((folder / "report.json").read_text())
    assert "fault" not in report, report["fault"]
    return report
