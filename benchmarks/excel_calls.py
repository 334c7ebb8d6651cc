"""How often the add-in asks Excel for something, counted in the tests' VBA interpreter."""

import sys
from importlib import import_module
from pathlib import Path

from workbooks.builders.risikobericht import sample

NAME, _DEALS, _MOST_CALLS = "Calls to Excel", 50_000, 1_000
_HEADER = ["Geschäft", "Produkt", "Restschuld", "Zins", "Fälligkeit", "LGD in %"]


def report() -> bool:
    """Excel gives each cell of an opened CSV file the format of its text, so amounts and rates have mixed ones."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    vba = import_module("support.vba")
    excel = vba.Excel()
    rows = [[f"{sample.MARK}{n}", "endfällig", 900 + n % 200, 0.03, 48000, 40] for n in range(_DEALS)]
    cells = excel.put(1, [_HEADER, *rows])
    excel.run(
        "Dim i As Long",
        f"For i = 2 To {_DEALS} Step 3",
        'Cells(i, 3).NumberFormat = "#,##0.00"',
        'Cells(i, 4).NumberFormat = "0.00%"',
        'Cells(i, 5).NumberFormat = "dd.mm.yyyy"',
        "Next i",
    )
    with vba.counted_calls() as calls:
        assert excel.call(f"BOOK_CHECK_TABLE({cells})")[1][1] == _DEALS
    total = sum(calls.values())
    print(
        f"{NAME}, {_DEALS:,} deals\n    calls    {total}, {calls['numberformat']} for formats (target: {_MOST_CALLS:,})"
    )
    return total < _MOST_CALLS
