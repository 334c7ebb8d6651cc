"""Functions about riskblatt itself. RISK_WHY needs a cell and not its value, so each host answers it itself."""

from typing import Annotated

from riskblatt import __version__
from riskblatt.cells.contents import LABEL
from riskblatt.cells.kinds import Single
from riskblatt.errors import InputError
from riskblatt.functions.declaration import worksheet_function
from riskblatt.messages.message import Message
from riskblatt.messages.reading import in_german


@worksheet_function()
def RISK_WHY(cell: Annotated[str, Single(LABEL, "The cell that shows the error.")]) -> str:
    """Says in words why a riskblatt formula shows an error value: the argument, the row and the cure.

    With =IRB_RW(2.28, 45%) in B5, =RISK_WHY(B5) suggests 2.28 %. Rows are counted from the start of the argument's
    range. For a cell without an error it says "No error."
    """
    raise InputError(
        Message("it works only in a sheet. In Python and on the command line, the error gives the reason."), "RISK_WHY"
    )


@worksheet_function("deals, row 7: the cell is empty, but this product needs it. Enter a value.")
def RISK_GERMAN(message: Annotated[str, Single(LABEL, "A text from RISK_WHY or BOOK_CHECK_TABLE.")]) -> str:
    """One of riskblatt's messages in German, whichever language Excel has, as in =RISK_GERMAN(RISK_WHY(B5)).

    Names and cell contents stay as they are. So does any other text, a German message included.
    """
    return in_german(message)


@worksheet_function()
def RISK_VERSION() -> str:
    """The version of riskblatt that calculated this cell, as text.

    Excel recalculates only what has changed. After an upgrade, press Ctrl+Alt+F9, so that this cell and all results
    come from the new version.
    """
    return __version__
