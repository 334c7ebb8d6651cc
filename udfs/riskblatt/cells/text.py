"""Second stage: numbers and dates that arrive as text, in German, Swiss or English spelling."""

import datetime
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from riskblatt.cells.grid import ErrorValue, Grid, Refused
from riskblatt.messages.message import Message, term

ERROR_IN_CELL = Message("the cell holds {error:term}. Mend that cell first.")
AMBIGUOUS = Message(
    "the text {cell:quoted} is ambiguous: its mark may separate thousands or decimals. Store it as a number, or write "
    "it with another count of decimals."
)
_CURRENCY = r"(?:[€$£¥]|EUR|Euro|CHF|S?Fr\.?|USD|GBP|JPY|DM)"
_NUMBER = re.compile(
    rf"""(?P<open>\()?\s*(?P<sign>[-+])?\s*{_CURRENCY}?\s*(?P<late_sign>[-+])?\s*
    (?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?:(?P<no_cents>[.,])--?|(?P<exponent>e[-+]?\d{{1,3}}))?
    \s*(?P<minus>-)?\s*(?:(?P<unit>%|‰|bps?)|{_CURRENCY})?\s*(?P<late_minus>-)?\s*(?P<close>\))?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_SPELLINGS = {
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([.' ])\d{3}(?:\2\d{3})*)(?:,(\d+))?"),
    ".": re.compile(r"(\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\2\d{3})*)(?:\.(\d+))?"),
}
_UNIT_EXPONENTS = {"": 0, "%": -2, "‰": -3, "bp": -4, "bps": -4}
_PLAIN_MARKS = str.maketrans(
    dict.fromkeys("−–—‒‑", "-") | dict.fromkeys("\xa0\u202f\u2009\u2007", " ") | dict.fromkeys("’‘`´", "'")
)
# Excel's error values in any language, and LibreOffice's own.
_ERROR_TEXT = re.compile(
    r"#(N/[ADV]|NV|DIV/0|VALUE|WERT|REF|BEZUG|NAME|NUM|ZAHL|NULL|SPILL|ÜBERLAUF|CALC|KALK|#+)[!?]?"
    r"|(?-i:#[A-ZÀ-Ý][A-ZÀ-Ý/0_ .]+[!?]|#[A-Z]+_[A-Z]+)|(Err|Fehler): ?\d+",
    re.IGNORECASE,
)
_BESIDE_AN_AMOUNT = (
    rf"(?:[-+~<>(){{}}\[\]%*\s]|[tkm]?{_CURRENCY}|ca\.?|rd\.?|rund|etwa|mio\.?|mrd\.?|tsd\.?|bn|soll|haben|[cd]r"
    r"|netto|brutto|geschätzt|vorläufig|p\. ?a\.?)"
)
# A missing or mistyped value in the first row must not pass for a header.
_FAILED_VALUE = re.compile(
    rf"""n[./]?\s?[av]\.?|k\.?\s?a\.?|nan|null|none|tbd|inf|true|false|wahr|falsch
    |fehl(?:t|end)|offen|unbekannt|ausstehend|entfällt|folgt|missing|unknown|pending|(?:keine?|nicht|not|siehe)\s.*
    |{_BESIDE_AN_AMOUNT}*\d[\d.,'o]*(?:\s\d[\d.,']*)*(?:\s?[a-z]\.?\d*)?{_BESIDE_AN_AMOUNT}*
    |(?!in\b)(?:[a-z]{{3}}\s)?[-+]?(?:\d{{1,3}}(?:[.,']\d{{3}})+(?:[.,]\d\d)?|\d+[.,]\d\d)(?![.,\d]|\s?%)(?:\s.*)?""",
    re.VERBOSE | re.IGNORECASE,
)
_TIME = r"(?:[ T]\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?)?"
_DATES = [
    re.compile(pattern + _TIME)
    for pattern in (
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4}|\d\d)",
        r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<day>\d\d?)\.?[ -]?(?P<month>[^\W\d]{3,9})\.?[ -]?(?P<year>\d{4}|\d\d)",
        r"(?P<month>[^\W\d]{3,9})\.? (?P<day>\d\d?), (?P<year>\d{4})",
    )
]
_MONTH_NAMES = (
    "januar january jänner",
    "februar february feber",
    "märz maerz march mrz",
    "april",
    "mai may",
    "juni june",
    "juli july",
    "august",
    "september",
    "oktober october",
    "november",
    "dezember december",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, 9)
}
_CURRENCY_CODES = {"€": "EUR", "EURO": "EUR", "$": "USD", "£": "GBP", "¥": "JPY", "FR": "CHF", "SFR": "CHF"}


@dataclass(frozen=True)
class Ambiguous:
    """Text such as 1.234 that nothing else in its range settles."""

    text: str


class Readings(NamedTuple):
    """A text's value with a decimal comma and with a decimal point; None where that spelling does not fit."""

    comma: float | None
    point: float | None


def readings(text: str) -> Readings:
    match = _NUMBER.fullmatch(text.translate(_PLAIN_MARKS))
    if not match or bool(match["open"]) != bool(match["close"]):
        return Readings(None, None)
    signs = [sign for sign in match.group("open", "sign", "late_sign", "minus", "late_minus") if sign]
    if len(signs) > 1:
        return Readings(None, None)
    sign = "-" if signs and signs[0] != "+" else ""
    # "2.000,-" is a whole amount, not a negative one.
    digits = match["digits"] + (match["no_cents"] + "0" if match["no_cents"] else "")
    exponent = int((match["exponent"] or "e0")[1:]) + _UNIT_EXPONENTS[(match["unit"] or "").lower()]

    def value(mark: str) -> float | None:
        parts = _SPELLINGS[mark].fullmatch(digits)
        if not parts:
            return None
        whole = parts[1].replace(parts[2], "") if parts[2] else parts[1]
        return float(f"{sign}{whole or 0}.{parts[3] or 0}e{exponent}")

    return Readings(value(","), value("."))


