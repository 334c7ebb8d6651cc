"""Build the offline Windows bundle: `python dev.py bundle [--python 3.12]`."""

import argparse
import email.message
import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

from riskblatt import __version__
from riskblatt.hosts.excel import installer

ROOT = Path(__file__).resolve().parents[1]
_LICENCE = re.compile(r"(?i)(^|/)(licenses/.+|(licen[cs]e|copying|notice)[^/]*(?<!\.py))$")


def _pip(*arguments: str | Path) -> None:
    subprocess.run(
        [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *map(str, arguments)], check=True
    )


def build_wheel(folder: Path) -> Path:
    _pip("wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", folder, ROOT)
    return next(folder.glob("riskblatt-*.whl"))


def _metadata(wheel: Path) -> email.message.Message:
    with zipfile.ZipFile(wheel) as package:
        return email.message_from_bytes(
            package.read(next(name for name in package.namelist() if name.endswith(".dist-info/METADATA")))
        )


def missing_on_windows(wheels: Path, python: str) -> list[str]:
    """pip judges markers by the machine it runs on, so it would leave out pywin32 and its like."""
    windows = {"os_name": "nt", "sys_platform": "win32", "platform_system": "Windows", "platform_machine": "AMD64"}
    windows |= {"python_version": python, "python_full_version": f"{python}.0", "extra": ""}
    present = {
        name: version for name, version, _, _ in map(parse_wheel_filename, (each.name for each in wheels.glob("*.whl")))
    }
    missing = []
    for wheel in wheels.glob("*.whl"):
        for requirement in map(Requirement, _metadata(wheel).get_all("Requires-Dist", [])):
            if requirement.marker is None or requirement.marker.evaluate(windows):
                version = present.get(canonicalize_name(requirement.name))
                if version is None:
                    missing.append(f"{requirement.name}{requirement.specifier}")
                elif version not in requirement.specifier:
                    raise ValueError(f"{wheel.name} needs {requirement}, but the bundle has {version}")
    return missing


def download_dependencies(wheels: Path, python: str) -> None:
    target = ("--platform", "win_amd64", "--python-version", python, "--only-binary", ":all:")
    while missing := missing_on_windows(wheels, python):
        _pip("download", "--no-deps", "--dest", wheels, *target, *missing)


def _extract_licences(wheel: Path, folder: Path) -> None:
    metadata = _metadata(wheel)
    folder.mkdir(parents=True)
    stated = [
        metadata.get("License-Expression") or metadata.get("License", ""),
        *(c for c in metadata.get_all("Classifier", []) if c.startswith("License")),
    ]
    (folder / "STATED.txt").write_text(
        "\n".join(map(str, [f"{metadata['Name']} {metadata['Version']}", *stated])), "utf-8"
    )
    with zipfile.ZipFile(wheel) as package:
        for number, name in enumerate(
            name for name in package.namelist() if _LICENCE.search(name) and not name.endswith("/")
        ):
            (folder / f"{number + 1}-{Path(name).name}").write_bytes(package.read(name))


def assemble(folder: Path, python: str) -> None:
    """Add everything else to a folder that has its wheels."""
    for source in (
        ROOT / "install.ps1",
        Path(installer.__file__),
        ROOT / "docs" / "install.md",
        ROOT / "docs" / "schnellstart.md",
    ):
        shutil.copy(source, folder)
    (folder / "python-version.txt").write_text(f"{python}\n")
    for wheel in (folder / "wheels").glob("*.whl"):
        if not wheel.name.startswith("riskblatt-"):
            _extract_licences(wheel, folder / "licences" / wheel.name.split("-")[0])
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    lines = (
        f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(folder).as_posix()}\n" for path in files
    )
    (folder / installer.CHECKSUMS).write_text("".join(lines), "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--python", default="3.11", help="the version of 64-bit Python on the desks")
    parser.add_argument("--out", type=Path, default=ROOT / "dist")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build_wheel(folder / "wheels")
        download_dependencies(folder / "wheels", options.python)
        assemble(folder, options.python)
        print(
            shutil.make_archive(str(options.out / f"riskblatt-{__version__}-windows-py{options.python}"), "zip", folder)
        )


if __name__ == "__main__":
    main()
