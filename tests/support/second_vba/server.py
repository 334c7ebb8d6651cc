"""Answers the add-in's CallUDF, a line of JSON for a line of JSON."""

import json
import sys

from support import windows


def as_from_com(value):
    """pywin32 makes a tuple of every array."""
    return tuple(map(as_from_com, value)) if isinstance(value, list) else value


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(windows.com_server().CallUDF(*as_from_com(json.loads(line)))), flush=True)
