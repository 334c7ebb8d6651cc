"""Texts that a German, a Swiss and an English Excel read differently. The file does not say which one wrote it."""

import re

from riskblatt.cells.text import read_date, readings

_LITERALS = re.compile(r'("[^"]*"|\\.|\[[^\]]*\])')
_GERMAN_CODE = re.compile(r"(?i)\bT{1,4}\b|J{2}|TT|[#0]\.##|0,(?:0|00|0{4,}|#+)(?![0#])|^0,000")
SWAPPED_MARKS = str.maketrans(",.", ".,")


def reads_differently(text: str, english: float | None) -> bool:
    """Whether a text is another number or date somewhere than it is in English."""
    text = text.strip()
    if re.fullmatch(r"\d{4}([-/])\d\d?\1\d\d?(?: .*)?|\d+", text):
        return False
    is_date = read_date(text) is not None or re.fullmatch(r"\d\d?[-/]\d\d?(?:[-/]\d+)?(?: .*)?|\d\d?\.\d\d?\.", text)
    german, swiss = readings(text)
    return bool(is_date) or (
        ("," in text or "." in text or "'" in text) and (swiss if german is None else german) not in (None, english)
    )


def is_german_format(code: str) -> bool:
    return bool(_GERMAN_CODE.search(_LITERALS.sub("", code)))


def german_date_format(code: str) -> str | None:
    """The English code for one such as TT.MM.JJJJ. None if it names a month or a weekday."""
    parts = _LITERALS.split(code)
    if re.search("(?i)MMM|TTT", "".join(parts[::2])):
        return None
    parts[::2] = [
        part.translate(str.maketrans({"T": "d", "t": "d", "J": "y", "j": "y", ".": "\\."})) for part in parts[::2]
    ]
    return "".join(parts)
