"""The page Veränderung. `riskblatt report` calculates its steps, and puts them on the sheets Vergleich and Ursachen."""

from typing import Any

from xlsxwriter.utility import xl_col_to_name

from riskblatt.book.figures import FIGURES, NEVER_SHORT
from riskblatt.report.bridge.names import MOST_DAYS
from riskblatt.report.bridge.sheets import CAUSES_HEADER, HEADER, MOST_LINES
from riskblatt.report.bridge.steps import STEPS
from workbooks.builders.risikobericht.calculation import first_problem
from workbooks.builders.risikobericht.layout import Page, change_style, guarded, shown
from workbooks.builders.styles import Styles

_WIDTHS = (42, *[10.2] * (len(STEPS) + 2))
#: A word that is too long for its column.
_BROKEN = {"Einstellungen": "Einstel-\nlungen"}
_NOISE = (
    '"Der unerwartete Verlust ist simuliert. Von seiner Veränderung können bis etwa "'
    '&ROUNDUP(2*SQRT(2)*VLOOKUP("Unerwarteter_Verlust",Kennzahlen,3,FALSE)/1000,0)&" T"&Währung'
    '&" (zwei Standardfehler) Zufall sein; die Schritte tragen das nach ihrer Größe."'
)
_NONE = "Ohne Vorbericht gibt es keine Brücke. Sie entsteht, wenn der Bericht mit dem des Vorquartals erstellt wird."
_OUTDATED = (
    "veraltet: Die Kennzahlen haben sich geändert, seit die Brücke gerechnet wurde. Erstellen Sie den Bericht neu."
)


def _stored(key: str, title: str) -> str:
    return f'VLOOKUP("{key}",Vergleich!$A:${xl_col_to_name(len(HEADER) - 1)},{HEADER.index(title) + 1},FALSE)'


def _if_bridged(label: str) -> str:
    return f'IF(Vergleich!$A$2="","","{label}")'


def _has_moved(key: str) -> str:
    now = f'IF({key}="{NEVER_SHORT}",{MOST_DAYS},MIN({key},{MOST_DAYS}))' if key == "Überlebenshorizont" else key
    end = _stored(key, "Jetzt")
    return f"IF(ISNUMBER({end}),IFERROR(ABS({end}-{now})>0.000001*ABS({now})+0.000000001,TRUE),FALSE)"


def _finding(page: Page) -> str:
    """It names the figure that has changed most against its larger level."""
    last, rows = xl_col_to_name(page.last), range(6, 6 + len(FIGURES))
    changes = [f"IFERROR(ABS({last}{row}-B{row})/MAX(ABS(B{row}),ABS({last}{row})),0)" for row in rows]
    sizes = page.chart_data(1, 6, changes).partition("!")[2]
    why = page.chart_data(2, 6, [f'{_stored(each.key, HEADER[-1])}&""' for each in FIGURES]).partition("!")[2]
    most = f"MATCH(MAX({sizes}),{sizes},0)"
    label, before, now = (f"INDEX({letter}6:{letter}{rows[-1]},{most})" for letter in ("A", "B", last))
    direction = f'IF({now}>{before},"gestiegen","gesunken")'
    finding = f'"Am stärksten "&{direction}&": "&{label}&". Größter Schritt: "&INDEX({why},{most})&"."'
    finding = f'IF(MAX({sizes})<0.000000001,"Keine Kennzahl hat sich bewegt.",{finding})'
    return f'IF(Vergleich!$A$2="","{_NONE}",{finding})'


def _steps(page: Page) -> None:
    top = page.header(("Kennzahl", *(_BROKEN.get(title, title) for title in HEADER[1:-1])))
    for figure in FIGURES:
        cells = [shown(_stored(figure.key, title), "") for title in HEADER[1:-1]]
        change = change_style(figure)
        cells[1:-1] = [change.formula(_stored(figure.key, step)) for step in STEPS]
        page.line(
            [f"={_if_bridged(figure.label)}", *(f'=IF($A$3="",{each},"")' for each in cells)],
            ["general", figure.style, *[change.style] * len(STEPS), figure.style],
        )
    page.rule(top, len(_WIDTHS))


def _cause(title: str, place: str) -> str:
    letter = xl_col_to_name(CAUSES_HEADER.index(title))
    return f'INDEX(Ursachen!${letter}:${letter},{place})&""'


def _causes(page: Page) -> None:
    """A line for each step with what happened, and below it a line for each figure with the names."""
    page.heading("Was in jedem Schritt geschah, und wer dahinter steht")
    first, look = page.row + 1, page.styles.get("cause", first_column=True)
    lines = range(1, MOST_LINES + 1)
    places = page.chart_data(3, first, [f'IF($A$3="",MATCH({line},Ursachen!$A:$A,0),"")' for line in lines])
    letter = places.partition("!$")[2].partition("$")[0]
    for _ in lines:
        place = f"${letter}${page.row + 1}"
        label = f'IF({_cause("Kennzahl", place)}="",{_cause("Schritt", place)},"    "&{_cause("Kennzahl", place)})'
        page.out.write_formula(page.row, 0, guarded(f'IF({place}="","",{label})'), look)
        page.out.merge_range(page.row, 1, page.row, page.last, "", look)
        page.out.write_formula(page.row, 1, guarded(f'IF({place}="","",{_cause("Dahinter", place)})'), look)
        page.out.set_row(page.row, 13)
        page.row += 1
    is_step = f'=AND($A{first}<>"",LEFT($A{first},1)<>" ")'
    heading = page.workbook.add_format({"bold": True, "top": 1, "top_color": "#9CA3AF"})
    area = f"A{first}:{xl_col_to_name(page.last)}{page.row}"
    page.out.conditional_format(area, {"type": "formula", "criteria": is_step, "format": heading})


def write(workbook: Any, styles: Styles) -> None:
    page = Page(workbook, styles, "Veränderung", _WIDTHS)
    moved = page.chart_data(0, 6, [f"1*{_has_moved(each.key)}" for each in FIGURES]).partition("!")[2]
    failed = first_problem(["Kennzahlen"])
    problem = f'IF({failed}<>"",{failed},IF(SUM({moved})>0,"{_OUTDATED}",""))'
    page.head("Veränderung zum Vorbericht", _finding(page), problem)
    _steps(page)
    page.text(
        "Die Schritte folgen von links nach rechts aufeinander; eine andere Reihenfolge verteilte die Summe anders. "
        "Methode: die alten Eingaben mit dieser Version. Zeitablauf: vereinbarte Zahlungen und Zinsanpassungen. Kurse: "
        "Devisen und Wertpapiere. Kurve: die Zinskurve. Was Geschäfte zahlen oder kosten, gleicht die Kasse aus. Ohne "
        f"Engpass zählt der Überlebenshorizont {MOST_DAYS} Tage. Pp. sind Prozentpunkte."
    )
    page.text(
        "Ein Plus heißt mehr Risiko, nur beim Überlebenshorizont weniger. "
        "Ein Ausfall senkt den unerwarteten Verlust und die Eigenmittelanforderung nach IRB, weil "
        "der Verlust nicht mehr ungewiss ist. Das ist keine Verbesserung: Er steht dann im ausgefallenen Exposure."
    )
    page.text(guarded(_NOISE), lines=1)
    page.comment()
    page.out.set_h_pagebreaks([page.row])
    page.out.fit_to_pages(1, 0)
    _causes(page)
    page.end()
