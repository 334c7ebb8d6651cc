"""The files that ship with the package: the add-ins and the templates."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries them inside the package, and a checkout has them at its root.
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]

EXCEL_ADDIN = _ROOT / "addin" / "riskblatt.xlam"
LIBREOFFICE_SOURCES = _ROOT / "addin" / "libreoffice"
TEMPLATES = {
    "risikobericht": "Risikobericht: the quarter's report on your own list",
    "quickstart": "Quick start",
    "hoelscher": "Hölscher: risk costs",
    "zeillinger": "Zeillinger: large exposures",
    "pohl": "Pohl: liquidity risk",
    "gersbach": "Gersbach and Wehrspohn: risk weights",
    "reichardt": "Reichardt: market value",
    "nachrechnung": "Nachrechnung: step by step, without the add-in",
}


def template(name: str) -> Path:
    return _ROOT / "workbooks" / f"{name}.xlsx"
