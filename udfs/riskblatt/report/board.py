"""The board's copy: the pages as values, with their charts. It is built from a list of what may go in."""

import posixpath
import re
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from riskblatt.engine.findings import Findings
from riskblatt.engine.recalc import Recalculation
from riskblatt.errors import HostError
from riskblatt.files.saving import require_new_workbook, write_new
from riskblatt.files.xlsx.addresses import Block
from riskblatt.files.xlsx.cells import MAIN_NAMESPACE
from riskblatt.files.xlsx.package import RELATIONS, Package, zipped
from riskblatt.files.xlsx.writer import Change, Role, patched
from riskblatt.messages.message import Message
from riskblatt.report.form import LATER_PAGES, PAGES, Form
from riskblatt.report.previous import opened

#: The kinds of links that are followed from a page.
_SHOWN = ("drawing", "chart", "image", "chartStyle", "chartColorStyle")
_OTHER_ELEMENTS = "legacyDrawing(?:HF)?|tableParts|hyperlinks|dataValidations|oleObjects|controls|extLst|picture"
_OTHERS = rf"<({_OTHER_ELEMENTS})\b(?:[^>]*/>|.*?</\1>)"
_CHART_COPIES = (
    r"<c:(numCache|strCache|multiLvlStrCache)>.*?</c:\1>|<c:(externalData|userShapes)\b(?:[^>]*/>|.*?</c:\2>)"
)


def _as_values(form: Form, title: str) -> bytes:
    sheet = form.workbook.sheet(title)
    cells = {(row, column) for row, each in sheet.values.items() for column in each} | sheet.formulas.keys()
    changes: dict[int, dict[int, Change]] = {}
    for row, column in cells:
        value = sheet.value(row, column)
        changes.setdefault(row, {})[column] = Change(None if value == "" else value, Role.CONSTANT)
    xml = patched(form.package.parts[sheet.part], sheet, changes).decode()
    xml = re.sub(r' tabSelected="\w+"|(<pageSetup\b[^>]*?) r:id="\w+"', r"\1", xml)
    return re.sub(_OTHERS, "", xml, flags=re.DOTALL).encode()


def _has_empty_chart(form: Form, title: str) -> bool:
    """As a page has whose columns the list lacks."""
    package, drawn = form.package, []
    for drawing in package.related(package.sheets[title], "drawing"):
        links = package.links(drawing).values()
        if not links or any(kind != "chart" for kind, _ in links):
            return False
        for _, chart in links:
            for cells in re.findall(r"<c:val>.*?<c:f>[^<]*!([^<]*)</c:f>", package.parts[chart].decode(), re.DOTALL):
                drawn += [form.workbook.sheet(title).value(*cell) for cell in Block.of(cells).cells()]
    return bool(drawn) and not any(isinstance(value, float) and value for value in drawn)


def _links_xml(links: dict[str, tuple[str, str]]) -> bytes:
    """By id: each link's full type and its part."""
    each = (
        f'<Relationship Id="{name}" Type="{kind}" Target={quoteattr("/" + part)}/>'
        for name, (kind, part) in links.items()
    )
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{"".join(each)}</Relationships>'.encode()


def _add_shown(package: Package, part: str, parts: dict[str, bytes]) -> None:
    """What the part shows, and what that shows."""
    links = package.links(part)
    kept = {name for name, (kind, target) in links.items() if kind in _SHOWN and target in package.parts}
    for target in (links[name][1] for name in sorted(kept)):
        content = package.parts[target]
        is_chart = b"chartSpace" in content[:500]
        parts[target] = re.sub(_CHART_COPIES, "", content.decode(), flags=re.DOTALL).encode() if is_chart else content
        _add_shown(package, target, parts)
    if kept:
        parts[package.links_part(part)] = re.sub(
            r'<Relationship [^>]*?\bId="([^"]*)"[^>]*>',
            lambda link: link[0] if link[1] in kept else "",
            package.parts[package.links_part(part)].decode(),
        ).encode()


def _workbook_xml(package: Package, pages: list[str]) -> bytes:
    sheets = "".join(f'<sheet name="{title}" sheetId="{n}" r:id="page{n}"/>' for n, title in enumerate(pages, 1))
    names = "".join(
        f'<definedName name="{name}" localSheetId="{pages.index(scope)}">{escape(refers)}</definedName>'
        for name, scope, refers in package.defined_names()
        if name.startswith("_xlnm.Print_") and scope in pages
    )
    if names:
        names = f"<definedNames>{names}</definedNames>"
    return (
        f'<workbook xmlns="{MAIN_NAMESPACE}" xmlns:r="{RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets>{names}</workbook>"
    ).encode()


def board_copy(package: Package) -> bytes:
    """Of a report that has its results."""
    form = Form(package)
    pages = [title for title in PAGES if title in form.workbook.names]
    if missing := [title for title in PAGES if title not in (*pages, *LATER_PAGES)]:
        problem = Message("{file} lacks the page {title}. Make the report again with this version.")
        raise HostError(problem.filled(file=package.path.name, title=missing[0]))
    if form.read("Veraltet") != [False]:
        raise HostError(
            Message("Inputs of {file} were changed after it was frozen. Make the report again.", file=package.path.name)
        )
    parts, main = {package.main: _workbook_xml(package, pages)}, {}
    for number, title in enumerate(pages, 1):
        parts[package.sheets[title]] = _as_values(form, title)
        main[f"page{number}"] = f"{RELATIONS}/worksheet", package.sheets[title]
        if _has_empty_chart(form, title):
            parts[package.sheets[title]] = re.sub(rb"<drawing [^>]*>", b"", parts[package.sheets[title]])
        else:
            _add_shown(package, package.sheets[title], parts)
    for kind in ("styles", "theme"):
        for part in package.related(package.main, kind):
            parts[part], main[kind] = package.parts[part], (f"{RELATIONS}/{kind}", part)
    parts[package.links_part(package.main)] = _links_xml(main)
    parts["_rels/.rels"] = _links_xml({"main": (f"{RELATIONS}/officeDocument", package.main)})
    types = re.sub(
        r'<Override [^>]*?PartName="/([^"]*)"[^>]*>',
        lambda each: each[0] if posixpath.normpath(each[1]) in parts else "",
        package.parts["[Content_Types].xml"].decode(),
    )
    return zipped({"[Content_Types].xml": types.encode(), **parts}, compressed=True)


def save_board_copy(source: Path, target: Path) -> Findings:
    """From a report that a user has worked on. It is calculated again, so that no saved figure is stale."""
    require_new_workbook(target)
    done = Recalculation(opened(source))
    if done.findings.exit_code:
        raise HostError(Message("Nothing was written: the report has errors.").then(done.findings.lines(target)[0]))
    write_new(target, board_copy(done.package()))
    return Findings()
