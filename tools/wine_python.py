"""conda-forge's Python for Windows, in the layout of python.org's embeddable package, for the run under Wine.

It is only for that test. A bundle that is shipped carries python.org's own build.
"""

import os
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

#: Python 3.12 needs CopyFile2, which Wine 8 lacks.
VERSION = "3.11"
_NOT_EMBEDDED = {"site-packages", "venv", "ensurepip", "test", "tkinter", "idlelib"}


def write_embeddable(target: Path) -> None:
    """A zip file with all programs and DLLs in one folder, and the standard library in a zip file of its own."""
    stem = f"python{VERSION.replace('.', '')}"
    with tempfile.TemporaryDirectory() as scratch:
        installed, flat = Path(scratch, "installed"), Path(scratch, "flat")
        _download(installed)
        flat.mkdir()
        for pattern in ("*.exe", "*.dll", "DLLs/*.pyd", "Library/bin/*.dll"):
            for path in installed.glob(pattern):
                shutil.copy(path, flat)
        with zipfile.ZipFile(flat / f"{stem}.zip", "w") as library:
            for path in (installed / "Lib").rglob("*.py"):
                name = path.relative_to(installed / "Lib")
                if name.parts[0] not in _NOT_EMBEDDED:
                    library.write(path, name)
        (flat / f"{stem}._pth").write_text(f"{stem}.zip\n.\n\n#import site\n")
        with zipfile.ZipFile(target, "w") as archive:
            for path in flat.iterdir():
                archive.write(path, path.name)


def _download(folder: Path) -> None:
    source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
    subprocess.run(
        ["micromamba", "create", "--yes", "--quiet", "--prefix", str(folder), *source, f"python={VERSION}"],
        env=os.environ | {"CONDA_OVERRIDE_WIN": "10"},
        check=True,
    )