def with_text_numbers(grid: Grid) -> Grid:
    """Turn numbers typed as text into numbers. The clear texts of a range settle its ambiguous ones."""
    texts = dict.fromkeys(cell for cell in grid.others.values() if isinstance(cell, str))
    if not texts:
        return grid
    read = {text: readings(text) for text in texts}
    comma = any(each.point is None and each.comma is not None for each in read.values())
    point = any(each.comma is None and each.point is not None for each in read.values())
    currencies = {text: code for text in texts if read[text] != (None, None) and (code := _currency(text))}
    foreign = {text for text, code in currencies.items() if code != next(iter(currencies.values()))}
    numbers = grid.numbers.copy(order="C")
    others: dict[int, object] = {}
    flat = numbers.ravel()
    for index, cell in grid.others.items():
        if not isinstance(cell, str) or read[cell] == (None, None):
            others[index] = cell
            continue
        with_comma, with_point = read[cell]
        if cell in foreign:
            others[index] = Refused(
                Message("{cell:quoted} is in another currency than the cells before it. Convert it.", cell=cell)
            )
        elif with_comma is None or with_point is None or with_comma == with_point:
            flat[index] = with_point if with_comma is None else with_comma
        elif comma != point:
            flat[index] = with_comma if comma else with_point
        else:
            others[index] = Ambiguous(cell)
    return replace(grid, numbers=numbers, others=others)


def read_date(text: str) -> datetime.date | None:
    """31.12.2026, 2026-12-31, 20261231, 31 Dec 2026 and the like. 03/04/2026 is refused: its order depends on the
    country."""
    text = text.translate(_PLAIN_MARKS)
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None)
    if not match:
        return None
    year = int(match["year"]) + (2000 if len(match["year"]) == 2 else 0)
    try:
        return datetime.date(year, int(_MONTHS.get(match["month"].lower(), match["month"])), int(match["day"]))
    except ValueError:
        return None


def is_percentage(cell: object) -> bool:
    """Whether a number as text carries its own unit."""
    return isinstance(cell, str) and cell.rstrip(" -)").lower().endswith(("%", "‰", "bp", "bps"))


@cache
def is_percent_format(number_format: str) -> bool:
    """A quoted or escaped % is only shown: the cell still holds the plain number."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def _currency(text: str) -> str:
    sign = re.search(_CURRENCY, text, re.IGNORECASE)
    code = sign[0].upper().rstrip(".") if sign else ""
    return _CURRENCY_CODES.get(code, code)


def currency_in(header: str) -> str:
    """As a word of its own, or in TEUR and the like."""
    sign = re.search(rf"(?<![^\W_])[tkm]?({_CURRENCY})(?![^\W_])", header, re.IGNORECASE)
    return _currency(sign[1]) if sign else ""


def is_dash(cell: object) -> bool:
    return isinstance(cell, str) and len(cell) <= 3 and set(cell.translate(_PLAIN_MARKS)) == {"-"}


def is_error(cell: object) -> bool:
    return isinstance(cell, ErrorValue) or (isinstance(cell, str) and bool(_ERROR_TEXT.fullmatch(cell)))


def are_plain(cells: list[Any]) -> bool:
    """Whether all are texts that are surely no error and no dash. One look at all is quicker than one at each."""
    if not set(map(type, cells)) <= {str}:
        return False
    joined = "\n" + "\n".join(cells)
    return unicodedata.is_normalized("NFC", joined) and not re.search(r"\n(?:[-#−–—‒‑]|(?i:err|fehler):)", joined)


def is_caption(cell: object) -> bool:
    """Whether a cell above the data can be a title or a header."""
    return (
        isinstance(cell, str)
        and (any(map(str.isalpha, cell)) or cell.strip("()[]") in ("%", "‰", "€"))
        and not is_error(cell)
        and not is_date(cell)
        and not _FAILED_VALUE.fullmatch(cell.translate(_PLAIN_MARKS))
    )


def is_date(cell: object) -> bool:
    return isinstance(cell, datetime.date) or (isinstance(cell, str) and read_date(cell) is not None)


def holds_error(cell: object) -> Message:
    return ERROR_IN_CELL.filled(error=cell.name if isinstance(cell, ErrorValue) else cell)


def why_not(cell: object, wanted: Message) -> Message:
    """The problem with a cell that should hold `wanted`, such as a number."""
    if is_error(cell):
        return holds_error(cell)
    if isinstance(cell, Refused):
        return cell.problem
    if isinstance(cell, Ambiguous):
        return AMBIGUOUS.filled(cell=cell.text)
    if isinstance(cell, bool):
        truth = term("TRUE") if cell else term("FALSE")
        return Message("the cell holds {truth:term}. Enter {wanted:message}.", truth=truth, wanted=wanted)
    if isinstance(cell, datetime.date):
        problem = Message("the cell holds the date {day:date}. Enter {wanted:message}, or change the cell's format.")
        return problem.filled(day=cell, wanted=wanted)
    return Message("{cell:quoted} is not {wanted:message}. Correct the cell.", cell=str(cell), wanted=wanted)
