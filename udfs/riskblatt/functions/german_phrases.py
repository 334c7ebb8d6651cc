"""The phrases of the messages about a deal list, its curve, scale and settings. Gaps, {}, keep their order."""

_PLACES = {
    "In this formula, {} failed:": "In dieser Formel scheiterte {}:",
    "header of column": "Überschrift der Spalte",
    "row": "Zeile",
    "column": "Spalte",
    "deals": "Geschäfte",
    "curve": "Kurve",
    "scale": "Ratingskala",
    "valuation_date": "Stichtag",
    "tier1": "Kernkapital",
    "stresses": "Stresse",
    "horizon": "Horizont",
    "confidence": "Konfidenzniveau",
    "sector_correlation": "Korrelation der Branchen",
    "drawn": "Anteil offener Linien",
    "parallel_shock": "Parallelschock",
    "short_shock": "Schock am kurzen Ende",
    "long_shock": "Schock am langen Ende",
}

_CURES = {
    "Add it there.": "Ergänzen Sie sie dort.",
    "Add it.": "Ergänzen Sie sie.",
    "Correct it.": "Korrigieren Sie das.",
    "Correct it, or leave the row out.": "Korrigieren Sie es, oder lassen Sie die Zeile weg.",
    "Correct the cell.": "Korrigieren Sie die Zelle.",
    "Correct one of the two dates.": "Korrigieren Sie eines der beiden Daten.",
    "Check their unit.": "Prüfen Sie die Einheit.",
    "Enter a value.": "Tragen Sie einen Wert ein.",
    "Leave the cell empty.": "Lassen Sie die Zelle leer.",
    "Leave the cell empty, or change the product.": "Lassen Sie die Zelle leer, oder ändern Sie das Produkt.",
    "Mend that cell first.": "Beheben Sie zuerst diesen Fehler.",
}

_VALUES = {
    "a number or one of": "eine Zahl oder eines von",
    "one of": "eines von",
    "a number": "eine Zahl",
    "a label": "eine Bezeichnung",
    "an error value": "einen Fehlerwert",
    "a date from 1950 to 2199, such as 31.12.2026 or 2026-12-31": "ein Datum von 1950 bis 2199 wie 31.12.2026",
    "a date or a term such as 1T, 2W, 3M or 5J": "ein Datum oder eine Laufzeit wie 1T, 2W, 3M oder 5J",
    "a term up to 100 years, such as 3M, 10Y or 10": "eine Laufzeit bis 100 Jahre wie 3M, 10J oder 10",
    "an amount from 0 to 1e18": "ein Betrag ohne Vorzeichen bis 1e18",
    "a number above 0 and up to 1e18": "eine Zahl über 0 und bis 1e18",
    "a share from 0 to 100 %": "ein Anteil von 0 bis 100 %",
    "a share from 0 to below 100 %": "ein Anteil von 0 bis unter 100 %",
    "above 0 and below 100 %": "ein Wert über 0 und unter 100 %",
    "a rate from -10 % to below 100 %": "ein Satz von -10 % bis unter 100 %",
    "a change between -100 % and 100 %": "eine Änderung zwischen -100 % und 100 %",
    "a correlation from -1 to 1": "eine Korrelation von -1 bis 1",
    "a risk weight from 0 to 1,250 %": "ein Risikogewicht von 0 bis 1.250 %",
    "business days": "Arbeitstage",
    "days": "Tage",
    "months": "Monate",
}

