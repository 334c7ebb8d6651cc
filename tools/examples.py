"""Writes the made-up bank in examples/: its exports for two quarters, as a core banking system might."""

import csv
import random
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parents[1] / "examples"
QUARTERS = {"2026-09": date(2026, 9, 30), "2026-12": date(2026, 12, 31)}
_GRADES = {
    "1A": 0.05,
    "1B": 0.1,
    "2A": 0.2,
    "2B": 0.4,
    "3A": 0.8,
    "3B": 1.5,
    "4A": 3.0,
    "4B": 7.0,
    "5": 100.0,
    "AAA": 0.01,
}
_SECTORS = ("Bau", "Handel", "Industrie", "Immobilien", "Landwirtschaft", "Dienstleistung")
_CURVE = {"3M": 2.0, "1J": 2.1, "2J": 2.2, "5J": 2.45, "10J": 2.75, "20J": 2.95, "30J": 2.95}
_FRANC = (1.07, 1.08)
_TIER1 = 15_000_000.0
#: In the summary's units.
_LIMITS = {
    "Größtes_Engagement": 3500,
    "Unerwarteter_Verlust": 6000,
    "Ausgefallenes_Exposure": 2000,
    "Eigenmittelbedarf_KSA": 8000,
    "Eigenmittelbedarf": 6000,
    "Schockverlust": 3600,
    "Schockverlust_variabel": 9000,
    "Liquiditätslücke": 20000,
    "Überlebenshorizont": 90,
    "Liquiditätskosten": 2500,
    "Jahresrisikokosten": 900,
    "Währungsrisiko": 300,
}
_LISTS = ("kredite", "einlagen", "depot", "hauptbuch")
Row = list[Any]


def _loans(later: int) -> Iterator[Row]:
    """`later` is 1 in the second quarter, in which loans are repaid, one is new and two borrowers are downgraded."""
    rng = random.Random(1)
    yield [
        *(
            "Konto",
            "Kundennr",
            "Produktschlüssel",
            "Whg",
            "Saldo",
            "Limit",
            "Sollzins",
            "Zinsbindung bis",
            "Laufzeitende",
        ),
        *("Rate", "Rhythmus", "Hausrating", "Branche", "EWB", "IBAN"),
    ]
    for number in range(260):
        is_home, size = number < 180, rng.lognormvariate(12.3 if number < 180 else 13.2, 0.5)
        rate, grade = round(rng.uniform(2.2, 4.6), 2), rng.choices(list(_GRADES)[:8], [8, 18, 24, 22, 14, 8, 4, 2])[0]
        payment = round(size * (rate + (2.5 if is_home else 9)) / (1200 if is_home else 400), 2)
        for _ in range(later * (3 if is_home else 1)):
            size += size * rate / (1200 if is_home else 400) - payment
        grade = "5" if number == 200 else "4B" if later and number in (190, 215) else grade
        currency = "CHF" if number % 60 == 7 else "EUR"
        terms: Row = [rate, date(rng.randint(2028, 2036), 12, 30), date(9999, 12, 31), payment, "M" if is_home else "Q"]
        credit = [grade, "Privat" if is_home else rng.choice(_SECTORS), round(size * 0.4, -3) * (grade == "5")]
        if not (later and number in (3, 230)):
            yield [
                300000 + number,
                10000 + number,
                410 if is_home else 420,
                currency,
                -size,
                None,
                *terms,
                *credit,
                f"XX00{number:016}",
            ]
        if not is_home and number % 4 == 1:
            limit, drawn = rng.randint(2, 6) * 1e5, rng.uniform(-0.2, 0.9) + 0.05 * later
            terms = [7.5, None, date(9999, 12, 31), None, None]
            yield [400000 + number, 10000 + number, 110, "EUR", -limit * drawn, limit, *terms, *credit[:2], 0.0, None]
    if later:
        terms = [3.9, date(2036, 12, 30), date(9999, 12, 31), 80_000.0, "Q"]
        yield [300900, 10900, 420, "EUR", -2_900_000.0, None, *terms, "3A", "Immobilien", 0.0, None]


