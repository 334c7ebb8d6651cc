"""Finding and mending our calls in the text of a formula, in Excel's or LibreOffice's syntax."""

import re
from collections.abc import Container, Iterator
from itertools import pairwise
from typing import NamedTuple

from riskblatt.functions import find

_TEXT = r'"(?:[^"]|"")*"'
_QUOTED_NAME = r"'(?:[^']|'')*'"
_BRACKETS = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]"
_TOKEN = re.compile(
    rf"{_TEXT}|{_QUOTED_NAME}|{_BRACKETS}|\{{(?:{_TEXT}|[^}}\"])*\}}|(?P<open>!?[\w.]*\()|(?P<mark>[,;)])|[\w.]+"
)
_PREFIXED = re.compile(
    rf"{_TEXT}|(?:(?P<book>{_QUOTED_NAME}|\[\d+\]|[\w.]+)!)?(?i:_xludf\.)?(?P<name>[\w.]+)\(|{_QUOTED_NAME}|{_BRACKETS}|[\w.]+"
)
_OUR_FILE = re.compile(r"(?:^|[\\/'\[])riskblatt\.xlam\]?'?$", re.IGNORECASE)


class Call(NamedTuple):
    """`arguments` are spans of the formula's text."""

    name: str
    arguments: list[slice]
    whole: slice


def is_our_file(link: str) -> bool:
    return bool(_OUR_FILE.search(link))


def calls_in(formula: str) -> Iterator[Call]:
    """Our calls, inner ones first."""
    stack: list[tuple[re.Match[str], list[int]]] = []
    for token in _TOKEN.finditer(formula):
        if token["open"]:
            stack.append((token, [token.end()]))
        elif token["mark"] and stack:
            stack[-1][1].append(token.end())
            if token["mark"] == ")":
                opening, cuts = stack.pop()
                if find(name := opening["open"][:-1].upper()):
                    spans = [slice(start, end - 1) for start, end in pairwise(cuts)]
                    yield Call(name, spans, slice(opening.start(), token.end()))


def without_links(formula: str, foreign_links: Container[str] = ()) -> str:
    """Our functions by their plain names, without the add-in's path, a link number such as [1], or _xludf."""

    def plain(match: re.Match[str]) -> str:
        book, name = match["book"], match["name"]
        ours = not book or is_our_file(book) or (book.startswith("[") and book not in foreign_links)
        return f"{name.upper()}(" if name and ours and find(name.upper()) else match[0]

    return _PREFIXED.sub(plain, formula)


def with_skipped_as_blank(formula: str) -> str:
    """F(a,,b) as F(a,"",b), because LibreOffice would pass the skipped argument as 0."""
    skipped = [span.start for call in calls_in(formula) for span in call.arguments if not formula[span].strip()]
    for position in sorted(skipped, reverse=True):
        formula = f'{formula[:position]}""{formula[position:]}'
    return formula


def literal(argument: str) -> object:
    """The value of an argument that is a plain number, percentage or text. Raises ValueError for any other."""
    argument = argument.strip()
    if re.fullmatch(_TEXT, argument):
        return argument[1:-1].replace('""', '"')
    if not re.fullmatch(r"[-+.\deE]*%?", argument):
        raise ValueError(argument)
    return float(argument[:-1]) / 100 if argument.endswith("%") else float(argument) if argument else None


def quoted(text: str) -> str:
    """As a literal in a formula or in VBA."""
    return '"' + text.replace('"', '""') + '"'


def as_formula(name: str, arguments: tuple[object, ...]) -> str:
    """A call with constant arguments in Excel's English syntax. A flat list becomes a column."""

    def constant(value: object) -> str:
        if isinstance(value, list):
            return (
                "{" + ";".join(",".join(map(constant, row if isinstance(row, list) else [row])) for row in value) + "}"
            )
        return quoted(value) if isinstance(value, str) else repr(value)

    return f"={name}({', '.join(map(constant, arguments))})"
