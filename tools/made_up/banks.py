"""A random bank in two quarters, as the files that it would hand in."""

import calendar
import random
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

Row = dict[str, Any]
#: By the file's name without its ending.
Files = dict[str, list[Row]]
DATES = date(2026, 9, 30), date(2026, 12, 31)
EXPORTS = ("kredite", "einlagen", "depot", "hauptbuch", "kunden", "sicherheiten")
_SCALE = {"1": 0.05, "2": 0.15, "3": 0.4, "4": 1.0, "5": 2.5, "6": 7.0, "D": 100.0, "AA": 0.02}
_TERMS = {"3M": 0.0, "1J": 0.1, "2J": 0.2, "5J": 0.45, "10J": 0.7, "20J": 0.85, "40J": 0.8}
_HOME, _FIRM, _BULLET, _OVERDRAFT = 410, 420, 430, 110
_MAPPING = """
    Kredite;Konto;;Geschäft; | Kredite;Kunde;;Kunde; | Kredite;Whg;;Währung; | Kredite;Saldo;;Restschuld;Soll negativ
    Kredite;Art;410;Produkt;Annuität | Kredite;Art;420;Produkt;Ratentilgung | Kredite;Art;430;Produkt;endfällig
    Kredite;Art;110;Produkt;täglich fällig | Kredite;Art;110;Ablauf p.M.;2 % | Kredite;Art;110;Zinsweitergabe;100 %
    Kredite;Rahmen;;Limit; | Kredite;Zins;;Zins;% | Kredite;Marge;;Referenzaufschlag;% | Kredite;Bindung;;Zinsbindung;
    Kredite;Ende;;Fälligkeit; | Kredite;Rate;;Leistung; | Kredite;Turnus;M;Zahlungen p.a.;12
    Kredite;Turnus;Q;Zahlungen p.a.;4 | Kredite;Art;410;Forderungsklasse;Wohnimmobilien
    Kredite;Art;410;KSA-Gewicht;35 % | Kredite;;;Forderungsklasse;Unternehmen | Kredite;;;KSA-Gewicht;100 %
    Kredite;;;LGD;45 %
    Einlagen;Konto;;Geschäft; | Einlagen;Saldo;;Restschuld; | Einlagen;Zins;;Zins;% | Einlagen;Ende;;Fälligkeit;
    Einlagen;Art;SICHT;Produkt;täglich fällig | Einlagen;Art;FEST;Produkt;endfällig
    Einlagen;Art;SICHT;Ablauf p.M.;2 % | Einlagen;Art;SICHT;Zinsweitergabe;35 % | Einlagen;;;Seite;Passiva
    Depot;ISIN;;Geschäft; | Depot;Emittent;;Kunde; | Depot;Nominal;;Restschuld; | Depot;Kurswert;;Kurswert;
    Depot;Kupon;;Zins;% | Depot;Ende;;Fälligkeit; | Depot;Gattung;Staat;Forderungsklasse;Staat
    Depot;Gattung;Staat;KSA-Gewicht;0 % | Depot;;;Forderungsklasse;Institut | Depot;;;KSA-Gewicht;20 %
    Depot;;;Haircut;5 % | Depot;;;Produkt;endfällig | Depot;;;Seite;Aktiva | Depot;;;Rating;AA | Depot;;;LGD;45 %
    Hauptbuch;Position;;Geschäft; | Hauptbuch;Saldo;;Restschuld;Soll negativ | Hauptbuch;Position;Kasse;Produkt;Kasse
    Hauptbuch;Position;Sachanlagen|Eigenkapital;auslassen;nicht zinstragend
    Kunden;Kunde;;gehört zu;Kunde | Kunden;Rating;;Rating; | Kunden;Verbund;;Verbund;
    Sicherheiten;Konto;;gehört zu;Geschäft | Sicherheiten;Wert;;Sicherheitenabzug;
"""


class Shape(NamedTuple):
    loans: int
    #: Of the number of loans. The others are loans to firms.
    homes: float
    floating: float
    foreign: float
    #: Over the volume of the loans.
    securities: float
    #: Of the deposits.
    on_demand: float
    #: The curve's short end, in percent.
    level: float
    exports_its_equity: bool


SHAPES = {
    "regional": Shape(400, 0.7, 0.2, 0.02, 0.25, 0.7, 2.0, exports_its_equity=True),
    "mortgages": Shape(500, 0.97, 0.0, 0.0, 0.1, 0.35, 3.2, exports_its_equity=False),
    "firms": Shape(250, 0.15, 0.7, 0.08, 0.4, 0.5, 1.2, exports_its_equity=True),
}


def random_shape(rng: random.Random) -> Shape:
    return Shape(
        loans=rng.randint(150, 600),
        homes=rng.uniform(0.1, 0.95),
        floating=rng.uniform(0, 0.8),
        foreign=rng.uniform(0, 0.1),
        securities=rng.uniform(0.05, 0.5),
        on_demand=rng.uniform(0.3, 0.85),
        level=rng.uniform(0.3, 4),
        exports_its_equity=rng.random() < 0.6,
    )


