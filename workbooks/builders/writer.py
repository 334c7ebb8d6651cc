"""Writes laid-out sheets with XlsxWriter: formulas with their computed values, formats, charts and print settings."""

from collections.abc import Sequence
from typing import Any

from riskblatt.cells.results import Failure
from riskblatt.functions.dispatch import wire_value
from riskblatt.replication.expressions import Expression
from workbooks.builders import files
from workbooks.builders.references import Places
from workbooks.builders.sheet import DIFFERS, MISPRINT, OK, Block, Sheet
from workbooks.builders.styles import COLUMN_WIDTH, LABEL_WIDTH, LINE_HEIGHT, RED, Styles

_SPARE_ROWS = 300
#: More columns fit one page only if they are narrower.
_MOST_WIDE_COLUMNS, _NARROW_WIDTH = 13, 14.5
#: Programs differ in how much of a page they fill.
_SAFE_SHARE = 0.88
_TOTAL_LABELS = ("Summe /", "Summe Aktiva", "Summe Passiva", "Aktiva /", "Passiva /", "Barwert /", "Eigenkapital")


def write(title: str, sheets: Sequence[Sheet], places: Places) -> bytes:
    def fill(workbook: Any) -> None:
        styles = Styles(workbook)
        for sheet in sheets:
            _SheetWriter(workbook, sheet, styles, places).write()
        for reference, name in places.names.items():
            workbook.define_name(name, f"={reference}")

    return files.written(title, fill)


def _stored(cell: object) -> object:
    """Twelve digits, and no rounding noise around 0, so that the file does not depend on the machine."""
    if isinstance(cell, Failure):
        raise ValueError(f"a template would show an error: {cell.reason}")
    value = float(cell) if isinstance(cell, int) else wire_value(cell)
    return float(f"{round(value, 12):.12g}") + 0.0 if isinstance(value, float) else value