_CELLS = {
    "it is empty.": "die Angabe fehlt.",
    "the cell is empty, but its row is in use.": "die Zelle ist leer, ihre Zeile aber nicht.",
    "the cell is empty, but this row needs it.": "die Zelle ist leer, diese Zeile braucht sie aber.",
    "the cell is empty, but this product needs it.": "die Zelle ist leer, dieses Produkt braucht sie aber.",
    "the cell holds the date {}. Enter {}, or change the cell's format.": (
        "die Zelle enthält das Datum {}. Erwartet wird {}. Prüfen Sie auch das Zellformat."
    ),
    "the cell holds TRUE. Enter": "die Zelle enthält WAHR. Erwartet wird",
    "the cell holds FALSE. Enter": "die Zelle enthält FALSCH. Erwartet wird",
    "the cell holds": "die Zelle enthält",
    "with its header's unit it is {} %, which is not": "mit der Einheit der Überschrift sind es {} %. Erwartet wird",
    "is not": "passt nicht. Erwartet wird",
    "would be {} %. If you mean {} %, enter {} % or": "wären {} %. Für {} % schreiben Sie {} % oder",
    "can mean {} % or, as a fraction,": "kann {} % bedeuten oder, als Dezimalbruch,",
    'Add "in %" to the header, and write percentages below it.': (
        "Ergänzen Sie „in %“ in der Überschrift, und schreiben Sie Prozentwerte."
    ),
    "this date stands for none. Enter the real one.": "dieses Datum ist ein Platzhalter. Tragen Sie das echte ein.",
    "the text {} is ambiguous: its mark may separate thousands or decimals.": (
        "im Text {} kann das Zeichen Tausender oder Dezimalstellen trennen."
    ),
    "Store it as a number, or write it with another count of decimals.": (
        "Speichern Sie ihn als Zahl oder mit einer anderen Zahl von Nachkommastellen."
    ),
    "is in another currency than the cells before it. Convert it.": (
        "hat eine andere Währung als die Zellen davor. Rechnen Sie den Betrag um."
    ),
    "the cell is merged with the one above, and one amount cannot count for both rows. Unmerge it and fill each row.": (
        "die Zelle ist mit der darüber verbunden, ein Betrag zählt aber nur einmal. Trennen und füllen Sie beide."
    ),
    "the header says {}, but in a computed array a percentage and a plain number look alike.": (
        "die Überschrift nennt {}, in einer berechneten Matrix fehlt aber das Zellformat."
    ),
    "Pass the cells themselves, or take the unit out of the header and use fractions.": (
        "Übergeben Sie die Zellen selbst, oder streichen Sie die Einheit und nehmen Sie Dezimalbrüche."
    ),
    "the range holds no data:": "der Bereich enthält keine Daten:",
    "the range holds no data. Select the cells with your values.": "der Bereich ist leer. Tragen Sie Werte ein.",
    "it is labelled {} and is the sum of other rows": "die Zeile heißt {} und ist die Summe anderer Zeilen",
    "it is labelled": "die Zeile heißt",
    "it is the sum of the rows next to it": "die Zeile ist die Summe ihrer Nachbarn",
    "so it looks like a total. Delete the row.": "also wohl eine Summenzeile. Löschen Sie sie.",
}

_LISTS = {
    "it needs a header and from 1 to {} rows below it.": "die Liste braucht eine Kopfzeile und 1 bis {} Zeilen.",
    "its rows differ in length. Pass a rectangular range.": "die Zeilen sind verschieden lang. Gleichen Sie sie an.",
    "no header row was found. Select the list with its headers, such as {}. For a table, write Name[#All].": (
        "die Kopfzeile fehlt. Die Liste braucht Überschriften wie {}. Für eine Tabelle schreiben Sie Name[#Alle]."
    ),
    "it looks like data, but stands above the header. Move it.": "die Zeile gehört unter die Kopfzeile.",
    "the list has no rows below its header.": "die Liste hat unter der Kopfzeile keine Zeilen.",
    "it needs the column {}, which the list lacks.": "dafür fehlt der Liste die Spalte {}.",
    "the list lacks the column": "der Liste fehlt die Spalte",
    "the header {} is unclear.": "die Überschrift {} ist mehrdeutig.",
    "In German it is a payment, and in English an interest rate. Write Leistung or Zins.": (
        "Sie kann eine Zahlung oder einen Zinssatz meinen. Schreiben Sie Leistung oder Zins."
    ),
    "the header {} is not known, but resembles": "die Überschrift {} ist unbekannt, ähnelt aber",
    "Rename it to that, or, if it means something else, to something unlike it.": (
        "Nennen Sie die Spalte so, oder deutlich anders, wenn sie etwas anderes meint."
    ),
    "the header {} is not known. Use": "die Überschrift {} ist unbekannt. Gültig sind",
    "both mean {}. Rename one.": "bedeuten beide {}. Benennen Sie eine Spalte um.",
    "the unit in {} does not fit.": "die Einheit in {} passt nicht zu dieser Spalte.",
    "states a unit and {} none. Add its unit.": "nennt eine Einheit und {} keine. Ergänzen Sie sie.",
    "its headers name more than one currency. Convert the amounts to one.": (
        "die Überschriften nennen mehrere Währungen. Rechnen Sie in eine um."
    ),
    "most deals are in {}. Convert this one, or give each currency its own list.": (
        "die meisten Geschäfte lauten auf {}. Rechnen Sie dieses um, oder führen Sie je Währung eine Liste."
    ),
    "stands in a column that is not known, and would be ignored. Head that column {}, or add such a column.": (
        "steht in einer unbekannten Spalte und bliebe unbeachtet. Nennen Sie sie {}, oder ergänzen Sie diese Spalte."
    ),
    "a blank means Aktiva, but here the side seems to stand only at the top of each block. Fill in every row.": (
        "leer heißt Aktiva, hier steht die Seite aber wohl nur am Anfang jedes Blocks. Füllen Sie jede Zeile."
    ),
    "and": "und",
}

