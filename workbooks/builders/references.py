"""Where each expression stands in a workbook, and the formula text that follows from that."""

import re
from typing import NamedTuple

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from riskblatt.cells.grid import OPEN_ENDED_ROWS
from riskblatt.files.formulas import quoted
from riskblatt.replication.expressions import Call, Expression, Formula, OpenEnded, Part, Stack

#: A macro cannot enter one over 255 characters, counted in R1C1 style, so longer ones use defined names.
_LONGEST_ARRAY_FORMULA = 230


class Area(NamedTuple):
    sheet: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1

    @property
    def corners(self) -> tuple[int, int, int, int]:
        return self.row, self.column, self.row + self.rows - 1, self.column + self.columns - 1

    def reference(self, seen_from: str = "") -> str:
        return (f"{quote_sheetname(self.sheet)}!" if self.sheet != seen_from else "") + xl_range_abs(*self.corners)


class Places:
    """An expression is calculated where it is first placed, and referred to from everywhere else."""

    def __init__(self) -> None:
        self._areas: dict[Expression, Area] = {}
        #: Defined names by the reference that they stand for.
        self.names: dict[str, str] = {}
        self._uses_names = False

    def add(self, expression: Expression, area: Area) -> None:
        self._areas.setdefault(expression, area)

    def find(self, expression: Expression) -> Area | None:
        return self._areas.get(expression) or self._derived(expression)

    def _derived(self, expression: Expression) -> Area | None:
        if isinstance(expression, OpenEnded) and (area := self.find(expression.source)):
            return area._replace(rows=OPEN_ENDED_ROWS)
        if isinstance(expression, Stack) and (area := self.find(expression.rows[0])):
            return area._replace(rows=len(expression.rows))
        if isinstance(expression, Part) and (area := self.find(expression.source)):
            rows, columns = expression.spans
            return Area(area.sheet, area.row + rows[0], area.column + columns[0], len(rows), len(columns))
        return None

    def formula(self, expression: Expression, area: Area) -> str:
        home = self._areas[expression]
        text = self._definition(expression, area.sheet) if home == area else home.reference(area.sheet)
        if len(text) >= _LONGEST_ARRAY_FORMULA and self.needs_array(expression):
            self._uses_names = True
            text, self._uses_names = self._definition(expression, area.sheet), False
        return f"={text}"

    def _name(self, operand: Expression, area: Area) -> str:
        """The shorter of the first German and the first English word of an input's label."""
        source = operand.source if isinstance(operand, OpenEnded | Part) else operand
        stem = min(re.findall(r"(?:^| / )([^\W\d]{2,})", getattr(source, "label", "")) or ["Werte"], key=len)
        taken = {name.casefold() for name in self.names.values()}
        free = (name for name in (stem, *(f"{stem}_{n}" for n in range(2, 99))) if name.casefold() not in taken)
        return self.names.setdefault(area.reference(), next(free))

    def needs_array(self, expression: object) -> bool:
        """Whether the formula works on a computed array, which only an array formula does in full."""
        if not isinstance(expression, Expression):
            return False
        inner = [each for each in _operands(expression) if isinstance(each, Expression) and not self.find(each)]
        return expression.shape != (1, 1) or any(map(self.needs_array, inner))

    def _definition(self, expression: Expression, sheet: str) -> str:
        if area := self._derived(expression):
            return area.reference(sheet)
        if isinstance(expression, Call):
            return f"{expression.name}({','.join(self._operand(each, sheet) for each in expression.arguments)})"
        if isinstance(expression, Formula):
            return expression.text.format(*(self._operand(each, sheet, bracketed=True) for each in expression.operands))
        if isinstance(expression, Part):
            rows, columns = (0 if len(span) > 1 else span[0] + 1 for span in expression.spans)
            return f"INDEX({self._operand(expression.source, sheet)},{rows},{columns})"
        raise ValueError(f"{expression} stands on no sheet")

    def _operand(self, operand: object, sheet: str, bracketed: bool = False) -> str:
        if not isinstance(operand, Expression):
            # A skipped argument is written as "", since LibreOffice would read an empty one as 0.
            return repr(operand) if isinstance(operand, int | float) else quoted(str(operand or ""))
        if area := self.find(operand):
            return self._name(operand, area) if self._uses_names else area.reference(sheet)
        text = self._definition(operand, sheet)
        return f"({text})" if bracketed and isinstance(operand, Formula) else text


def _operands(expression: Expression) -> tuple[object, ...]:
    if isinstance(expression, Call):
        return expression.arguments
    if isinstance(expression, Formula):
        return expression.operands
    return (expression.source,) if isinstance(expression, Part) else ()