class _SheetWriter:
    def __init__(self, workbook: Any, sheet: Sheet, styles: Styles, places: Places) -> None:
        self._workbook, self._sheet, self._styles, self._places = workbook, sheet, styles, places
        self._out = workbook.add_worksheet(sheet.name)
        self._column_width = _NARROW_WIDTH if sheet.width > _MOST_WIDE_COLUMNS else COLUMN_WIDTH

    def write(self) -> None:
        self._size_rows_and_columns()
        for block in self._sheet.blocks:
            if isinstance(block.content, Expression):
                self._write_expression(block, block.content)
            else:
                self._write_constant(block)
        for row, chart in self._sheet.charts:
            self._out.insert_chart(row, 0, chart.native(self._workbook, self._places))
        self._colour_verdicts()
        self._set_up_page()

    def _size_rows_and_columns(self) -> None:
        sheet, out = self._sheet, self._out
        out.set_column(0, 0, LABEL_WIDTH)
        out.set_column(1, 40, self._column_width)
        for column, role, style in sheet.open_columns:
            out.set_column(
                column,
                column,
                self._column_width if column else LABEL_WIDTH,
                self._styles.get(role, style, column == 0),
            )
        # A format of their own keeps the rows above open-ended columns from looking like inputs.
        above = range(sheet.frozen_rows if sheet.open_columns else 0)
        for row in {*above, *sheet.heights}:
            out.set_row(row, sheet.heights.get(row, LINE_HEIGHT), self._styles.get("growing") if row in above else None)

    def _format(self, block: Block, row: int, column: int, role: str = "") -> Any:
        first = block.area.column + column == 0
        if block.has_header and row == 0:
            return self._styles.get("header", "general", first)
        index = row - block.has_header if block.by_row else column
        return self._styles.get(role or block.role, block.styles[min(index, len(block.styles) - 1)], first)

    def _write_value(self, row: int, column: int, value: object, cell_format: Any) -> None:
        if value == "":
            self._out.write_blank(row, column, None, cell_format)
        elif isinstance(value, str):
            self._out.write_string(row, column, value, cell_format)
        else:
            self._out.write_number(row, column, value, cell_format)

    def _write_constant(self, block: Block) -> None:
        cell_format = self._format(block, 0, 0)
        if block.role == "link":
            self._out.write_url(block.area.row, 0, f"internal:'{block.content}'!A1", cell_format)
        if block.area.columns > 1:
            cell_format = self._styles.get(block.role, "general", True)
            self._out.merge_range(*block.area.corners, "", cell_format)
        self._write_value(block.area.row, block.area.column, _stored(block.content), cell_format)

    def _write_expression(self, block: Block, expression: Expression) -> None:
        area, cells = block.area, [[_stored(cell) for cell in row] for row in expression.cells]
        if block.role == "note":
            self._out.merge_range(*area.corners, "", self._format(block, 0, 0))
            area = area._replace(columns=1)
        if not block.is_constant:
            formula = (self._places.formula(expression, area), self._format(block, 0, 0), cells[0][0])
            if self._places.needs_array(expression):
                self._out.write_dynamic_array_formula(*area.corners, *formula)
            else:
                self._out.write_formula(area.row, area.column, *formula)
        for r, row in enumerate(cells):
            for c, value in enumerate(row):
                if r or c or block.is_constant:
                    self._write_value(area.row + r, area.column + c, value, self._format(block, r, c))
        spare = _SPARE_ROWS * block.grows
        for r in range(area.rows, area.rows + spare):
            for c in range(1, area.columns):
                self._out.write_blank(area.row + r, area.column + c, None, self._format(block, r, c, "growing"))
        if block.has_header:
            tests = ",".join(f'LEFT($A{area.row + 2},{len(label)})="{label}"' for label in _TOTAL_LABELS)
            rule = {"type": "formula", "criteria": f"=OR({tests})", "format": self._workbook.add_format({"bold": True})}
            self._out.conditional_format(area.row + 1, 0, area.row + area.rows + spare - 1, area.columns - 1, rule)

    def _colour_verdicts(self) -> None:
        areas = [area for area in map(self._places.find, self._sheet.verdicts) if area]
        for word, colour in ((OK, "#1B7F4C"), (MISPRINT, "#B26A00"), (DIFFERS, RED)) if areas else ():
            look = self._workbook.add_format({"font_color": colour, "bold": True})
            rule = {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": look}
            self._out.conditional_format(areas[0].row, areas[0].column, areas[-1].row, areas[0].column, rule)

    def _set_up_page(self) -> None:
        sheet, out = self._sheet, self._out
        out.freeze_panes(sheet.frozen_rows, 0)
        columns = max(sheet.width, 6 if sheet.charts else 0)
        width = files.pixels(LABEL_WIDTH, *[self._column_width] * (columns - 1))
        height = int(sum(sheet.heights.get(row, LINE_HEIGHT) for row in range(sheet.row + 1)) * 4 / 3)
        page = files.set_up_page(out, width, None if sheet.grows else height, portrait=height > width)
        # A sheet that grows prints all that is filled: a fixed print area would cut off added rows.
        if not sheet.grows:
            out.print_area(0, 0, sheet.row, columns - 1)
        if sheet.open_columns:
            out.repeat_rows(sheet.frozen_rows - 1)
        elif sheet.grows or height * files.SMALLEST_SCALE > page:
            self._keep_tables_whole(int(_SAFE_SHARE * page))

    def _keep_tables_whole(self, page: int) -> None:
        """A table that would be cut starts a page. One that is longer than a page repeats its header."""
        sheet = self._sheet

        def above(row: int) -> float:
            return sum(sheet.heights.get(each, LINE_HEIGHT) for each in range(row)) * 4 / 3

        tables = sorted({block.area.row for block in sheet.blocks if block.has_header or block.role == "header"})
        breaks, top = [], 0.0
        for first, following in zip(tables, [*tables[1:], sheet.row], strict=False):
            if above(following) - top > page and above(first) > top + page / 4:
                breaks.append(first - 1)
                top = above(first - 1)
            if above(following) - above(first) > page or (sheet.grows and first == tables[-1]):
                self._out.repeat_rows(first)
        self._out.set_h_pagebreaks(breaks)
