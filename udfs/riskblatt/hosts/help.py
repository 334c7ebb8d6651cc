"""Help texts from the declarations, for the Function Wizard, the command line and the reference."""

from riskblatt.cells.kinds import Kind
from riskblatt.cells.results import Cells
from riskblatt.files.formulas import as_formula
from riskblatt.functions import all_functions
from riskblatt.functions.declaration import WorksheetFunction

CATEGORY = "riskblatt"


def vba_name(argument: str) -> str:
    """VBA reserves this word. The static analysis in the tests finds any other."""
    return "scale_" if argument == "scale" else argument


def argument_help(kind: Kind) -> str:
    return f"{kind.help} Default: {kind.shown_default}." if kind.optional else kind.help


def example_formula(function: WorksheetFunction) -> str:
    return "=RISK_WHY(B5)" if function.name == "RISK_WHY" else as_formula(function.name, function.example)


def reference_rows() -> Cells:
    """The function reference as cells, for the ribbon."""
    rows: Cells = [["Function", "Argument", "Help"]]
    for function in all_functions():
        rows.append([function.name, None, " ".join([function.summary, *function.details])])
        rows += [
            [None, f"[{name}]" if kind.optional else name, argument_help(kind)]
            for name, kind in function.parameters.items()
        ]
        rows.append([None, "Example", example_formula(function)])
    return rows
