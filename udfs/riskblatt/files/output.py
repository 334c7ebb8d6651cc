"""Results as text, CSV or xlsx. A label stays text in each, also one that starts like a formula."""

import csv
import io
from pathlib import Path

from riskblatt.cells.results import Cells, Failure, cell_text
from riskblatt.errors import HostError
from riskblatt.files.saving import require_new, write_whole

_FORMULA_STARTS = ("=", "+", "-", "@")


def as_text(cells: Cells) -> str:
    texts = [[" ".join(cell_text(cell).split()) for cell in row] for row in cells]
    if len(cells[0]) == 1:
        return "\n".join(row[0] for row in texts)
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    lines = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in texts)
    return "\n".join("  ".join(line).rstrip() for line in lines)


def require_writable(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise HostError(f"{path.name} must end in .csv or .xlsx.")
    require_new(path)


def write(path: Path, cells: Cells, decimal: str) -> None:
    require_writable(path)
    write_whole(path, _as_csv(cells, decimal) if path.suffix.lower() == ".csv" else _as_xlsx(cells))


def _as_csv(cells: Cells, decimal: str) -> bytes:
    """With semicolons and a byte-order mark, as German and Swiss Excel expect."""

    def field(cell: object) -> str:
        if isinstance(cell, float):
            text = repr(cell).removesuffix(".0")
            # A fourth decimal keeps 1,234 from being read back as a thousand.
            return (text + "0" if text[-4:-3] == "." and text[-3:].isdigit() else text).replace(".", decimal)
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS) else cell_text(cell)

    content = io.StringIO()
    csv.writer(content, delimiter=";").writerows(map(field, row) for row in cells)
    return content.getvalue().encode("utf-8-sig")


def _as_xlsx(cells: Cells) -> bytes:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("riskblatt")
    for index, column in enumerate(zip(*cells[:1000], strict=True), start=1):
        sheet.column_dimensions[get_column_letter(index)].width = min(
            max(len(cell_text(cell)) for cell in column) + 3, 60
        )

    def stored(cell: object) -> object:
        if not isinstance(cell, str):
            return cell_text(cell) if isinstance(cell, Failure) else cell
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", cell))
        text.data_type = "s"
        return text

    for row in cells:
        sheet.append([stored(cell) for cell in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
