"""Computed beside printed: the sheet Abgleich compares each cell, and each other sheet shows its printed tables."""

from collections.abc import Sequence

from riskblatt.messages.language import GERMAN, translated
from riskblatt.messages.styles import styled
from riskblatt.replication.exhibits import COMPUTED, Exhibit, Paper
from riskblatt.replication.printed import VALUE, Cell, Deviation, Number, Table, Verdict, worst
from workbooks.builders.sheets.areas import Area, Formula
from workbooks.builders.sheets.canvas import Note
from workbooks.builders.sheets.names import Names
from workbooks.builders.sheets.sheet import Sheet

NAME = "Abgleich"
_HEADER = ("Ort", "Zeile und Spalte", "berechnet", "gedruckt", "richtig", "Prüfung")
_WIDTHS = (14.5, 49, 15, 14, 11.5, 19.5)
_COMPUTED, _PRINTED, _RIGHT, _VERDICT = range(2, 6)
_VERDICT_WIDTH, _NARROWEST_COLUMN = 20, 8


def word(verdict: Verdict) -> str:
    return translated(verdict.value, GERMAN)


def number_format(number: Number, more_decimals: int = 0) -> str:
    decimals = number.decimals + more_decimals
    return "#,##0" + ("." + "0" * decimals if decimals else "") + number.unit


def _in_german(number: Number) -> str:
    return styled(str(number), ",", GERMAN)


