"""A working copy of an Excel file that LibreOffice can calculate: plain function names and no macros."""

import html
import posixpath
import re
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from riskblatt.errors import HostError
from riskblatt.hosts import formulas

_FORMULA = re.compile(r"(<(?:\w+:)?(?:f|definedName|calculatedColumnFormula)(?:\s[^>]*)?(?<!/)>)([^<]+)")
_DYNAMIC_ARRAY = re.compile(r'<(?:\w+:)?c\s(?=[^>]*\bcm=")[^>]*?\br="(\w+)"[^>]*>\s*<(?:\w+:)?f\s[^>]*>([^<]+)')
_WORKBOOK = "xl/workbook.xml"


class Spill(NamedTuple):
    """A dynamic array formula that is one call of ours. LibreOffice keeps its stored size, so `recalc` resizes it."""

    sheet: str
    cell: str


def working_copy(source: Path, copy: Path) -> list[Spill]:
    try:
        with zipfile.ZipFile(source) as original, zipfile.ZipFile(copy, "w") as prepared:
            return _rewrite(original, prepared)
    except OSError as error:
        raise HostError(f"Cannot read {source}: {error.strerror}.") from None
    except (zipfile.BadZipFile, zlib.error, KeyError, ElementTree.ParseError, UnicodeDecodeError):
        raise HostError(
            f"{source} is not an .xlsx or .xlsm workbook, or it is damaged or has a password. Save it as .xlsx."
        ) from None


def _rewrite(original: zipfile.ZipFile, prepared: zipfile.ZipFile) -> list[Spill]:
    workbook, targets = ElementTree.fromstring(original.read(_WORKBOOK)), _targets(original, _WORKBOOK)

    def part_of(element: ElementTree.Element) -> str:
        key = next(value for name, value in element.attrib.items() if name.endswith("}id"))
        return posixpath.normpath(posixpath.join("/xl", targets[key])).lstrip("/")

    sheets = {part_of(sheet): sheet.attrib["name"] for sheet in workbook.iterfind(".//{*}sheet")}
    links = [_targets(original, part_of(link)).values() for link in workbook.iterfind(".//{*}externalReference")]
    foreign = {
        f"[{number}]"
        for number, paths in enumerate(links, 1)
        if not any(formulas.is_our_file(unquote(p)) for p in paths)
    }

    def mended(match: re.Match[str]) -> str:
        return match[1] + escape(
            formulas.with_skipped_as_blank(formulas.without_links(html.unescape(match[2]), foreign))
        )

    spills = []
    for name in original.namelist():
        content = original.read(name)
        if name in sheets or name == _WORKBOOK or name.startswith("xl/tables/"):
            text = _FORMULA.sub(mended, content.decode())
            content = text.encode()
            spills += [
                Spill(sheets[name], cell)
                for cell, formula in _DYNAMIC_ARRAY.findall(text)
                if _is_one_call(html.unescape(formula))
            ]
        if "vbaproject" not in name.lower():
            prepared.writestr(name, content)
    return spills


def _targets(package: zipfile.ZipFile, part: str) -> dict[str, str]:
    folder, name = posixpath.split(part)
    relationships = (
        ElementTree.fromstring(package.read(f"{folder}/_rels/{name}.rels"))
        if f"{folder}/_rels/{name}.rels" in package.namelist()
        else ()
    )
    return {each.attrib["Id"]: each.attrib["Target"] for each in relationships}


def _is_one_call(formula: str) -> bool:
    return any(formula[call.whole] == formula.strip() for call in formulas.calls_in(formula))
