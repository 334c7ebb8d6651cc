"""Finding and starting LibreOffice."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from riskblatt.errors import HostError
from riskblatt.messages.message import Message

DEFAULT_TIMEOUT = 600.0
NEEDS = Message(
    "LibreOffice Calc with Python scripting "
    "(on Debian: libreoffice-calc, python3-uno, libreoffice-script-provider-python)"
)


def find_soffice() -> str | None:
    usual = [
        Path(os.environ.get("PROGRAMFILES", "/"), "LibreOffice", "program"),
        Path("/Applications/LibreOffice.app/Contents/MacOS"),
    ]
    return shutil.which("soffice") or shutil.which("soffice", path=os.pathsep.join(map(str, usual)))


def user_profile() -> Path:
    """The folder that holds LibreOffice's `user` folder."""
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "LibreOffice", "4")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "LibreOffice" / "4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice", "4")


def run_headless(
    profile: Path, arguments: list[str], timeout: float, variables: Mapping[str, str] | None = None
) -> None:
    """Run LibreOffice until it ends. On a timeout or an interruption, it and its children are stopped."""
    soffice = find_soffice()
    if soffice is None:
        raise HostError(Message("This needs {needs:message}. Install it and try again.", needs=NEEDS))
    # LibreOffice has its own Python, which must not find ours first.
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "VIRTUAL_ENV"))}
    if os.name == "posix":
        environment["PATH"] = os.pathsep.join(["/usr/bin", "/bin", environment.get("PATH", "")])
    command = [soffice, f"-env:UserInstallation={profile.resolve().as_uri()}", "--headless", "--norestore", *arguments]
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(
        command,
        env=environment | dict(variables or {}),
        stdin=quiet,
        stdout=quiet,
        stderr=quiet,
        start_new_session=True,
    )
    try:
        process.wait(timeout)
    except subprocess.TimeoutExpired:
        raise HostError(
            Message(
                "LibreOffice did not finish within {timeout:g} seconds. Allow more with --timeout. It needs "
                "{needs:message}.",
                timeout=timeout,
                needs=NEEDS,
            )
        ) from None
    finally:
        _stop(process)


def _stop(process: "subprocess.Popen[bytes]") -> None:
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    elif process.poll() is None:
        subprocess.run(["taskkill", "/T", "/F", "/PID", str(process.pid)], capture_output=True, check=False)
    process.wait()
