"""Set up .venv if need be, then run a task: python dev.py TASK."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
#: riskblatt's own commands, which need no developer's tools.
COMMANDS = ("replicate", "functions", "call", "mapping", "report", "recalc", "freeze")
#: Each task's modules to run. Further words on the command line go to the last one.
TASKS = {
    **{command: [f"riskblatt {command}"] for command in COMMANDS},
    "test": ["pytest --numprocesses auto --maxprocesses 4 --dist loadfile"],
    "lint": ["ruff check .", "ruff format --check .", "mypy"],
    "build": ["tools.catalogue", "addin.build", "tools.reference", "workbooks.build"],
    "benchmark": ["benchmarks"],
    "bundle": ["tools.bundle"],
    "wine": ["tools.wine"],
}


def run(*arguments: str) -> None:
    # A user's file names count from where the user is.
    folder = None if arguments[0] == "riskblatt" else ROOT
    if code := subprocess.run([str(PYTHON), "-m", *arguments], cwd=folder, check=False).returncode:
        sys.exit(code)


def set_up(package: str) -> None:
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    done = ENVIRONMENT / hashlib.sha256(package.encode() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()[:16]
    if not done.exists():
        run("pip", "install", "--quiet", "--disable-pip-version-check", "--editable", package)
        done.touch()


def main(task: str = "", *more: str) -> None:
    if task not in TASKS:
        sys.exit(f"{__doc__} The tasks are: {', '.join(TASKS)}.")
    set_up("." if task in COMMANDS else ".[dev]")
    *first, last = TASKS[task]
    for command in first:
        run(*command.split())
    run(*last.split(), *more)


if __name__ == "__main__":
    main(*sys.argv[1:])
