"""What a report hands on to the next one. Reports of every release are read here."""

from pathlib import Path
from typing import Any

from riskblatt.cells.binding import bind
from riskblatt.cells.grid import Setting
from riskblatt.files.xlsx.package import MAX_UNPACKED, Package
from riskblatt.functions.book.report import BOOK_REPORT_TABLE
from riskblatt.functions.book.report.bank import State
from riskblatt.functions.book.report.figures import BY_KEY, FIRST_KEYS, NEVER_SHORT, STORED_KEYS
from riskblatt.functions.book.report.settings import NAMES, Settings
from riskblatt.report.form import PAGES, Form

_CARRIED = (
    "Institut",
    "Hauswährung",
    "Warnschwelle",
    *(name for name in NAMES.values() if name not in ("Stichtag", "Kernkapital")),
)
_OF_ONE_DATE = ("Kontrollsumme", "Kontrollsumme_Passiva", *(f"Kommentar_{page}" for page in PAGES))


def opened(path: Path) -> Package:
    """A frozen report holds its list twice."""
    return Package(path, limit=2 * MAX_UNPACKED)


def read_arguments(given: dict[str, object]) -> dict[str, Any]:
    """As BOOK_REPORT_TABLE reads them from a sheet."""
    arguments = bind({name: BOOK_REPORT_TABLE.parameters[name] for name in given}, given, Setting())
    for layout in arguments.layouts.values():
        if layout.failures:
            raise layout.failures[min(layout.failures)]
    return arguments.values


def settings_of(form: Form) -> Settings:
    """One that the report's release lacked has its default."""
    given: dict[str, object] = {field: form.rows(name) if name in form.names else None for field, name in NAMES.items()}
    return Settings(**read_arguments(given))


class Previous:
    def __init__(self, path: Path) -> None:
        self.package = opened(path)
        self.form, self._calculated = Form(self.package), Form(self.package, as_calculated=True)
        (self.date,) = self._calculated.read("Stichtag")
        self._keys = self.form.read("Schlüssel") if "Schlüssel" in self.form.names else list(FIRST_KEYS)

    def settings(self, is_same_date: bool) -> dict[str, list[Any]]:
        """By defined name, as the user left them. Limits go by key."""
        names = (*_CARRIED, *(_OF_ONE_DATE if is_same_date else ()))
        limits = dict(zip(self._keys, self.form.read("Limite"), strict=False))
        found = {name: self.form.read(name) for name in names if name in self.form.names}
        return found | {"Limite": [limits.get(key) for key in STORED_KEYS]}

    def figures(self) -> dict[str, float | str]:
        """As they were reported, in whole currency units."""
        if "Kennzahlen" in self.form.names:
            found = {row[0]: row[1] for row in self.form.rows("Kennzahlen")}
        else:
            shown = zip(FIRST_KEYS, self.form.read("Ergebnisse"), strict=False)
            found = {key: each * BY_KEY[key].divisor if isinstance(each, float) else each for key, each in shown}
        return {
            key: each
            for key, each in found.items()
            if key in BY_KEY and (isinstance(each, float) or each == NEVER_SHORT)
        }

    def has_sample_data(self) -> bool:
        return any(isinstance(each, str) and each for each in self.form.read("Musterhinweis"))

    def state(self) -> State:
        """The inputs of its figures."""
        sheets = {"deals": "Geschäfte", "curve": "Kurve", "scale": "Ratingskala"}
        lists = read_arguments({name: self._calculated.sheet(title) for name, title in sheets.items()})
        return State(**lists, settings=settings_of(self._calculated))
