"""What every declaration must meet, and the promise that no released signature changes."""

import importlib.util
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import riskblatt
from riskblatt.functions import TOPICS, all_functions
from riskblatt.hosts.cli import main
from riskblatt.hosts.help import argument_help

PACKAGE = Path(riskblatt.__file__).parent
RELEASED = (Path(__file__).parents[1] / "released/signatures.txt").read_text("utf-8").splitlines()


def signatures():
    for function in all_functions():
        parameters = (
            f"{name}={kind.shown_default}" if kind.optional else name for name, kind in function.parameters.items()
        )
        yield " | ".join([function.name, *parameters])
    for name, command in main.commands.items():
        words = (each.name if each.required else f"{each.opts[0]}=" for each in command.params)
        yield " | ".join([f"riskblatt {name}", *words])


def keeps(released, current):
    old, new = released.split(" | "), current.split(" | ")
    # What was required may become optional.
    stays = [was == now or now.lstrip("-") == f"{was}=" for was, now in zip(old, new, strict=False)]
    return stays == [True] * len(old) and all("=" in added for added in new[len(old) :])


def test_no_released_signature_is_broken():
    assert [line for line in RELEASED if not any(keeps(line, current) for current in signatures())] == []


def test_every_signature_is_recorded():
    assert [line for line in signatures() if line not in RELEASED] == [], (
        "add these lines to tests/released/signatures.txt"
    )


@pytest.mark.parametrize("current", ["F | b | a", "F | a", "F | a | b=2", "F | a | b=1 | c", "F | a | c=1 | b=1"])
def test_the_snapshot_sees_a_break(current):
    assert keeps("F | a | b=1", "F | a | b=1 | c=0") and not keeps("F | a | b=1", current)


@pytest.mark.parametrize("function", all_functions(), ids=lambda function: function.name)
def test_excel_can_take_the_declaration(function):
    assert not re.fullmatch(r"[A-Z]{1,3}\d+", function.name), "the name is a cell address"
    assert len(",".join(function.parameters)) <= 254
    for text in (function.summary, *map(argument_help, function.parameters.values())):
        assert 0 < len(text.encode("cp1252")) <= 255, text
    if function.name != "RISK_WHY":
        assert hasattr(function(*function.example), "columns") == function.name.endswith("_TABLE")


def test_no_declaration_is_left_out_of_the_hosts():
    declared = [
        name
        for path in PACKAGE.rglob("*.py")
        for name in re.findall(r"(?ms)^@worksheet_function\(.*?^def (\w+)", path.read_text("utf-8"))
    ]
    assert sorted(declared) == sorted(function.name for function in all_functions())
    assert len(set(declared)) == len(declared) > len(TOPICS)


@pytest.mark.parametrize("line", ["", "from riskblatt import hosts", "import riskblatt.files.saving"])
def test_no_layer_imports_one_above_it(line, tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "riskblatt")
    shutil.copy(PACKAGE.parents[1] / "pyproject.toml", tmp_path)
    (tmp_path / "riskblatt" / "models" / "planted.py").write_text(line)
    code = "from importlinter.cli import lint_imports_command as lint; lint(['--no-cache'])"
    result = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (result.returncode, "planted" in result.stdout) == (bool(line), bool(line)), result.stdout


def test_nothing_uses_the_paid_parts_of_xlwings():
    assert not [path for path in PACKAGE.rglob("*.py") if re.search(r"xlwings\.(pro|server)", path.read_text("utf-8"))]


@pytest.mark.parametrize("module", ["excel.server", "excel.endpoint", "excel.udfs", "libreoffice.worker"])
def test_what_installed_add_ins_and_modules_start_is_still_there(module):
    assert importlib.util.find_spec(f"riskblatt.hosts.{module}")


def test_a_first_call_imports_only_what_it_needs():
    code = "import sys; from riskblatt.functions import AR; AR(1, 'A', 0, 0, 0); print(*sys.modules)"
    loaded = set(
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    )
    assert not loaded & {
        "pandas",
        "scipy.stats",
        "scipy.optimize",
        "openpyxl",
        "click",
        "riskblatt.functions.zeillinger",
    }
