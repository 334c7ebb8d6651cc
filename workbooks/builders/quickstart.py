"""Six functions on the papers' own data."""

from dataclasses import replace

from riskblatt.cells.results import Failure
from riskblatt.functions.dispatch import NO_ERROR
from riskblatt.replication import gersbach, hoelscher, pohl, zeillinger
from riskblatt.replication.expressions import Call, Expression, Formula, Input
from riskblatt.replication.figures import Figure
from workbooks.builders.hoelscher import add_bank
from workbooks.builders.sheet import Item, captions
from workbooks.builders.template import Template

_CHECK_INPUT = "Eingabe prüfen"


def _result(label: str, figure: Figure, style: str) -> Item:
    assert figure.computed is not None
    return Item(label, figure.computed, style)


def _caught(call: Expression) -> Formula:
    return Formula(
        "IFERROR({},{})", lambda value, text: text if isinstance(value, Failure) else value, (call, _CHECK_INPUT)
    )


def template() -> Template:
    purpose = "Six functions on the papers' own data. Change an input on the following sheets and watch its result."
    book = Template(
        "riskblatt: Schnellstart / quick start", purpose, hoelscher.PAPER, zeillinger.PAPER, gersbach.PAPER, pohl.PAPER
    )
    weight = _result("IRB_RW: Risikogewicht / risk weight (2001 draft)", gersbach.FIGURE_WEIGHT, "percent1")
    spreads = Input("Szenario 2 / spreads of scenario 2", [pohl.SCENARIOS_PRINTED.cells[1]], "percent")
    balancing = replace(pohl.FIGURE_SCENARIO_2, computed=Call("LIQ_BALANCE", pohl.GAPS, pohl.RATE, spreads))
    book.start.rows(
        "Ergebnisse / results",
        _result("AR: Ausfallrisiko / default risk", hoelscher.FIGURE_AR, "percent3"),
        _result("ZAER: Zinsänderungsrisiko / rate risk", hoelscher.FIGURE_ZAER, "percent"),
        _result("KAER: Kursänderungsrisiko / FX risk", hoelscher.FIGURE_KAER, "percent4"),
        weight,
        _result("MIN1_DEFAULT_EL: Verlust / loss if at least one defaults", zeillinger.FIGURE_MEASURE, "whole"),
        _result("LIQ_BALANCE: Risikoaufschläge / spreads, scenario 2", balancing, "amount"),
    )

    risk_costs = book.sheet("Hölscher", "Risikokosten / risk costs")
    add_bank(risk_costs, has_tables=False).checks(hoelscher.FIGURE_AR, hoelscher.FIGURE_ZAER, hoelscher.FIGURE_KAER)

    weights = book.sheet("Gersbach", "Risikogewicht / risk weight")
    weights.note("IRB_RW is the draft of January 2001, which never became law. IRB_RW_CRR3 is today's formula.")
    weights.rows("", gersbach.PD, gersbach.LGD).checks(gersbach.FIGURE_WEIGHT)

    exposures = book.sheet("Zeillinger", "Große Engagements / large exposures").checks(zeillinger.FIGURE_MEASURE)
    exposures.columns("Tabelle 2", captions(zeillinger.LOAN), zeillinger.LOSS, zeillinger.PD)

    liquidity = book.sheet("Pohl", "Liquiditätsausgleich / balancing method").rows("", pohl.RATE)
    liquidity.rows("", pohl.GAPS, spreads, header=["Jahr / year", *map(str, range(1, 11))])
    liquidity.checks(balancing)

    bad_pd = Input("PD ohne Prozentzeichen / PD without its percent sign", 2.28)
    errors = book.sheet("Fehler", "Fehlerwerte / error values")
    errors.note("Bad input gives a true error value, so IFERROR (WENNFEHLER) catches it. Type 2.28 % below to mend it.")
    errors.rows("", bad_pd, Item("IFERROR(IRB_RW(PD, 50 %), ...)", _caught(Call("IRB_RW", bad_pd, 0.5)), "percent1"))
    errors.rows("RISK_WHY")
    errors.note(
        "The line below explains IRB_RW on the first sheet. Type 7 as the PD on the sheet Gersbach to see it speak."
    )
    errors.sentence(Formula("RISK_WHY({})", lambda _: str(NO_ERROR), (weight.expression,)))
    return book.summarise([])
