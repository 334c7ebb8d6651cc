"""The page Veränderung. `riskblatt report` calculates its steps, and puts them on the sheet Vergleich."""

from typing import Any

from xlsxwriter.utility import xl_col_to_name

from riskblatt.book.figures import FIGURES, NEVER_SHORT
from riskblatt.report.bridge import HEADER, MOST_DAYS
from riskblatt.report.steps import STEPS
from workbooks.builders.risikobericht.calculation import first_problem
from workbooks.builders.risikobericht.layout import Page, guarded, shown
from workbooks.builders.styles import Styles

_WIDTHS = (40, *[12.3] * (len(STEPS) + 2))
_NOISE = (
    '"Der unerwartete Verlust ist simuliert, und sein letzter Schritt trägt das Rauschen beider Berichte: Bis etwa "'
    '&ROUNDUP(2*SQRT(2)*VLOOKUP("Unerwarteter_Verlust",Kennzahlen,3,FALSE)/1000,0)&" T"&Währung'
    '&" (zwei Standardfehler) können Zufall sein."'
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


def write(workbook: Any, styles: Styles) -> None:
    page = Page(workbook, styles, "Veränderung", _WIDTHS)
    moved = page.chart_data(0, 6, [f"1*{_has_moved(each.key)}" for each in FIGURES]).partition("!")[2]
    # Each figure's change against its larger level.
    sizes = page.chart_data(
        1, 6, [f"IFERROR(ABS(K{row}-B{row})/MAX(ABS(B{row}),ABS(K{row})),0)" for row in range(6, 6 + len(FIGURES))]
    ).partition("!")[2]
    most = f"MATCH(MAX({sizes}),{sizes},0)"
    why = page.chart_data(2, 6, [f'{_stored(each.key, HEADER[-1])}&""' for each in FIGURES]).partition("!")[2]
    finding = (
        f'"Am stärksten bewegt: "&INDEX(A6:A{5 + len(FIGURES)},{most})&". Größter Schritt: "&INDEX({why},{most})&"."'
    )
    what_if = 'IF(Stichtag=Vorstichtag,"Was-wäre-wenn zum selben Stichtag. ","")'
    finding = f'IF(MAX({sizes})<0.000000001,"Keine Kennzahl hat sich bewegt.",{what_if}&{finding})'
    failed = first_problem(["Kennzahlen"])
    page.head(
        "Veränderung zum Vorbericht",
        f'IF(Vergleich!$A$2="","{_NONE}",{finding})',
        f'IF({failed}<>"",{failed},IF(SUM({moved})>0,"{_OUTDATED}",""))',
    )
    top = page.header(("Kennzahl", *HEADER[1:-1]))
    for figure in FIGURES:
        change = "+#,##0;-#,##0;–" if figure.style == "whole" else "+0.0%;-0.0%;–"
        cells = (f'=IF($A$3="",{shown(_stored(figure.key, title), "")},"")' for title in HEADER[1:-1])
        page.line(
            [f"={_if_bridged(figure.label)}", *cells], ["general", figure.style, *[change] * len(STEPS), figure.style]
        )
    page.rule(top, len(_WIDTHS))
    page.heading("Der größte Schritt, und was überschlägig dahinter steht")
    first = page.row + 1
    for number, figure in enumerate(FIGURES, 1):
        look = styles.get("cell", first_column=True)
        page.out.write_formula(page.row, 0, f"={_if_bridged(figure.label)}", look)
        page.out.merge_range(page.row, 1, page.row, page.last, "", look)
        page.out.write_formula(page.row, 1, guarded(f'IF($A$3="",INDEX({why},{number}),"")'), look)
        page.out.set_row(page.row, 14)
        page.row += 1
    page.rule(first, len(_WIDTHS))
    page.text(
        "Die Schritte folgen von links nach rechts aufeinander; eine andere Reihenfolge verteilte die Summe anders. "
        "Methode: die alten Eingaben mit dieser Version. Zeitablauf: Zahlungen nach Plan. Was Zu- und Abgänge zahlen, "
        f"gleicht die Kasse aus. Ohne Engpass zählt der Überlebenshorizont {MOST_DAYS} Tage."
    )
    page.text(guarded(_NOISE), lines=1)
    page.comment()
    page.end()
