"""Everything that the risk report shows, from one pass over the list."""

from dataclasses import replace
from typing import Annotated

from riskblatt.cells.pairs import Paired
from riskblatt.cells.results import Table
from riskblatt.functions.book.arguments import EXAMPLE_CURVE, EXAMPLE_DATE, EXAMPLE_DEALS, QUOTES, Scale
from riskblatt.functions.book.check import WholeList
from riskblatt.functions.book.report.bank import State
from riskblatt.functions.book.report.settings import Settings
from riskblatt.functions.book.report.tables import Report
from riskblatt.functions.declaration import worksheet_function


@worksheet_function(EXAMPLE_DEALS, EXAMPLE_DATE, 100, EXAMPLE_CURVE)
def BOOK_REPORT_TABLE(
    deals: WholeList, curve: Annotated[Paired | None, replace(QUOTES, default=None)], scale: Scale, settings: Settings
) -> Table:
    """All tables of the risk report, in German and side by side, from one pass over the list. It serves the report's
    template; in your own models, use the other BOOK_ functions.

    Below each table's name stands ok, or why it is missing.
    """
    return Report(State(deals, curve, scale, settings)).side_by_side()
