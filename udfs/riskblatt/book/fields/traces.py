"""The columns that we add when we write a deal list: where each row came from, and notes on the whole list."""

import numpy as np

from riskblatt.cells.contents import LABEL, whole_number
from riskblatt.lists.fields import Field

_COUNT = whole_number(1, 10**8)

TRACE_FIELDS = {
    "source": Field(
        content=LABEL,
        german="Quellliste",
        english="source list",
        help="From a mapping: the export that the deal came from.",
        blank="",
        resembles=None,
        marks_own_rows=True,
    ),
    "source_row": Field(
        content=_COUNT,
        german="Quellzeile",
        english="source row",
        help="From a mapping: the deal's row in its export.",
        blank=np.nan,
        resembles=None,
        marks_own_rows=True,
    ),
    "accounts": Field(
        content=_COUNT,
        german="Zusammengefasste Konten",
        english="merged accounts",
        help="From a mapping: the number of deposits with equal terms that the row stands for.",
        blank=1.0,
        resembles=None,
    ),
    "left_out": Field(
        content=LABEL,
        german="Laut Zuordnung ausgelassen",
        english="left out by the mapping",
        help="From a mapping: a note on the whole list, which the check repeats.",
        blank="",
        resembles=None,
    ),
    "list_warning": Field(
        content=LABEL,
        german="Warnung zur Liste",
        english="list warning",
        help="From a mapping: a note on the whole list, which the check repeats.",
        blank="",
        resembles=None,
    ),
    "list_note": Field(
        content=LABEL,
        german="Hinweis zur Liste",
        english="list note",
        help="From a mapping: a note on the whole list, which the check repeats.",
        blank="",
        resembles=None,
    ),
}