_DEALS = {
    "it lies before the valuation date.": "das Datum liegt vor dem Stichtag.",
    "it lies before the valuation date or the start. Enter the next reset, or leave the cell empty.": (
        "das Datum liegt vor dem Stichtag oder dem Beginn. Tragen Sie die nächste Zinsanpassung ein, oder nichts."
    ),
    "it must lie after the start.": "das Datum muss nach dem Beginn liegen.",
    "the cell is empty or stands for no maturity, but this product needs one. Enter its last payment date.": (
        "dieses Produkt braucht eine Fälligkeit. Tragen Sie das Datum der letzten Zahlung ein."
    ),
    "the payment does not repay the loan within 100 years. Enter its maturity.": (
        "die Leistung tilgt den Kredit nicht in 100 Jahren. Tragen Sie die Fälligkeit ein."
    ),
    "only an annuity has one.": "das gibt es nur bei einer Annuität.",
    "only an annuity or an instalment loan has one.": "das gibt es nur bei einer Annuität oder einem Ratenkredit.",
    "only demand positions and credit lines have one.": "das gibt es nur bei täglich Fälligem und bei Kreditlinien.",
    "a non-interest item has no rate.": "ein zinsunabhängiger Posten hat keinen Zins.",
    "it is below the interest, so the debt would grow. Check it and its unit.": (
        "die Leistung liegt unter den Zinsen, die Schuld würde wachsen. Prüfen Sie Betrag und Einheit."
    ),
    "the payment is below the interest, so the debt would grow. Check the nominal.": (
        "die Leistung liegt unter den Zinsen, die Schuld würde wachsen. Prüfen Sie das Nominal."
    ),
    "only an asset that the bank holds today can be part of the reserve.": "zur Reserve zählen nur heutige Aktiva.",
    "new business flows both ways, so Einzahlung and Auszahlung are unclear. Enter Aktiva or Passiva.": (
        "bei Neugeschäft sind Einzahlung und Auszahlung mehrdeutig. Schreiben Sie Aktiva oder Passiva."
    ),
    "no deal is on the balance sheet at the valuation date.": "am Stichtag steht kein Geschäft in der Bilanz.",
    "the list has no assets.": "die Liste hat keine Aktiva.",
    "has another rating or PD in an earlier row. One borrower has one.": (
        "hat in einer früheren Zeile ein anderes Rating oder eine andere PD. Gleichen Sie beide an."
    ),
    "has another sector in an earlier row. One borrower has one.": (
        "hat in einer früheren Zeile eine andere Branche. Gleichen Sie beide an."
    ),
    "the grade {} has two PDs. Keep one.": "die Note {} hat zwei PDs. Behalten Sie eine.",
    "the list has ratings without PDs. Pass the master scale: each grade beside its PD.": (
        "die Liste hat Ratings ohne PD. Geben Sie die Ratingskala an, jede Note neben ihrer PD."
    ),
    "is not in the master scale.": "ist keine Note der Ratingskala.",
    "below 0.001 % the maturity factor of Art. 153 nears its pole and the weight means nothing.": (
        "unter 0,001 % ergibt der Laufzeitfaktor des Art. 153 kein sinnvolles Gewicht."
    ),
    "Enter 0, or a PD of at least 0.001 %.": "Tragen Sie 0 oder mindestens 0,001 % ein.",
}

_CURVES = {
    "the header {} announces neither par nor zero rates. Pass one of those.": (
        "die Überschrift {} nennt weder Kupon- noch Zerosätze. Geben Sie solche an."
    ),
    "the term {} does not end after the valuation date.": "die Laufzeit {} endet nicht nach dem Stichtag.",
    "the term {} is given twice.": "die Laufzeit {} steht doppelt.",
    "a cash flow lies after the curve's last term, which ends on {}. Extend the curve.": (
        "eine Zahlung liegt nach dem Ende der Kurve am {}. Verlängern Sie die Kurve."
    ),
    "the par rates imply a discount factor of 0 or less. Check the curve for a typo or a wrong unit.": (
        "die Sätze ergeben einen Abzinsungsfaktor von 0 oder weniger. Prüfen Sie Werte und Einheit der Kurve."
    ),
}

_FINDINGS = {
    "labels occur more than once. Check for doubled rows.": "Bezeichnungen wiederholen sich. Stehen Zeilen doppelt?",
    "rates are above 25 %.": "Zinssätze liegen über 25 %.",
    "PDs lie between 30 % and 100 %.": "PDs liegen zwischen 30 % und 100 %.",
    "balances are 0.": "Die Restschuld ist 0.",
    "fixed rates end after the maturity, which counts instead.": (
        "Die Zinsbindung endet nach der Fälligkeit. Die Fälligkeit zählt."
    ),
    "deals have a Leistung and a Tilgung. The Leistung counts.": "Neben der Leistung zählt die Tilgung nicht.",
    "deals have a rating and a PD. The PD counts.": "Rating und PD sind gefüllt. Die PD zählt.",
    "assets, which is all, have a haircut and so count as reserve.": "Alle Aktiva zählen mit Haircut als Reserve.",
    "running": "läuft bereits",
    "the maturity": "die Fälligkeit",
    "the Restschuld": "die Restschuld",
    "not in the reserve": "nicht in der Reserve",
    "each deal alone": "jedes Geschäft für sich",
    "none": "keiner",
    "one sector": "eine einzige Branche",
    "no output floor": "kein Output-Floor",
}

PHRASES = _PLACES | _CURES | _VALUES | _CELLS | _LISTS | _DEALS | _CURVES | _FINDINGS
