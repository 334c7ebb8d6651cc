"""A made-up regional bank with assets of about 400 million."""

import calendar
import random
from collections.abc import Iterator
from datetime import date
from typing import Any

INSTITUTE, TODAY, TIER1 = "Musterbank eG", date(2026, 12, 31), 52_000_000
#: Every sample deal's label starts with this, so that the report sees when the last one is gone.
MARK = "Muster-"
CURVE = {"1M": 2.0, "3M": 2.05, "6M": 2.1, "1J": 2.2, "2J": 2.3, "3J": 2.38, "5J": 2.5, "7J": 2.63, "10J": 2.8}
CURVE |= {"15J": 2.92, "20J": 2.95, "30J": 2.9}
SCALE = {"0": 0.0, "1A": 0.05, "1B": 0.1, "2A": 0.2, "2B": 0.4, "3A": 0.8, "3B": 1.5, "4A": 3.0, "4B": 7.0, "5": 100.0}
#: By the key of a figure: its limit, and last quarter's value.
LIMITS = {
    "Größtes_Engagement": (13_000, 7_900),
    "Ausfallchance": (None, 0.29),
    "Großer_Ausfall": (None, 1_790),
    "Unerwarteter_Verlust": (14_000, 9_150),
    "Ausgefallenes_Exposure": (6_000, 2_100),
    "Eigenmittelbedarf_KSA": (24_000, 17_900),
    "Eigenmittelbedarf": (20_000, 11_050),
    "Schockverlust": (7_800, 5_400),
    "Schockverlust_variabel": (20_000, 14_300),
    "Liquiditätslücke": (36_000, 33_400),
    "Überlebenshorizont": (90, 215),
    "Liquiditätskosten": (6_000, 3_900),
    "Jahresrisikokosten": (2_500, 1_450),
    "Währungsrisiko": (1_000, 420),
}
#: Plain numbers under "in %": a percentage format left in the cells would change what a user pastes into them.
HEADER = (
    *("Geschäft", "Kunde", "Verbund", "Branche", "Seite", "Produkt", "Restschuld", "Zins in %", "Beginn", "Fälligkeit"),
    *("Zinsbindung", "Zahlungen p.a.", "Tilgung in %", "Nominal", "Zinsmethode", "Spread in bp", "Ablauf p.M. in %"),
    *("Haircut in %", "Rating", "LGD in %", "Forderungsklasse", "KSA-Gewicht in %"),
    *("Limit", "EWB", "Kurswert", "Zinsweitergabe in %", "Referenzaufschlag in %", "Variabler Zins in %"),
    *("Sondertilgungsquote in %", "Währung", "Devisenkurs"),
)
_SECTORS = ("Immobilien", "Industrie", "Handel", "Bau", "Dienstleistungen", "Landwirtschaft", "Gastgewerbe", "Energie")
Deal = dict[str, Any]


def _month_end(months: int) -> date:
    year, month = divmod(12 * TODAY.year + TODAY.month - 1 + months, 12)
    return date(year, month + 1, calendar.monthrange(year, month + 1)[1])


def _spread(rating: str) -> int:
    return 15 + round(min(SCALE[rating], 10) * 45)


def _mortgages(rng: random.Random, count: int) -> Iterator[Deal]:
    for number in range(count):
        nominal = round(rng.lognormvariate(12.55, 0.4), -3)
        rating = rng.choices(list(SCALE)[1:], [10, 22, 26, 20, 11, 6, 3, 1.4, 0.6])[0]
        deal: Deal = {"Kunde": f"Privatkunde {number + 1:03}", "Branche": "Privatkunden", "Produkt": "Annuität"}
        deal |= {"Restschuld": round(nominal * rng.uniform(0.6, 0.98), 2), "Nominal": nominal, "Rating": rating}
        deal |= {
            "Zins": round(rng.uniform(1.6, 4.4), 2),
            "Tilgung": rng.choice([2, 2, 2.5, 3]),
            "Spread": _spread(rating),
        }
        deal |= {
            "Zinsbindung": _month_end(rng.randint(3, 160)),
            "Zahlungen": "monatlich",
            "LGD": rng.choice([10, 15, 20]),
        }
        yield deal | {"Forderungsklasse": "Wohnimmobilien", "KSA-Gewicht": 35, "Sondertilgungsquote": 2}


