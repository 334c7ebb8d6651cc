"""Bring the German catalogue up to date with the code, and compile it: `python -m tools.catalogue`.

A new text appears in riskblatt.po with an empty msgstr. Fill that in with any editor, and run this again.
"""

import ast
import io
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, mofile, pofile

from addin import build
from riskblatt.functions import TOPICS, all_functions
from riskblatt.hosts.cli import main
from riskblatt.hosts.cli.translated import help_texts
from riskblatt.messages.language import DOMAIN, GERMAN, LIBRARY_DOMAIN, LOCALES
from riskblatt.replication import PAPERS

ROOT = Path(__file__).resolve().parents[1]
FOLDER = LOCALES / GERMAN / "LC_MESSAGES"


def _marked(path: Path) -> list[str]:
    """The codes in Message(...) and term(...). Babel's own extractor skips a call that has an f-string as a value."""
    calls = (node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Call))
    codes = [call.args[0] for call in calls if getattr(call.func, "id", "") in ("Message", "term")]
    return [str(code.value) for code in sorted(codes, key=lambda code: code.lineno) if isinstance(code, ast.Constant)]


def _declared() -> Iterator[tuple[str, str]]:
    """Help texts are plain strings in their declarations."""
    yield from ((heading, "TOPICS") for heading in TOPICS.values())
    for function in all_functions():
        yield from ((text, function.name) for text in (function.summary, *function.details))
        for kind in function.parameters.values():
            for each in (kind, *getattr(kind, "fields", {}).values()):
                yield from ((text, function.name) for text in (each.help, each.default_help))
    yield from ((text, "command-line") for text in help_texts(main))
    for name, paper in PAPERS.items():
        yield from ((text, name) for text in paper.texts())


def texts() -> dict[str, str]:
    """Every text that needs German, with the first place that has it."""
    found: dict[str, str] = {}
    for path in sorted([*ROOT.glob("udfs/**/*.py"), ROOT / "tools" / "reference.py"]):
        for text in _marked(path):
            found.setdefault(text, path.relative_to(ROOT).as_posix())
    for text, place in (*_declared(), *build.texts()):
        found.setdefault(text, place)
    return {text: place for text, place in found.items() if text}


def read(domain: str) -> Catalog:
    with (FOLDER / f"{domain}.po").open("rb") as file:
        return pofile.read_po(file)


def updated() -> Catalog:
    old = read(DOMAIN)
    new = Catalog(GERMAN, fuzzy=False)
    new.mime_headers, new.header_comment = old.mime_headers, old.header_comment
    for text, place in texts().items():
        known = old.get(text)
        # A percent sign here is no placeholder.
        new.add(text, known.string if known else "", [(place, None)]).flags.clear()  # type: ignore[list-item]
    return new


def files() -> dict[Path, bytes]:
    ours, source = updated(), io.BytesIO()
    pofile.write_po(source, ours, width=120)
    contents = {FOLDER / f"{DOMAIN}.po": source.getvalue()}
    for domain, catalogue in {DOMAIN: ours, LIBRARY_DOMAIN: read(LIBRARY_DOMAIN)}.items():
        compiled = io.BytesIO()
        mofile.write_mo(compiled, catalogue)
        contents[FOLDER / f"{domain}.mo"] = compiled.getvalue()
    return contents


if __name__ == "__main__":
    for target, content in files().items():
        target.write_bytes(content)
