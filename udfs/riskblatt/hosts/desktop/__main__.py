"""The window that Bericht.cmd and its shortcut open. It speaks German, and stays open until the user has read it."""

import contextlib
import sys
import traceback
from collections.abc import Sequence

from riskblatt.errors import UserError
from riskblatt.hosts.desktop import cmd_line
from riskblatt.messages.language import of_id, speaking
from riskblatt.messages.message import Message

#: No report, or one with errors. Bericht.cmd takes a usual code, such as 1, 3 or 5, for a Python that did not start.
FAILED = 100
#: In place of any other code: Bericht.cmd must end cmd.exe, which would go on to run the rest of a path.
END_CMD = 101
#: German also on an English Windows, as the report is. RISKBLATT_LANG overrides it.
_GERMAN_ID = 1031


def _attempt(arguments: Sequence[str]) -> int:
    try:
        # Here, so that a library that fails to load does not close the window either.
        from riskblatt.hosts.desktop import job_choice, job_report

        return FAILED if job_report.make_and_open(job_choice.chosen_job(arguments)) else 0
    except UserError as error:
        problem = error.message
    except Exception:
        traceback.print_exc()
        problem = Message("riskblatt has stopped unexpectedly. Send the lines above to your IT.")
    print(Message("Error: {problem:message}", problem=problem).shown(), file=sys.stderr)
    return FAILED


def main(arguments: Sequence[str]) -> int:
    with speaking(of_id(_GERMAN_ID)):
        code = _attempt(arguments)
        # Also after a success, whose warnings would otherwise vanish.
        with contextlib.suppress(EOFError, KeyboardInterrupt):
            input(Message("Press Enter to close this window.").shown())
    return END_CMD if cmd_line.has_rest_to_run() else code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
