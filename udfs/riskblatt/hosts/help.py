"""Help texts from the declarations, for the Function Wizard, the command line and the reference."""

from riskblatt.cells.contents import Keywords
from riskblatt.cells.kinds import Kind
from riskblatt.cells.results import Cells
from riskblatt.files.formulas import as_formula
from riskblatt.functions import all_functions
from riskblatt.functions.declaration import WorksheetFunction
from riskblatt.messages.language import GERMAN, translated, users_language
from riskblatt.messages.message import Message, term

CATEGORY = "riskblatt"


def vba_name(argument: str) -> str:
    """VBA reserves this word. The static analysis in the tests finds any other."""
    return "scale_" if argument == "scale" else argument


def _default(kind: Kind) -> str:
    if kind.default_help or kind.default is None:
        return translated(kind.shown_default)
    if isinstance(kind.content, Keywords) and users_language() == GERMAN:
        return kind.shown_default if kind.shown_default.isdigit() else kind.content.spellings[kind.default][1]
    return Message("{number:.10g}", number=kind.shown_default).shown()


def argument_help(kind: Kind) -> str:
    if not kind.optional:
        return translated(kind.help)
    return Message("{help:term} Default: {default}.", help=kind.help, default=_default(kind)).shown()


def _as_typed(formula: str) -> str:
    return Message("{formula:formula}", formula=formula).shown()


def signature(function: WorksheetFunction) -> str:
    return _as_typed(repr(function))


def example_formula(function: WorksheetFunction) -> str:
    return _as_typed("=RISK_WHY(B5)" if function.name == "RISK_WHY" else as_formula(function.name, function.example))


def reference_rows() -> Cells:
    """The function reference as cells, for the ribbon."""
    rows: Cells = [list(map(translated, (term("Function"), term("Argument"), term("Help"))))]
    for function in all_functions():
        rows.append([function.name, None, " ".join(map(translated, [function.summary, *function.details]))])
        rows += [
            [None, f"[{name}]" if kind.optional else name, argument_help(kind)]
            for name, kind in function.parameters.items()
        ]
        rows.append([None, Message("Example").shown(), example_formula(function)])
    return rows
