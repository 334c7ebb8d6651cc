"""The quarter's risk report on one deal list, in German."""

from typing import Any

from workbooks.builders import files
from workbooks.builders.risikobericht import calculation, inputs, pages, summary
from workbooks.builders.styles import Styles

_SHEETS = {
    "Start": "",
    "Übersicht": "Alle Risiken auf einer Seite, gegen Limit und Vorquartal",
    "Engagements": "Große Engagements (Zeillinger)",
    "Kreditrisiko": "Credit VaR und Eigenmittel (Gersbach und Wehrspohn)",
    "Zinsrisiko": "Barwert und Zinsschocks (Reichardt)",
    "Liquidität": "Ablaufbilanz und Überlebenshorizont (Pohl)",
    "Risikokosten": "Margenbrücke (Hölscher)",
    "Prüfung": "Abstimmung jeder Seite mit der Liste",
    "Einstellungen": "Eingabe: Institut, Stichtag, Kernkapital, Limite, Stress, Vorquartal",
    "Geschäfte": "Eingabe: die Geschäftsliste",
    "Kurve": "Eingabe: die risikofreie Zinskurve",
    "Ratingskala": "Eingabe: Ratingnoten und ihre PD",
    "Rechnung": "Die Tabellen von riskblatt. Hier ist nichts einzugeben.",
}
_STEPS = (
    "1. Leeren Sie das Blatt Geschäfte ganz (Strg+A, dann Start > Löschen > Alle löschen) und fügen Sie Ihre Liste mit "
    "ihrer Kopfzeile ein. Die Reihenfolge der Spalten ist frei. Eine Einheit in der Kopfzeile, etwa „in %“, zählt. Wer "
    "lieber tippt, überschreibt die Musterzeilen und behält so die Auswahllisten.",
    "2. Tragen Sie Kurve, Ratingskala und Einstellungen ein.",
    "3. Lesen Sie das Blatt Prüfung. Drucken Sie dann die Blätter Übersicht bis Prüfung.",
    "4. Geben Sie den Bericht mit riskblatt > Eingefrorene Kopie speichern weiter. Die Kopie braucht kein Add-in.",
    "Die Mappe braucht Excel 2021 oder Microsoft 365 mit riskblatt. Ohne beides füllt sie der Befehl riskblatt report. "
    "Die Ergebnisse sind Plausibilisierungen, keine aufsichtliche Meldung.",
)


def _start(out: Any, styles: Styles) -> None:
    out.set_column(0, 0, 20)
    out.set_column(1, 1, 90)
    out.write_string(0, 0, "Risikobericht", styles.get("title"))
    for row, step in enumerate(_STEPS, 2):
        out.merge_range(row, 0, row, 1, step, styles.get("note"))
        out.set_row(row, 15 * (len(step) // 115 + 1) + 6)
    for row, (name, purpose) in enumerate(list(_SHEETS.items())[1:], len(_STEPS) + 3):
        out.write_url(row, 0, f"internal:'{name}'!A1", styles.get("link"), name)
        out.write_string(row, 1, purpose, styles.get("growing", first_column=True))
    out.freeze_panes(1, 0)
    files.set_up_page(out, files.pixels(20, 90), 700, portrait=True)


def content() -> bytes:
    def fill(workbook: Any) -> None:
        sheets, styles = {name: workbook.add_worksheet(name) for name in _SHEETS}, Styles(workbook)
        _start(sheets["Start"], styles)
        inputs.write(workbook, styles)
        calculation.write(workbook, styles)
        pages.write(workbook, styles)
        summary.write(workbook, styles)

    return files.with_results(files.written("Risikobericht", fill))
