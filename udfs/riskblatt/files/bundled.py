"""The files that ship with the package: the add-ins and the templates."""

from pathlib import Path

from riskblatt.messages.message import term

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries them inside the package, and a checkout has them at its root.
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]

EXCEL_ADDIN = _ROOT / "addin" / "riskblatt.xlam"
LIBREOFFICE_SOURCES = _ROOT / "addin" / "libreoffice"
TEMPLATES = {
    "risikobericht": term("Risikobericht: the quarter's report on your own list"),
    "quickstart": term("Quick start"),
    "hoelscher": term("Hölscher: risk costs"),
    "zeillinger": term("Zeillinger: large exposures"),
    "pohl": term("Pohl: liquidity risk"),
    "gersbach": term("Gersbach and Wehrspohn: risk weights"),
    "reichardt": term("Reichardt: market value"),
    "nachrechnung": term("Nachrechnung: step by step, without the add-in"),
}


def template(name: str) -> Path:
    return _ROOT / "workbooks" / f"{name}.xlsx"