def _deposits(later: int) -> Iterator[Row]:
    rng = random.Random(2)
    yield ["Konto", "Kontoart", "Saldo", "Habenzins", "Fälligkeit"]
    for number in range(120):
        kind, size, drift = (
            rng.choice(["SICHT", "SICHT", "SPAR", "FEST"]),
            rng.lognormvariate(13.44, 0.6),
            rng.uniform(0.96, 1.07),
        )
        end = date(rng.randint(2027, 2032), rng.choice([3, 6, 9, 12]), 30)
        terms: Any = {"SICHT": [0.1, None], "SPAR": [0.8, None], "FEST": [2.2, end]}[kind]
        yield [700000 + number, kind, size * (drift if later and kind != "FEST" else 1), *terms]


def _securities(later: int) -> Iterator[Row]:
    rng = random.Random(3)
    yield ["Kennung", "Emittent", "Gattung", "Nominal TEUR", "Kurswert TEUR", "Kupon %", "Endfälligkeit"]
    for number in range(8):
        nominal, coupon, years = rng.randint(3, 5) * 500.0, rng.randint(14, 26) / 8, rng.randint(2, 7)
        kind = [f"Land {number + 1}", "Staatsanleihe"] if number < 5 else [f"Pfandbriefbank {number - 4}", "Pfandbrief"]
        price = 1 + (coupon - 2.5 - 0.25 * later) * years / 110
        yield [f"WP{number + 1:03}", *kind, nominal, nominal * price, coupon, date(2026 + years, 6, 15)]


def _ledger(later: int) -> Iterator[Row]:
    """Equity makes the two sides equal."""
    loans = sum(-row[4] * (1.07 if row[3] == "CHF" else 1) for row in list(_loans(later))[1:])
    others = 1000 * sum(row[3] for row in list(_securities(later))[1:]) - sum(
        row[2] for row in list(_deposits(later))[1:]
    )
    cash, premises = (7_000_000.0, 6_650_000.0)[later], 2_000_000.0
    yield from (["Position", "Saldo"], ["Kasse und Zentralbank", cash], ["Sachanlagen", premises])
    yield ["Eigenkapital und Rückstellungen", loans + others + cash + premises]


def _job(later: int, day: date) -> Iterator[Row]:
    yield from (["Angabe", "Wert"], ["Stichtag", day], ["Kernkapital", _TIER1], ["Institut", "Beispielbank eG"])
    yield from (["Export", f"{name}.csv"] for name in _LISTS)
    yield from (["Zuordnung", "../zuordnung.csv"], ["Kurve", "kurve.csv"], ["Ratingskala", "../ratingskala.csv"])
    yield ["Devisenkurs CHF", _FRANC[later]]
    yield from ([f"Limit {key}", limit] for key, limit in _LIMITS.items())


def _german(cell: object) -> object:
    if isinstance(cell, float):
        return f"{cell:,.2f}".translate(str.maketrans(",.", ".,"))
    return f"{cell:%d.%m.%Y}" if isinstance(cell, date) else cell


def write(path: Path, rows: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, delimiter=";", lineterminator="\n").writerows(map(_german, row) for row in rows)


def main(folder: Path = FOLDER) -> None:
    write(folder / "ratingskala.csv", [["Rating", "PD in %"], *_GRADES.items()])
    for later, (quarter, day) in enumerate(QUARTERS.items()):
        for name, rows in zip(_LISTS, (_loans, _deposits, _securities, _ledger), strict=True):
            write(folder / quarter / f"{name}.csv", rows(later))
        write(folder / quarter / "auftrag.csv", _job(later, day))
        write(
            folder / quarter / "kurve.csv",
            [["Laufzeit", "Satz in %"], *([term, rate + 0.25 * later] for term, rate in _CURVE.items())],
        )


if __name__ == "__main__":
    main()
