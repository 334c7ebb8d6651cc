"""The proposed mapping as a workbook, with drop-downs and with each ? marked."""

import io
from collections.abc import Mapping, Sequence

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from riskblatt.cells.contents import Keywords
from riskblatt.cells.results import Cells
from riskblatt.functions.book.mapping.table import TARGETS, ways_to_write
from riskblatt.functions.book.tidy import keyword_cells

SHEET, _CHOICES = "Zuordnung", "Auswahl"
_WIDTHS = (14, 28, 24, 24, 22, 58, 9, 18)
#: Users add rows.
_LAST_ROW = 3000


def _choices() -> Mapping[str, Sequence[object]]:
    """What Wert may be, by Feld."""
    return {
        each.german_name: [
            *(map(str, keyword_cells(each.content).values()) if isinstance(each.content, Keywords) else ()),
            *ways_to_write(each),
            "leer",
        ]
        for each in TARGETS.values()
    }


def mapping_workbook(cells: Cells) -> bytes:
    book, choices = openpyxl.Workbook(), _choices()
    sheet, lists = book.worksheets[0], book.create_sheet(_CHOICES)
    sheet.title, sheet.freeze_panes, lists.sheet_state = SHEET, "A2", "hidden"
    for row, values in enumerate(cells, 1):
        for column, value in enumerate(values, 1):
            cell = sheet.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value) if isinstance(value, str) else value)
            # A header or a code that starts like a formula stays text.
            cell.data_type = "s" if isinstance(value, str) else cell.data_type
            cell.number_format = "#,##0" if column > 6 else "@"
            cell.font = Font("Calibri", 11, bold=row == 1, color="4B5563" if column > 5 else "000000")
    for column, width in enumerate(_WIDTHS, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    for field, words in choices.items():
        lists.append([field, *(str(each).removesuffix(".0") for each in words)])
    fields = f"{_CHOICES}!$A$1:$A${len(choices)}"
    first = f"{_CHOICES}!$B$1,MATCH($D2,{fields},0)-1,0,1"
    of_field = f"OFFSET({first},COUNTA(OFFSET({first},30)))"
    for letter, source in (("D", fields), ("E", of_field)):
        # Other values are valid too, such as 45 %.
        sheet.add_data_validation(
            DataValidation(type="list", formula1=source, allow_blank=True, sqref=f"{letter}2:{letter}{_LAST_ROW}")
        )
    marked = FormulaRule(['ISNUMBER(FIND("?",D2))'], fill=PatternFill(bgColor="FDE9A9"))
    sheet.conditional_formatting.add(f"D2:E{_LAST_ROW}", marked)
    sheet.print_title_rows, sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "1:1", "landscape", 0
    sheet.sheet_properties.pageSetUpPr = openpyxl.worksheet.properties.PageSetupProperties(fitToPage=True)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
