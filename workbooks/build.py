"""Build the templates, with their computed values stored: `python -m workbooks.build [NAME ...]`."""

import sys
from importlib import import_module
from pathlib import Path

from riskblatt.files.bundled import TEMPLATES
from riskblatt.messages.language import ENGLISH, speaking


def build(name: str) -> bytes:
    builder = import_module(f"workbooks.builders.{name}")
    # A template must not depend on the language of this machine.
    with speaking(ENGLISH):
        return builder.content()


if __name__ == "__main__":
    for each in sys.argv[1:] or TEMPLATES:
        Path(__file__).with_name(f"{each}.xlsx").write_bytes(build(each))
