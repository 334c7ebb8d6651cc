"""A new workbook of plain sheets."""

from pathlib import Path

from riskblatt.files.xlsx.cells import MAIN_NAMESPACE, Styles, sheet_xml
from riskblatt.files.xlsx.package import RELATIONS, SPREADSHEET, Package, zipped

#: In the order of `cellXfs` below.
STYLES = Styles(date=1, percentage=2, header=3)
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_FONT = '<sz val="11"/><name val="Calibri"/>'
_STYLE_SHEET = (
    f'<styleSheet xmlns="{MAIN_NAMESPACE}"><fonts><font>{_FONT}</font><font><b/>{_FONT}</font></fonts>'
    '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
    "<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf/>"
    '<xf numFmtId="14" applyNumberFormat="1"/><xf numFmtId="10" applyNumberFormat="1"/><xf fontId="1" applyFont="1"/>'
    '</cellXfs><cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


def _link(kind: str, target: str) -> str:
    link = f'<Relationship Id="{kind}" Type="{RELATIONS}/{kind}" Target="{target}"/>'
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{link}</Relationships>'


def new_workbook(name: str, data: str) -> bytes:
    """With one sheet. `data` comes from `data_xml`."""
    overrides = "".join(
        f'<Override PartName="/xl/{part}.xml" ContentType="{SPREADSHEET}.{kind}+xml"/>'
        for part, kind in (("workbook", "sheet.main"), ("styles", "styles"))
    )
    links = '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">{links}{overrides}</Types>',
        "_rels/.rels": _link("officeDocument", "xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": _link("styles", "styles.xml"),
        "xl/workbook.xml": f'<workbook xmlns="{MAIN_NAMESPACE}"><sheets></sheets></workbook>',
        "xl/styles.xml": _STYLE_SHEET,
    }
    package = Package(Path(name), zipped({part: xml.encode() for part, xml in parts.items()}))
    package.add_sheet(name, sheet_xml(data))
    return package.content(compressed=True)