def _month_end(day: date, months: int) -> date:
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, calendar.monthrange(year, month + 1)[1])


def _total(rows: list[Row], column: str) -> float:
    return float(sum(row[column] for row in rows))


class RandomBank:
    """`quarters` has the files of each. Between them, each export gains up to `new_business` of its volume."""

    def __init__(self, shape: Shape, seed: int, new_business: float = 0.05) -> None:
        self._shape, self._rng = shape, random.Random(seed)
        self._today, self._level, self._franc = DATES[0], shape.level, 1.07
        self._customers: list[Row] = []
        self._collateral: list[Row] = []
        self._numbers = iter(range(100_000, 10**6))
        self._loans = [self._loan() for _ in range(shape.loans)]
        for customer in self._rng.sample(self._customers, 3):
            customer["Rating"] = "D"
        size = self._loan_volume()
        self._bonds = list(self._new_bonds(shape.securities * size))
        self._tier1, self._premises = round(0.1 * size, -3), round(0.015 * size, -3)
        self._deposits = list(self._new_deposits((0.97 + shape.securities) * size))
        first = self._files()
        self._pass_a_quarter(new_business)
        self.quarters = first, self._files()

    def _loan_volume(self) -> float:
        return float(-sum(row["Saldo"] * (self._franc if row["Whg"] == "CHF" else 1) for row in self._loans))

    def _customer(self, is_firm: bool) -> str:
        rng = self._rng
        if self._customers and rng.random() < 0.25:
            return str(rng.choice(self._customers)["Kunde"])
        group = f"V{rng.randint(1, 12)}" if is_firm and rng.random() < 0.15 else None
        rating = rng.choices("123456", [10, 22, 30, 22, 11, 5])[0]
        self._customers.append({"Kunde": f"K{next(self._numbers)}", "Rating": rating, "Verbund": group})
        return str(self._customers[-1]["Kunde"])

    def _loan(self, is_new: bool = False) -> Row:
        rng, shape = self._rng, self._shape
        kind = _HOME if rng.random() < shape.homes else rng.choice([_FIRM, _FIRM, _BULLET, _OVERDRAFT])
        size = min(rng.lognormvariate(12.2, 0.5) if kind == _HOME else rng.lognormvariate(12.8, 0.8), 1.5e6)
        quarters = rng.randint(*((70, 120) if is_new else (30, 120))) if kind == _HOME else rng.randint(8, 50)
        margin = round(rng.uniform(0.8, 2.2), 2)
        floats = rng.random() < shape.floating
        rate = round(self._level + margin + (0 if floats else 0.6 if is_new else rng.uniform(-1, 0.8)), 2)
        row: Row = {"Konto": next(self._numbers), "Kunde": self._customer(kind != _HOME), "Art": kind, "Whg": "EUR"}
        row |= {"Saldo": -size, "Rahmen": None, "Zins": rate, "Marge": margin if floats else None}
        fixed = 1 if floats else min(quarters, 40 if is_new else rng.randint(2, 50))
        row |= {"Bindung": _month_end(self._today, 3 * fixed), "Ende": _month_end(self._today, 3 * quarters)}
        if kind == _OVERDRAFT:
            terms = dict.fromkeys(("Marge", "Bindung", "Ende", "Rate", "Turnus"))
            return row | terms | {"Rahmen": round(size * rng.uniform(1.1, 2.5), -3), "Zins": self._level + 5}
        monthly = max(rate, 0.01) / 1200
        payments = {_HOME: size * monthly / (1 - (1 + monthly) ** (-3 * quarters)), _FIRM: size / quarters}
        if rng.random() < (0.9 if kind == _HOME else 0.5):
            self._collateral.append({"Konto": row["Konto"], "Wert": size * rng.uniform(0.3, 0.9)})
        currency = "CHF" if rng.random() < shape.foreign else "EUR"
        return row | {"Whg": currency, "Rate": payments.get(kind), "Turnus": "M" if kind == _HOME else "Q"}

    def _new_bonds(self, volume: float) -> Iterator[Row]:
        rng, lot = self._rng, round(self._shape.securities * self._loan_volume() / 14, -4)
        for _ in range(round(volume / lot)):
            kind = rng.choice(["Staat", "Staat", "Bank"])
            row: Row = {"ISIN": f"XX{next(self._numbers)}", "Emittent": f"{kind} {rng.randint(1, 6)}", "Gattung": kind}
            end = _month_end(self._today, rng.randint(2, 110))
            yield row | {"Nominal": lot, "Kurswert": lot, "Kupon": rng.uniform(0.5, 1.3) * self._level, "Ende": end}

    def _new_deposits(self, volume: float) -> Iterator[Row]:
        rng, typical = self._rng, self._loan_volume() / 300
        while volume > 0:
            size = typical * rng.lognormvariate(0, 0.7)
            volume -= size
            row: Row = {"Konto": next(self._numbers), "Art": "SICHT", "Saldo": size, "Zins": 0.2 * self._level}
            end = _month_end(self._today, rng.randint(1, 60))
            fixed = {"Art": "FEST", "Zins": self._level * rng.uniform(0.7, 1.05), "Ende": end}
            yield row | ({"Ende": None} if rng.random() < self._shape.on_demand else fixed)

    def _move_loan(self, loan: Row) -> None:
        if loan["Art"] == _OVERDRAFT:
            loan["Saldo"] = max(loan["Saldo"] * self._rng.uniform(0.7, 1.35), -loan["Rahmen"])
            loan["Zins"] = self._level + 5
            return
        interest = -loan["Saldo"] * loan["Zins"] / 400
        loan["Saldo"] += {_HOME: 3 * (loan["Rate"] or 0) - interest, _FIRM: loan["Rate"], _BULLET: 0}[loan["Art"]]
        if loan["Marge"]:
            loan |= {"Zins": self._level + loan["Marge"], "Bindung": _month_end(self._today, 3)}

    def _pass_a_quarter(self, new_business: float) -> None:
        rng = self._rng
        self._today, self._franc = DATES[1], self._franc * rng.uniform(0.96, 1.04)
        self._level = max(self._level + rng.uniform(-0.6, 0.6), 0.1)
        for loan in self._loans:
            self._move_loan(loan)
        self._loans = [loan for loan in self._loans if rng.random() > 0.015]
        goal = (1 + new_business) * self._loan_volume()
        while self._loan_volume() < goal:
            self._loans.append(self._loan(is_new=True))
        for customer in (each for each in self._customers if each["Rating"] != "D" and rng.random() < 0.1):
            customer["Rating"] = (
                "D" if rng.random() < 0.02 else str(min(max(int(customer["Rating"]) + rng.choice([-1, 1]), 1), 6))
            )
        self._bonds = [bond for bond in self._bonds if bond["Ende"] > self._today]
        self._bonds += self._new_bonds(new_business * _total(self._bonds, "Nominal"))
        before = _total(self._deposits, "Saldo")
        self._deposits = [each for each in self._deposits if (each["Ende"] or date.max) > self._today]
        for deposit in (each for each in self._deposits if each["Art"] == "SICHT"):
            deposit |= {"Saldo": deposit["Saldo"] * rng.uniform(0.85, 1.15), "Zins": 0.2 * self._level}
        self._deposits += self._new_deposits(
            before * (1 + new_business * rng.uniform(0.6, 1)) - _total(self._deposits, "Saldo")
        )

    def _files(self) -> Files:
        for bond in self._bonds:
            years = (bond["Ende"] - self._today).days / 365
            bond["Kurswert"] = bond["Nominal"] * (1 + (bond["Kupon"] - self._level - 0.4) * years / 110)
        equity = 1.1 * self._tier1
        assets = self._loan_volume() + _total(self._bonds, "Nominal") + self._premises
        cash = max(_total(self._deposits, "Saldo") + equity - assets, 0.01 * assets)
        equity = assets + cash - _total(self._deposits, "Saldo")
        ledger = {"Kasse": -cash, "Sachanlagen": -self._premises, "Eigenkapital": equity}
        ledger_rows = [{"Position": name, "Saldo": amount} for name, amount in ledger.items()]
        ledger_rows = ledger_rows if self._shape.exports_its_equity else ledger_rows[:1]
        tables = (self._loans, self._deposits, self._bonds, ledger_rows, self._customers, self._collateral)
        files: Files = {name: [dict(row) for row in rows] for name, rows in zip(EXPORTS, tables, strict=True)}
        rules = (rule.strip().split(";") for line in _MAPPING.strip().splitlines() for rule in line.split(" | "))
        job: Row = {"Stichtag": self._today, "Kernkapital": float(self._tier1), "Zuordnung": "zuordnung.csv"}
        job |= {"Kurve": "kurve.csv", "Ratingskala": "skala.csv"}
        job |= {"Devisenkurs CHF": self._franc} if any(loan["Whg"] == "CHF" for loan in self._loans) else {}
        job_rows = [*job.items(), *(("Export", f"{name}*.csv") for name in EXPORTS)]
        return files | {
            "zuordnung": [
                dict(zip(("Liste", "Spalte", "Schlüssel", "Feld", "Wert"), each, strict=True)) for each in rules
            ],
            "kurve": [{"Laufzeit": term, "Satz in %": self._level + more} for term, more in _TERMS.items()],
            "skala": [{"Rating": grade, "PD in %": pd} for grade, pd in _SCALE.items()],
            "auftrag": [{"Angabe": name, "Wert": value} for name, value in job_rows],
        }
