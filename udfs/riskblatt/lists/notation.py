"""What the column Wert of a mapping may say about how a column is written."""

from riskblatt.cells import captions, text
from riskblatt.cells.contents import Date, Number, keyword_key
from riskblatt.errors import InputError
from riskblatt.lists.fields import Field
from riskblatt.lists.rules import Notation
from riskblatt.messages.message import Message

UNITS = {
    captions.PERCENT: ("%", "Prozent", "percent"),
    captions.BASIS_POINTS: ("bp",),
    captions.FRACTION: ("Anteil", "fraction"),
    captions.WHOLE_MONEY: ("Einheiten", "units", "EUR", "CHF"),
    captions.THOUSANDS: ("TEUR", "TCHF", "Tausend", "thousands"),
    captions.MILLIONS: ("Mio.", "Mio", "millions"),
    captions.MONTHS: ("Monate", "months"),
}
_DEBIT_SIGNS = {-1: ("Soll negativ", "debit negative"), 1: ("Haben negativ", "credit negative")}
_DECIMAL_MARKS = {",": ("Dezimalkomma", "decimal comma"), ".": ("Dezimalpunkt", "decimal point")}
_DATE_PATTERNS = ["TT.MM.JJJJ", "TT/MM/JJJJ", "MM/TT/JJJJ", "JJJJMMTT"]


def _keywords(field: Field) -> dict[tuple[str, ...], Notation]:
    """The spellings of each keyword that fits the field, with what it states."""
    found = {words: Notation(unit=unit) for unit, words in UNITS.items() if unit.measures == field.measures}
    if field.is_amount:
        found |= {words: Notation(debit_sign=sign) for sign, words in _DEBIT_SIGNS.items()}
    if isinstance(field.content, Number):
        found |= {words: Notation(decimal=mark) for mark, words in _DECIMAL_MARKS.items()}
    return found


def ways_to_write(field: Field) -> list[str]:
    """What Wert may say of a column that holds the field, for messages and drop-downs."""
    if isinstance(field.content, Date):
        return _DATE_PATTERNS
    return [words[0] for words in _keywords(field)]


def _stated_by(part: str, field: Field) -> Notation | None:
    if isinstance(field.content, Date) and text.date_pattern(part):
        return Notation(date_pattern=part)
    for words, notation in _keywords(field).items():
        if keyword_key(part) in map(keyword_key, words):
            return notation
    return None


def read_notation(written: str, field: Field) -> Notation:
    """From parts such as "TEUR; Soll negativ". Each must fit the field, and say something that no other does."""
    notation = Notation()
    for part in filter(None, map(str.strip, written.split(";"))):
        stated = _stated_by(part, field)
        if stated is None or any(old and new for old, new in zip(notation, stated, strict=True)):
            problem = Message("{part:quoted} does not say how a column of {field:titles} is written. Use: {valid}.")
            raise InputError(problem.filled(part=part, field=field.title, valid=", ".join(ways_to_write(field)) or "-"))
        notation = Notation._make(old or new for old, new in zip(notation, stated, strict=True))
    return notation
