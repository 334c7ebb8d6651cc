"""What a recalculation found, whichever engine ran it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

_SHOWN_CHANGES = 5


class CellError(NamedTuple):
    sheet: str
    cells: str
    shown: str
    reason: str

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cells}  {self.shown}  {self.reason}"


@dataclass
class Findings:
    errors: list[CellError] = field(default_factory=list)
    #: Formulas without a result that can be trusted.
    uncalculated: list[CellError] = field(default_factory=list)
    #: The cells that differ from their saved values, with the first few in words. None if that is not known.
    changed: int | None = None
    changes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    formulas: int = 0

    def note_change(self, place: str, old: str, new: str) -> None:
        self.changed = (self.changed or 0) + 1
        if len(self.changes) < _SHOWN_CHANGES:
            self.changes.append(f"{place}  was {old}, is {new}")

    @property
    def exit_code(self) -> int:
        return 3 if self.errors or self.uncalculated else 0

    def lines(self, target: Path) -> list[str]:
        lines = [*map(str, self.errors), *map(str, self.uncalculated), *self.remarks]
        if self.changed is not None:
            calculated = f"Calculated {self.formulas - len(self.uncalculated):,} formulas."
            lines += [
                f"{calculated} {self.changed:,} cells differ from their saved values.",
                *(f"  {each}" for each in self.changes),
            ]
        uncalculated = f" and {len(self.uncalculated):,} formulas not calculated" if self.uncalculated else ""
        return [*lines, f"Wrote {target} with {len(self.errors)} cells in error{uncalculated}."]
