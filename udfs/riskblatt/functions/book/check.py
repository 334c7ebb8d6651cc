"""What was read from the deal list."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from riskblatt.cells.contents import DATE
from riskblatt.cells.kinds import Single
from riskblatt.cells.lists import Records
from riskblatt.cells.results import Cells, Table
from riskblatt.errors import InputError
from riskblatt.functions.book.arguments import EXAMPLE_DEALS, assets, book_of, currency_of, deal_list, require_amounts
from riskblatt.functions.book.fields import FIELDS
from riskblatt.functions.declaration import worksheet_function
from riskblatt.messages.message import Message
from riskblatt.models.book.liquidity import Liquidity
from riskblatt.models.contracts import Product
from riskblatt.models.dates import NO_DATE

_SHOWN = 20
#: For each purpose, the columns that it needs. Of those in a tuple, one is enough.
_CONTRACT = [
    ("product", "payment", "repayment_rate"),
    ("rate",),
    ("maturity", "payment", "repayment_rate", "monthly_rate"),
]
_CREDIT = [("rating", "pd"), ("lgd",)]
_NEEDS = {
    "Barwert und Liquidität / value and liquidity": _CONTRACT,
    "Große Engagements / borrowers": [("borrower",), *_CREDIT],
    "Kreditrisiko / credit risk": _CREDIT,
    "Eigenmittel / capital": [*_CREDIT, ("exposure_class",)],
}


def _missing(deals: Records, needs: list[tuple[str, ...]]) -> list[str]:
    lacking = (names for names in needs if deals.headers.keys().isdisjoint(names))
    return [FIELDS[names[0]].german_name + " (PD)" * ("pd" in names) for names in lacking]


def _good_rows(deals: Records, valuation: np.datetime64 | None) -> Records:
    """The others join the refused ones."""
    while len(deals.places):
        try:
            with deals.naming():
                require_amounts(deals)
                if valuation is not None and not _missing(deals, _CONTRACT):
                    book_of(deals, valuation)
                    Liquidity(book_of(deals, valuation, for_liquidity=True), deals["haircut"])
            break
        except InputError as error:
            if not len(error.rows):
                raise
            deals.refused |= dict(zip(deals.places[error.rows].tolist(), error.causes, strict=True))
            deals = deals.without(error.rows)
    return deals


def _warnings(deals: Records) -> Iterator[tuple[int, Message]]:
    is_asset, names = assets(deals), deals.names[deals.names != ""]
    in_reserve = deals.filled["haircut"]
    counts = {
        Message("labels occur more than once. Check for doubled rows."): len(names) - len(set(names)),
        Message("rates are above 25 %. Check their unit."): (deals["rate"] > 0.25).sum(),
        Message("PDs lie between 30 % and 100 %. Check their unit."): ((deals["pd"] > 0.3) & (deals["pd"] < 1)).sum(),
        Message("balances are 0."): (deals["balance"] == 0).sum(),
        Message("fixed rates end after the maturity, which counts instead."): (
            deals["fixed_until"] > deals["maturity"]
        ).sum(),
        Message("deals have a Leistung and a Tilgung. The Leistung counts."): (
            (deals["payment"] > 0) & (deals["repayment_rate"] > 0)
        ).sum(),
        Message("deals have a rating and a PD. The PD counts."): (deals.filled["rating"] & deals.filled["pd"]).sum(),
        Message("assets, which is all, have a haircut and so count as reserve."): in_reserve.sum()
        * in_reserve[is_asset].all(),
    }
    return ((int(count), text) for text, count in counts.items() if count)


@worksheet_function(EXAMPLE_DEALS)
def BOOK_CHECK_TABLE(
    deals: Annotated[Records, deal_list(*FIELDS, is_tolerant=True)],
    valuation_date: Annotated[
        np.datetime64 | None, Single(DATE, "With it, each deal's dates and payments are checked too.", default=None)
    ],
) -> Table:
    """What was read from the deal list: rows, volume by side, columns used and ignored, defaults applied, warnings,
    and the rows that are refused. Look at it before you trust any other BOOK_ result."""
    deals = _good_rows(deals, valuation_date)
    is_asset, balance, refused = assets(deals), deals["balance"], sorted(deals.refused.items())
    is_line, is_item = (deals["product"] == each for each in (Product.CREDIT_LINE, Product.NON_INTEREST))
    is_later = deals["start"] > (NO_DATE if valuation_date is None else valuation_date)
    parts = {
        "Aktiva / assets": is_asset & ~is_line & ~is_item,
        "Passiva / liabilities": ~is_asset & ~is_line & ~is_item,
        "davon später ausgezahlt / of both, starting later": is_later & ~is_line & ~is_item,
        "Zugesagte Linien / lines granted": is_asset & is_line,
        "Erhaltene Linien / lines received": ~is_asset & is_line,
        "Zinsunabhängig / non-interest items": is_item,
    }
    if valuation_date is None:
        del parts[next(name for name in parts if name.startswith("davon"))]
    # A sum without the refused rows would look complete.
    unknown = "unvollständig / incomplete" if refused else None
    rows: Cells = [
        ["Zeilen / rows", len(balance) + len(refused), unknown or balance.sum(), None],
        ["Abgelehnt / refused", len(refused), None, None],
        *([name, among.sum(), unknown or balance[among].sum(), None] for name, among in parts.items()),
        ["Währung / currency", None, None, currency_of(deals)],
    ]
    for purpose, needs in _NEEDS.items():
        missing = _missing(deals, needs)
        rows.append([f"Fehlende Spalten: {purpose}", len(missing), None, ", ".join(missing) or None])
    rows += (
        ["Fehler / error", None, None, Message("row {number:d}: {problem:message}", number=place + 1, problem=why)]
        for place, why in refused[:_SHOWN]
    )
    rows += (["Warnung / warning", count, None, text] for count, text in _warnings(deals))
    for name, field in FIELDS.items():
        if name in deals.headers:
            rows.append(
                [
                    "Spalte / column",
                    deals.filled[name].sum(),
                    None,
                    Message("{header} = {title:titles}", header=deals.headers[name], title=field.title),
                ]
            )
    rows += (["Ignoriert / ignored", None, None, header] for header in deals.ignored)
    for name, field in FIELDS.items():
        if field.default_help and (blanks := (~deals.filled[name]).sum()):
            rows.append(
                [
                    "Vorgabe / default",
                    blanks,
                    None,
                    Message("{title:titles}: {default:term}", title=field.title, default=field.default_help),
                ]
            )
    return Table(("Prüfung / check", "Zeilen / rows", "Volumen / volume", "Hinweis / detail"), rows)
