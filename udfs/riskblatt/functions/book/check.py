"""What was read from the deal list."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Annotated, Any

import numpy as np

from riskblatt.cells.contents import DATE
from riskblatt.cells.kinds import Single
from riskblatt.cells.lists import Records
from riskblatt.cells.pairs import Paired
from riskblatt.cells.problems import by_kind
from riskblatt.cells.results import Cells, Table
from riskblatt.errors import InputError
from riskblatt.functions.book import plausibility
from riskblatt.functions.book.arguments import EXAMPLE_DEALS, Scale, deal_list
from riskblatt.functions.book.assumptions import Finding, assumptions, warnings
from riskblatt.functions.book.currencies import home_currency
from riskblatt.functions.book.deal_list import DealList
from riskblatt.functions.book.fields import FIELDS, TRACES
from riskblatt.functions.declaration import worksheet_function
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Floats
from riskblatt.models.book.legs import Book
from riskblatt.models.book.liquidity import Liquidity
from riskblatt.models.terms import Product

#: For each purpose, the columns that it needs. Of those in a tuple, one is enough.
_CONTRACT = [
    ("product", "payment", "repayment_rate"),
    ("rate",),
    ("maturity", "payment", "repayment_rate", "monthly_rate"),
]
_CREDIT = [("rating", "pd"), ("lgd",)]
ERROR, WARNING, ASSUMPTION = "Fehler / error", "Warnung / warning", "Annahme / assumption"
LEFT_OUT, IGNORED, DEFAULT = "Ausgelassen / left out", "Ignoriert / ignored", "Vorgabe / default"
CONTRACTS, BORROWERS = "Barwert und Liquidität / value and liquidity", "Große Engagements / borrowers"
CREDIT_RISK, CAPITAL = "Kreditrisiko / credit risk", "Eigenmittel / capital"
NEEDS = {
    CONTRACTS: _CONTRACT,
    BORROWERS: [("borrower",), *_CREDIT],
    CREDIT_RISK: _CREDIT,
    CAPITAL: [*_CREDIT, ("exposure_class",)],
}


def missing_columns(deals: Records, purpose: str) -> list[str]:
    lacking = (names for names in NEEDS[purpose] if deals.headers.keys().isdisjoint(names))
    return [FIELDS[names[0]].german_name + " (PD)" * ("pd" in names) for names in lacking]


def good_rows(deals: Records, valuation: np.datetime64 | None, scale: Paired | None) -> tuple[DealList, Book | None]:
    """The others join the refused ones."""
    while True:
        try:
            with deals.naming():
                listed = DealList(deals, scale)
                if valuation is None or missing_columns(deals, CONTRACTS):
                    return listed, None
                Liquidity(listed.for_liquidity(valuation))
                return listed, listed.for_value(valuation)
        except InputError as error:
            if not len(error.rows):
                raise
            deals.refused |= dict(zip(deals.places[error.rows].tolist(), error.causes, strict=True))
            deals = deals.without(error.rows)


def _volumes(listed: DealList, valuation: np.datetime64 | None) -> tuple[Cells, Cells]:
    """The rows that every list has, and those for further products. Each deal is counted in one of them."""
    balance, is_asset, refused = listed.balance, listed.is_asset, len(listed.rows.refused)
    is_open = ~listed.is_repaid
    on_balance = listed.has_balance & (balance > 0)
    # A limit adds to the volume of the lines. Its row is among them only if nothing of it is drawn.
    is_line = is_open & (listed.are(Product.CREDIT_LINE) | (balance == 0))
    lines = listed.line + balance * listed.are(Product.CREDIT_LINE) * np.where(is_asset, 1, -1)

    def row(name: str, among: Flags, volume: float | None = None) -> list[object]:
        # A sum without the refused rows would look complete.
        volume = balance[among].sum() if volume is None else volume
        return [name, among.sum(), "unvollständig / incomplete" if refused else volume, None]

    usual: Cells = [
        ["Zeilen / rows", len(balance) + refused, *row("", is_open)[2:]],
        ["Abgelehnt / refused", refused, None, None],
        row("Aktiva / assets", on_balance & is_asset),
        row("Passiva / liabilities", on_balance & ~is_asset),
    ]
    if valuation is not None:
        usual.append(
            row("davon später ausgezahlt / of both, starting later", on_balance & (listed.rows["start"] > valuation))
        )
    usual += [
        row("Zugesagte Linien / lines granted", is_line & (lines > 0), lines[lines > 0].sum()),
        row("Erhaltene Linien / lines received", is_line & (lines < 0), -lines[lines < 0].sum()),
        row("Zinsunabhängig / non-interest items", is_open & listed.are(Product.NON_INTEREST)),
    ]
    further = {"Avale / guarantees": listed.are(Product.GUARANTEE), "Swaps": listed.are(Product.SWAP)}
    return usual, [row(name, among & (balance > 0)) for name, among in further.items() if among.any()]


def _findings(kind: str, findings: Iterable[Finding], balance: Floats) -> Cells:
    return [
        [kind, rows.sum(), (balance if volume is None else volume)[rows].sum(), text]
        for rows, text, volume in findings
        if rows.any()
    ]


def _notes(kind: str, deals: Records, name: str) -> Cells:
    return [[kind, None, None, note] for note in deals[name][deals.filled[name]]]


def _columns(listed: DealList) -> Iterator[list[Any]]:
    deals = listed.rows
    for name, field in FIELDS.items():
        if name in deals.headers and name not in TRACES:
            read_as = Message("{header} = {title:titles}", header=deals.headers[name], title=field.title)
            yield ["Spalte / column", deals.filled[name].sum(), None, read_as]
    yield from ([IGNORED, None, None, header] for header in deals.ignored)
    for name, field in FIELDS.items():
        if field.default_help and (blank := ~deals.filled[name]).any():
            default = Message("{title:titles}: {default:term}", title=field.title, default=field.default_help)
            yield [DEFAULT, blank.sum(), listed.balance[blank].sum(), default]


WholeList = Annotated[Records, replace(deal_list(*FIELDS), is_tolerant=True)]


@worksheet_function(EXAMPLE_DEALS)
def BOOK_CHECK_TABLE(
    deals: WholeList,
    valuation_date: Annotated[
        np.datetime64 | None, Single(DATE, "With it, each deal's dates and payments are checked too.", default=None)
    ],
    scale: Scale,
) -> Table:
    """What was read from the deal list: volume by side, refused rows by kind, warnings, every assumption with its rows
    and volume, and the columns used and ignored. Look at it before you trust any other BOOK_ result."""
    return check_table(*good_rows(deals, valuation_date, scale), valuation_date)


def check_table(listed: DealList, book: Book | None, valuation: np.datetime64 | None) -> Table:
    deals = listed.rows
    # Reports of release 0.2.0 expect the errors and the warnings right after these first rows.
    rows, further = _volumes(listed, valuation)
    rows.append(["Währung / currency", None, None, home_currency(listed.rows)])
    for purpose in NEEDS:
        missing = missing_columns(deals, purpose)
        rows.append([f"Fehlende Spalten: {purpose}", len(missing), None, ", ".join(missing) or None])
    rows += ([ERROR, each.count_of_rows, None, each.text] for each in by_kind(listed.rows.refused))
    doubts = chain(warnings(listed, book), plausibility.of_list(listed, valuation))
    rows += [*_findings(WARNING, doubts, listed.balance), *_notes(WARNING, deals, "list_warning")]
    further += _notes(LEFT_OUT, deals, "left_out")
    rows += [*further, *_findings(ASSUMPTION, assumptions(listed, book), listed.balance), *_columns(listed)]
    return Table(("Prüfung / check", "Zeilen / rows", "Volumen / volume", "Hinweis / detail"), rows)
