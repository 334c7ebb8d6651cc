"""The errors that users see."""

from collections.abc import Sequence


class InputError(ValueError):
    """Input that cannot be used. The message names the argument, the row and the cure.

    `rows` holds the zero-based index of every row with this problem; the message names the first. `problems` words
    the problem for each of them, if they differ.
    """

    def __init__(
        self,
        problem: str,
        argument: str = "",
        rows: Sequence[int] = (),
        along: str = "row",
        problems: Sequence[str] = (),
    ) -> None:
        place = f"{argument}, {along} {rows[0] + 1}" if len(rows) else argument
        super().__init__(f"{place}: {problem}" if place else problem)
        self.problem = problem
        self.argument = argument
        self.rows = rows
        self.problems = problems or [problem] * len(rows)


class HostError(RuntimeError):
    """A spreadsheet program, a file or the installation is in the way. The message says what to do."""
