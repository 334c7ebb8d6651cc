"""A message is a code with named values until it is shown."""

from collections.abc import Iterable
from functools import reduce
from string import Formatter
from typing import Any

from riskblatt.messages.language import ENGLISH, translated, users_language
from riskblatt.messages.styles import styled

_TWO_SENTENCES = "{first:message} {second:message}"


class Message:
    """As usual with gettext, its code is its English sentence. `styles` lists what may follow a placeholder's colon.

    >>> problem = Message("{cell:quoted} is not {wanted:message}. Correct the cell.", cell="days")
    >>> problem.filled(wanted=Message("a number")).shown("de")
    "'days' passt nicht. Erwartet wird eine Zahl. Korrigieren Sie die Zelle."
    """

    __slots__ = ("code", "values")

    def __init__(self, code: str, /, **values: Any) -> None:
        self.code, self.values = code, values

    def filled(self, **values: Any) -> "Message":
        return Message(self.code, **self.values | values)

    def then(self, other: "Message") -> "Message":
        return Message("{first:message} {second:message}", first=self, second=other)

    @property
    def first_sentence(self) -> "Message":
        """Itself, or the first of those that `then` has joined."""
        return self.values["first"].first_sentence if self.code == _TWO_SENTENCES else self

    def find(self, kind: "Message") -> "Message | None":
        """Itself or a message within it, if it has the code of `kind`. Code decides by this, and never by words."""
        if self.code == kind.code:
            return self
        inner = (each.find(kind) for each in self.values.values() if isinstance(each, Message))
        return next(filter(None, inner), None)

    def shown(self, language: str | None = None) -> str:
        language, parts = language or users_language(), []
        for literal, name, style, _ in Formatter().parse(translated(self.code, language)):
            parts.append(literal)
            if name:
                value = self.values[name]
                parts.append(value.shown(language) if style == "message" else styled(value, style or "", language))
        return "".join(parts)

    def __str__(self) -> str:
        return self.shown(ENGLISH)

    def __repr__(self) -> str:
        return f"Message({self.code!r}, **{self.values!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.code, self.values) == (other.code, other.values)

    def __hash__(self) -> int:
        return hash((self.code, *self.values.values()))


def verbatim(text: object) -> Message:
    """A text that has no translation, such as a path or what another program said."""
    return Message("{text}", text=str(text))


def term(text: str) -> str:
    """Marks a fixed text for the catalogue. It is translated where it fills a placeholder of the style `term`."""
    return text


def joined(lines: Iterable[Message]) -> Message:
    """One below the other."""
    return reduce(lambda above, below: Message("{above:message}\n{below:message}", above=above, below=below), lines)