def _firms(rng: random.Random, count: int) -> Iterator[Deal]:
    for number in range(count):
        rating = "5" if number % 60 == 40 else rng.choices(list(SCALE)[2:-1], [6, 14, 24, 26, 17, 9, 4])[0]
        size = min(rng.lognormvariate(13.4, 0.95), 4.6e6)
        firm: Deal = {"Kunde": f"Firmenkunde {number + 1:03}", "Branche": rng.choice(_SECTORS), "Rating": rating}
        firm |= {"Forderungsklasse": "Unternehmen", "KSA-Gewicht": 150 if rating == "5" else 100, "LGD": 40}
        firm |= {"Verbund": f"Verbund {number // 3 + 1}" if number < 18 else None, "Spread": _spread(rating)}
        loan: Deal = {"Produkt": rng.choice(["Ratentilgung", "Annuität", "endfällig"]), "Restschuld": round(size, 2)}
        loan |= {"Zins": round(rng.uniform(3.2, 5.2), 2), "Fälligkeit": _month_end(rng.randint(6, 120))}
        loan |= {"Zahlungen": "vierteljährlich", "LGD": rng.choice([25, 30, 40])}
        if number % 3 == 0:
            loan |= {
                "Zinsbindung": _month_end(3),
                "Zinsmethode": "act/360",
                "Referenzaufschlag": round(loan["Zins"] - 2.05, 2),
            }
        loan |= {"EWB": round(0.45 * size, 2)} if rating == "5" else {}
        loan |= {"Währung": "CHF", "Devisenkurs": 1.07} if number % 30 == 7 else {}
        yield (
            firm
            | loan
            | ({"Beginn": _month_end(2), "Zinsbindung": None, "Referenzaufschlag": None} if number % 50 == 25 else {})
        )
        if number % 4 == 1:
            account = {"Produkt": "täglich fällig", "Restschuld": round(size / 4, 2), "Limit": round(size / 2, -3)}
            yield firm | account | {"Zins": 7.5, "Ablauf": 2}
        if number % 4 == 2:
            line = {"Produkt": "Kreditlinie", "Restschuld": round(size / 2, -3), "Fälligkeit": _month_end(24)}
            yield firm | line | {"Zins": 7.5, "Zinsbindung": _month_end(1), "Ablauf": 1}
        if number % 10 == 3:
            yield firm | {"Produkt": "Aval", "Restschuld": round(size / 3, -3)}


def _securities(rng: random.Random) -> Iterator[Deal]:
    safe: Deal = {
        "Branche": "Öffentliche Hand",
        "Rating": "0",
        "LGD": 45,
        "Forderungsklasse": "Staat",
        "KSA-Gewicht": 0,
    }
    yield {"Produkt": "Kasse", "Restschuld": 3e6}
    yield safe | {"Kunde": "Zentralbank", "Produkt": "Kasse", "Restschuld": 21e6, "Zins": 2}
    partner: Deal = {"Kunde": "Zentralinstitut", "Branche": "Banken", "Rating": "1A", "Forderungsklasse": "Institut"}
    yield partner | {"Produkt": "Beteiligung", "Restschuld": 4e6, "LGD": 90, "KSA-Gewicht": 100}
    for years, rate, value in ((7, 2.4, 290_000), (10, 2.9, -170_000)):
        swap = {"Produkt": "Swap", "Seite": "Passiva", "Restschuld": 20e6, "Zins": rate, "Variabler": 2.1, "LGD": 45}
        yield (
            partner
            | swap
            | {"Zinsbindung": _month_end(6), "Fälligkeit": _month_end(12 * years), "Kurswert": value, "KSA-Gewicht": 20}
        )
    for number in range(18):
        bond: Deal = {"Produkt": "endfällig", "Restschuld": rng.randint(4, 8) * 5e5, "Zahlungen": "jährlich"}
        bond |= {"Zins": round(rng.uniform(1.5, 3.4), 2), "Fälligkeit": _month_end(rng.randint(5, 84))}
        years = (bond["Fälligkeit"] - TODAY).days / 365
        bond |= {
            "Zinsmethode": "act/act",
            "Kurswert": round(bond["Restschuld"] * (1 + (bond["Zins"] - 2.7) * years / 110), 2),
        }
        bank = {"Kunde": f"Pfandbriefbank {number - 7}", "Branche": "Banken", "Rating": "1A", "LGD": 11.25}
        bank |= {"Forderungsklasse": "Institut", "KSA-Gewicht": 10, "Haircut": 7, "Spread": 35}
        yield bond | (safe | {"Kunde": f"Land {number % 4 + 1}", "Haircut": 2, "Spread": 10} if number < 8 else bank)


def _funding(rng: random.Random) -> Iterator[Deal]:
    for name, balance, rate, run_off, passed_on in (
        ("Sichteinlagen Privatkunden", 112e6, 0.2, 2.0, 25),
        ("Sichteinlagen Firmenkunden", 46e6, 0.4, 3.5, 50),
        ("Spareinlagen", 56e6, 0.9, 1.8, 40),
    ):
        deposit: Deal = {"Kunde": name, "Produkt": "täglich fällig", "Restschuld": balance, "Zins": rate}
        yield deposit | {"Ablauf": run_off, "Zinsweitergabe": passed_on}
    yield {
        "Kunde": "Sparbriefe",
        "Produkt": "thesaurierend",
        "Restschuld": 6e6,
        "Zins": 2.4,
        "Fälligkeit": _month_end(48),
    }
    for number in range(40):
        name, months = ("Termingelder", rng.randint(1, 30)) if number < 20 else ("Refinanzierung", rng.randint(30, 100))
        deal: Deal = {"Kunde": name, "Produkt": "endfällig", "Restschuld": rng.randint(20, 40) * 1e5, "Spread": 40}
        yield deal | {
            "Zins": round(rng.uniform(1.8, 3.1), 2),
            "Fälligkeit": _month_end(months),
            "Zahlungen": "jährlich",
        }


def deals(times: int = 1) -> list[list[Any]]:
    """`times` gives that many banks in one list."""
    rng = random.Random(1)
    assets = [*_mortgages(rng, 600 * times), *_firms(rng, 150 * times)]
    assets += [deal for _ in range(times) for deal in _securities(rng)]
    funding = [deal | {"Seite": "Passiva"} for _ in range(times) for deal in _funding(rng)]
    return [
        [
            ({"Geschäft": f"{MARK}{number:04}", "Seite": "Aktiva", "Währung": "EUR"} | deal).get(name.split()[0])
            for name in HEADER
        ]
        for number, deal in enumerate([*assets, *funding], 1)
    ]
