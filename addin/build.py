"""Build riskblatt.xlam without Excel: `python -m addin.build`."""

import html
import io
import re
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from pyopenvba import ExcelFile

from addin import generated_vba, source_only
from riskblatt.files import bundled
from riskblatt.messages.language import ENGLISH, GERMAN, translated

HERE = Path(__file__).parent
RIBBON_PART = "customUI/customUI.xml"
_RIBBON_TYPE = "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"
_RIBBON_LINK = f'<Relationship Id="ribbon" Type="{_RIBBON_TYPE}" Target="{RIBBON_PART}"/>'
#: Any label but the tab's, which is our name.
_LABEL = re.compile(r'label="(?!riskblatt")([^"]*)"')


def modules() -> dict[str, str]:
    written = {path.stem: path.read_text("utf-8") for path in sorted((HERE / "vba").iterdir())}
    generated: dict[str, Callable[[], str]] = {
        "RbFunctions": generated_vba.wrappers,
        "RbCatalogue": generated_vba.catalogue,
        "RbHelpEnglish": partial(generated_vba.help_texts, ENGLISH, "English"),
        "RbHelpGerman": partial(generated_vba.help_texts, GERMAN, "German"),
        "RbGerman": partial(generated_vba.german, [text for text, _ in _vba_texts()]),
        "XlwingsDll": generated_vba.xlwings_declarations,
    }
    return written | {name: generate() for name, generate in generated.items()}


def _english_ribbon() -> str:
    buttons = (
        f'<button id="rbTemplate_{name}" label="{html.escape(title)}" onAction="RbOnAction"/>'
        for name, title in bundled.TEMPLATES.items()
    )
    return (HERE / "ribbon.xml").read_text("utf-8").replace("<!-- templates -->", "".join(buttons))


def ribbon() -> str:
    """Each label has both languages, since only a macro could choose one, and macros may be blocked."""

    def in_both_languages(label: re.Match[str]) -> str:
        english = html.unescape(label[1])
        german = translated(english, GERMAN)
        both = english if german == english else f"{german} / {english}"
        return f'label="{html.escape(both)}"'

    return _LABEL.sub(in_both_languages, _english_ribbon())


def _vba_texts() -> Iterator[tuple[str, str]]:
    for path in sorted((HERE / "vba").iterdir()):
        yield from (
            (text, f"addin/vba/{path.name}") for text in re.findall(r'RbText\("([^"]*)"', path.read_text("utf-8"))
        )


def texts() -> Iterator[tuple[str, str]]:
    """What the VBA and the ribbon say, each with its file."""
    yield from _vba_texts()
    yield from ((html.unescape(label), "addin/ribbon.xml") for label in _LABEL.findall(_english_ribbon()))


def build() -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "riskblatt.xlam")
        with ExcelFile.create_new(path) as addin:
            project = addin.vba_project()
            project.delete_module("Module1")
            for name, source in modules().items():
                write = addin.set_module if name == "ThisWorkbook" else project.add_module
                write(name, source.replace("\n", "\r\n"))
            source_only.drop_compiled_modules(addin)
            addin.save()
        with zipfile.ZipFile(path) as package:
            parts = {name: package.read(name) for name in package.namelist()}
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(
        b"</Relationships>", _RIBBON_LINK.encode() + b"</Relationships>"
    )
    parts["docProps/core.xml"] = re.sub(
        rb"(<(?:dc:creator|cp:lastModifiedBy)>)[^<]*", rb"\1riskblatt", parts["docProps/core.xml"]
    )
    parts[source_only.PROJECT_PART] = source_only.without_project_cache(parts[source_only.PROJECT_PART])
    parts[RIBBON_PART] = ribbon().encode()
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as package:
        for name, part in parts.items():
            # ZipInfo's fixed date keeps the file the same from build to build.
            package.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return content.getvalue()


if __name__ == "__main__":
    (HERE / "riskblatt.xlam").write_bytes(build())
