"""The errors that users see. As text they are English; a host shows their `message` in the user's language."""

from collections.abc import Sequence

from riskblatt.messages.message import Message, term, verbatim

ROW, COLUMN = term("row"), term("column")


class UserError(Exception):
    def __init__(self, message: Message) -> None:
        super().__init__(str(message))
        self.message = message


class InputError(UserError, ValueError):
    """Input that cannot be used. The message names the argument, the row and the cure.

    `rows` holds the zero-based index of every row with this problem; the message names the first. `causes` has the
    problem of each of them, without its place.
    """

    def __init__(
        self,
        problem: Message,
        argument: str = "",
        rows: Sequence[int] = (),
        along: str = ROW,
        problems: Sequence[Message] = (),
    ) -> None:
        # A program may raise one with a text of its own.
        message = problem = problem if isinstance(problem, Message) else verbatim(problem)
        if len(rows):
            message = Message("{argument:argument}, {along:term} {number:d}: {problem:message}", problem=problem)
            message = message.filled(argument=argument, along=along, number=int(rows[0]) + 1)
        elif argument:
            message = about(argument, problem)
        super().__init__(message)
        self.cause, self.argument, self.rows = problem, argument, rows
        self.causes = problems or [problem] * len(rows)

    @property
    def problem(self) -> str:
        return str(self.cause)

    @property
    def problems(self) -> list[str]:
        return list(map(str, self.causes))


class HostError(UserError, RuntimeError):
    """A spreadsheet program, a file or the installation is in the way. The message says what to do."""


def about(name: str, problem: Message) -> Message:
    """A problem of an argument or a function."""
    return Message("{argument:argument}: {problem:message}", argument=name, problem=problem)