class Comparison:
    """Builds the sheet Abgleich from the places that the paper's sheets give for their printed cells."""

    def __init__(self, paper: Paper, sheets: Sequence[Sheet], names: Names) -> None:
        self.sheet = Sheet(NAME, "Abgleich Zahl für Zahl / every printed number", _WIDTHS, names)
        self._places = {cell: place for sheet in sheets for cell, place in sheet.compared.items()}
        self._row_of: dict[Cell, int] = {}
        self.sheet.note(
            "Jede Zahl des Aufsatzes muss bis zur letzten gedruckten Stelle stimmen. Wo der Aufsatz irrt oder "
            "ungerundet rechnet, gilt das für die Spalte richtig.",
            "Each number of the paper must agree to its last printed digit. Where the paper errs or calculates with "
            "more digits, that holds for the column richtig.",
        )
        self.sheet.heading("")
        for column, title in enumerate(_HEADER):
            self.sheet.text(self.sheet.span(column, 1), title, "left header" if column < _COMPUTED else "header")
        self.sheet.repeated_row = self.sheet.row
        self.sheet.row += 1
        for exhibit in paper.exhibits:
            for table in exhibit.tables:
                for cell in table.cells:
                    self._add_cell(exhibit, table, cell)
        names.define(COMPUTED, self._column(paper.cells, _COMPUTED))

    def _add_cell(self, exhibit: Exhibit, table: Table, cell: Cell) -> None:
        sheet = self.sheet
        self._row_of[cell] = sheet.row
        sheet.block_starts.append(sheet.row)
        is_ambiguous = [each.place for each in exhibit.cells].count(cell.place) > 1
        sheet.put(sheet.span(0, 1), exhibit.name, "result")
        sheet.text(sheet.span(1, 1), f"{table.title}: {cell.place}" if is_ambiguous else cell.place, "row label")
        place = self._places[cell].reference()
        computed, printed, right, verdict = (
            sheet.span(column, 1) for column in (_COMPUTED, _PRINTED, _RIGHT, _VERDICT)
        )
        more_digits = 0 if cell.printed.is_input or cell.printed.value > 1e10 else 2
        sheet.put(
            computed, Formula(f'=IF(ISNUMBER({place}),{place},"–")'), "result", number_format(cell.printed, more_digits)
        )
        sheet.put(printed, cell.printed.value, "result", number_format(cell.printed))
        sheet.put(right, cell.expected.value if cell.deviation else None, "result", number_format(cell.expected))
        value, expected = computed.reference(NAME), (right if cell.deviation else printed).reference(NAME)
        differs = f'"{word(Verdict.DIFFERS)}"'
        if exhibit.is_made_up:
            check = f'"{word(Verdict.MADE_UP)}"'
        else:
            tolerance = f"{cell.expected.tolerance:.15f}".rstrip("0")
            check = f'IF(ABS({value}-{expected})<={tolerance},"{word(cell.usual_verdict)}",{differs})'
        sheet.put(verdict, Formula(f"=IF(ISNUMBER({value}),{check},{differs})"), "verdict")
        sheet.row += 1

    def _column(self, cells: Sequence[Cell], column: int) -> Area:
        return Area(NAME, self._row_of[cells[0]], column, len(cells))

    def verdict(self, cells: Sequence[Cell], usual: Verdict) -> Formula | str:
        """The verdict on cells that follow each other in the paper."""
        if not cells:
            return word(usual)
        differs = f'"{word(Verdict.DIFFERS)}"'
        return Formula(
            f'=IF(COUNTIF({self._column(cells, _VERDICT).reference()},{differs})>0,{differs},"{word(usual)}")'
        )

    def add_to(self, sheet: Sheet, exhibits: Sequence[Exhibit]) -> None:
        """End a sheet with the tables as printed, a verdict for each row, and the reasons for any deviation."""
        if not any(exhibit.tables for exhibit in exhibits):
            return
        sheet.comparison_row = sheet.row + 1
        sheet.heading("Abgleich: So steht es im Aufsatz / as printed in the paper")
        for exhibit in exhibits:
            for table in exhibit.tables:
                self._add_table(sheet, exhibit, table)
                for deviation in table.deviations:
                    sheet.note(*explanation(table, deviation))

    def _add_table(self, sheet: Sheet, exhibit: Exhibit, table: Table) -> None:
        # A table stands below its live cells where it can. One on the right half of its sheet moves to the left.
        first = self._places[table.cells[0]].column - table.columns.index(table.cells[0].column)
        if table.columns == [VALUE]:
            first = sheet.value_column()
        elif any(width < _NARROWEST_COLUMN for width in sheet.widths[:first]) or first > sheet.value_column():
            first = 1
        wide_enough = [
            column for column in range(first, len(sheet.widths)) if sheet.widths[column] >= _NARROWEST_COLUMN
        ]
        columns, verdict_column = wide_enough[: len(table.columns)], wide_enough[len(table.columns)]
        verdict_columns = sheet.columns_for(_VERDICT_WIDTH, verdict_column)
        sheet.gap()
        sheet.text(sheet.span(0, columns[0]), table.title, "printed header")
        for column, title in zip(columns, table.columns, strict=True):
            shown = "gedruckt" if title == VALUE else sheet.breakable.get(title, title)
            sheet.text(sheet.span(column, 1), shown, "printed header")
        sheet.text(sheet.span(verdict_column, verdict_columns), "Prüfung", "printed header")
        for row in table.rows:
            sheet.row += 1
            cells = [cell for cell in table.cells if cell.row == row]
            if not cells:
                sheet.row -= 1
                continue
            sheet.text(sheet.span(0, columns[0]), row, "row label")
            for cell in cells:
                place = sheet.span(columns[table.columns.index(cell.column)], 1)
                sheet.put(
                    place, cell.printed.value, "deviation" if cell.deviation else "aside", number_format(cell.printed)
                )
            usual = Verdict.MADE_UP if exhibit.is_made_up else worst([cell.usual_verdict for cell in cells])
            sheet.put(sheet.span(verdict_column, verdict_columns), self.verdict(cells, usual), "verdict")
        sheet.row += 1


def explanation(table: Table, deviation: Deviation) -> Note:
    """Both values of each cell that deviates, and the reason."""
    cells = [cell for cell in table.cells if cell.deviation is deviation]
    pairs = list(dict.fromkeys((cell.printed, cell.expected) for cell in cells))
    german = "; ".join(f"{_in_german(right)} statt {_in_german(printed)}" for printed, right in pairs)
    english = "; ".join(f"{right} for {printed}" for printed, right in pairs)
    return Note(
        f"Wir rechnen {german}. {translated(deviation.reason, GERMAN)}", f"We get {english}. {deviation.reason}"
    )
