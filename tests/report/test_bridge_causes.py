"""On random banks with every product: a change moves only its own step, and the names have the right amounts."""

import copy
import datetime

import numpy as np
import pytest
from pytest import approx

from riskblatt.book.bank import Bank
from riskblatt.book.figures import FIGURES
from riskblatt.report.bridge import steps
from riskblatt.report.bridge.both_lists import BothLists
from riskblatt.report.bridge.calculation import as_number
from riskblatt.report.bridge.change import Change
from support.random_banks import CURVE, SCALE, THEN, TODAY, bank_of, bridged, figures_of, random_bank

SEEDS = range(3)


def moved(result):
    assert not any(course.skipped for course in result.courses.values()) and len(result.courses) == len(FIGURES)
    return {step for course in result.courses.values() for step in course.amounts}


def setting(kind, header, value):
    """An edit of all deals whose number begins so."""

    def edit(deals):
        for deal in (each for number, each in deals.items() if number.startswith(kind)):
            deal[header] = value

    return edit


def adding(like, **cells):
    return lambda deals: deals.update(new=deals[like] | {"Geschäft": "new"} | cells)


def renumbered(*numbers):
    def edit(deals):
        for number in numbers:
            deals[number]["Geschäft"] += "x"

    return edit


def defaulting(deals):
    deals["bullet0"] |= {"Rating": "D", "EWB": 2e5, "KSA-Gewicht": 1.5, "Fälligkeit": THEN}


CHANGES = {
    "a loan leaves": (lambda deals: deals.pop("annuity1"), steps.LEFT),
    "a loan stays with 0": (setting("bullet2", "Restschuld", 0), steps.LEFT),
    "a write-off": (lambda deals: deals.pop("lost0"), steps.DEFAULTS),
    "the numbers are gone": (setting("", "Geschäft", None), None),
    "a swap leaves": (lambda deals: deals.pop("swap0"), steps.LEFT),
    "a loan comes": (adding("bullet1", Kunde="Neu"), steps.NEW),
    "a deposit comes": (adding("deposit1"), steps.NEW),
    "a rate": (setting("term1", "Zins", 0.07), steps.CHANGED),
    "a balance": (setting("deposit2", "Restschuld", 4e6), steps.CHANGED),
    "a limit": (setting("overdraft0", "Limit", 2e6), steps.CHANGED),
    "a floater is fixed": (setting("floater0", "Zinsbindung", datetime.date(2028, 12, 31)), steps.CHANGED),
    "the run-off": (setting("deposit", "Ablauf p.M.", 0.1), steps.ASSUMPTIONS),
    "the pass-through": (setting("deposit", "Zinsweitergabe", 0.6), steps.ASSUMPTIONS),
    "an LGD": (setting("annuity", "LGD", 0.2), steps.ASSUMPTIONS),
    "a haircut": (setting("bond", "Haircut", 0.2), steps.ASSUMPTIONS),
    "prepayments": (setting("annuity", "Sondertilgungsquote", 0.1), steps.ASSUMPTIONS),
    "downgrades": (setting("instalment", "Rating", "C"), steps.RATINGS),
    "a default": (defaulting, steps.DEFAULTS),
    "a cure": (lambda deals: deals["lost0"].update(Rating="C", EWB=None), steps.DEFAULTS),
    "the exchange rate": (setting("franc", "Devisenkurs", 1.15), steps.PRICES),
    "a price": (setting("bond0", "Kurswert", 1.5e6), steps.PRICES),
    "new numbers": (renumbered("floater1", "deposit3", "term0"), None),
}


@pytest.fixture(scope="module", params=SEEDS)
def start(request):
    deals = random_bank(request.param)
    return deals, bank_of(deals)


@pytest.mark.parametrize("name", CHANGES)
def test_one_change_of_the_list_moves_only_its_step(start, name):
    (deals, old), (edit, step) = start, CHANGES[name]
    edit(deals := copy.deepcopy(deals))
    assert moved(bridged(old, bank_of(dict(reversed(deals.items()))))) == {step} - {None}


@pytest.mark.parametrize(
    ("inputs", "step"),
    [
        ({"curve": CURVE | {"5J": 0.035}}, steps.CURVE),
        ({"scale": SCALE | {"B": 0.02}}, steps.RATINGS),
        ({"scale": SCALE | {"D": 0.3}}, steps.DEFAULTS),
        ({"confidence": 0.99, "fx_change": 0.2}, steps.SETTINGS),
    ],
)
def test_one_change_of_another_input_moves_only_its_step(start, inputs, step):
    deals, old = start
    assert moved(bridged(old, bank_of(deals, **inputs))) == {step}


def a_quarter_later(deals):
    """By hand, for deals that pay each quarter. The floaters reset a point higher."""
    later = copy.deepcopy(deals)
    for deal in (each for each in later.values() if each.get("Zahlungen p.a.") == 4 and each.get("Rating") != "D"):
        interest = deal["Restschuld"] * deal["Zins"] / 4
        repaid = deal.get("Leistung", 0) - interest * (deal["Produkt"] == "Annuität")
        deal["Restschuld"] = round(deal["Restschuld"] - repaid, 2)
        sign = 1 if deal["Seite"] == "Aktiva" else -1
        later["cash0"]["Restschuld"] += sign * (interest + repaid) * deal.get("Devisenkurs", 1)
        if "Referenzaufschlag" in deal:
            deal |= {"Zins": deal["Zins"] + 0.01, "Zinsbindung": datetime.date(2027, 3, 31)}
    return later


def test_a_quarter_in_which_nothing_happens_moves_only_with_time(start):
    deals, old = start
    assert moved(bridged(old, bank_of(a_quarter_later(deals), TODAY))) == {steps.TIME}


def test_a_floater_that_only_resets_hardly_moves_the_rate_loss():
    deals = {number: deal for number, deal in random_bank(0).items() if number.startswith(("floater", "cash"))}
    later = a_quarter_later(deals)
    renumbered("floater0")(later)
    course = bridged(bank_of(deals), bank_of(later, TODAY)).courses["Schockverlust"]
    assert list(course.amounts) == [steps.TIME] and abs(course.amounts[steps.TIME]) < 0.05 * course.start


def test_two_equal_accounts_with_new_numbers_are_not_matched():
    deals = random_bank(0)
    deals["twin"] = deals["bullet0"] | {"Geschäft": "twin"}
    renumbered("twin", "bullet0")(later := copy.deepcopy(deals))
    assert moved(bridged(bank_of(deals), bank_of(later))) == {steps.LEFT, steps.NEW}


def test_an_assumption_is_named_with_both_values(start):
    deals, old = start
    CHANGES["the run-off"][0](deals := copy.deepcopy(deals))
    assert bridged(old, bank_of(deals)).stories[steps.ASSUMPTIONS].startswith("Ablauf p.M. von 3 % auf 10 %: 8 Ge")


def eventful(deals):
    later = a_quarter_later(deals)
    for name in ("a loan leaves", "a loan comes", "a balance", "the run-off", "downgrades", "a default", "a price"):
        CHANGES[name][0](later)
    later["bullet0"]["Fälligkeit"] = TODAY
    return later


def test_valuing_only_what_changed_gives_what_valuing_all_gives(start):
    deals, old = start
    new = bank_of(eventful(deals), TODAY, CURVE | {"5J": 0.03})
    lists, seen = BothLists(old, new), []
    bank = Bank(old.state._replace(rows=lists.old, scale=None))
    with np.errstate(all="ignore"):
        for step in steps.steps_between(bank, lists, new.state):
            bank = Change(lists, bank, step).after
            assert figures_of(bank) == approx(figures_of(Bank(step.state)), rel=1e-9)
            seen.append(step.name)
    assert seen == list(steps.STEPS[1:-1]) and figures_of(bank) == approx(figures_of(new), rel=1e-9)


@pytest.mark.parametrize("figure", [each for each in FIGURES if each.contributions], ids=lambda each: each.key)
def test_contributions_add_up_to_their_figure(start, figure):
    _, bank = start
    tolerance = 0.01 if figure.key == "Jahresrisikokosten" else 1e-9
    with np.errstate(all="ignore"):
        assert figure.contributions(bank, bank).sum() == approx(figure.value(bank), rel=tolerance)
        assert figure.value(bank) > 0


def with_new_deals(deals):
    added = {}
    for like, factor in (("bullet1", 4), ("annuity0", 1), ("franc0", 0.3), ("deposit0", 0.2), ("bond0", 0.5)):
        deal = deals[like] | {"Geschäft": f"new {like}", "Restschuld": factor * deals[like]["Restschuld"]}
        added[f"new {like}"] = deal | ({"Kunde": f"of {like}", "Rating": "C"} if "Kunde" in deal else {})
    added["new bond0"]["Kurswert"] = added["new bond0"]["Restschuld"]
    return deals | added


#: Against the figure's level. docs/report.md states them.
ERRORS = {"Unerwarteter_Verlust": 0.03, "Jahresrisikokosten": 0.01, "Liquiditätslücke": 0.01}


def test_each_amount_is_what_a_recalculation_without_that_deal_gives(start):
    deals, old = start
    later = with_new_deals(deals)
    now = figures_of(new := bank_of(later))
    without = {
        number: figures_of(bank_of({n: d for n, d in later.items() if n != number})) for number in later - deals.keys()
    }
    checked = set()
    for key, course in bridged(old, new).courses.items():
        truth = {
            number: as_number(course.figure, now[key]) - as_number(course.figure, figures[key])
            for number, figures in without.items()
        }
        error = ERRORS.get(key, 1e-9) * course.level
        names = course.names.get(steps.NEW, [])
        for name, amount in names:
            assert amount == approx(truth[f"new {name.split()[-1]}"], abs=error), (key, name)
            assert amount * course.amounts[steps.NEW] > 0
            checked.add(key)
        if names:
            direction = np.sign(course.amounts[steps.NEW])
            assert abs(names[0].amount) >= max(direction * each for each in truth.values()) - 2 * error, key
    assert len(checked) >= 10


def test_a_swap_that_raises_the_loss_is_named_and_a_loan_that_lowers_it_is_not():
    deals = {number: deal for number, deal in random_bank(1).items() if number.startswith(("float", "cash", "deposit"))}
    more = {"swap": random_bank(1)["swap0"] | {"Restschuld": 2e7}, "loan": random_bank(1)["bullet0"]}
    course = bridged(bank_of(deals), bank_of(deals | more)).courses["Schockverlust"]
    ((name, amount),) = course.names[steps.NEW]
    assert name == "Geschäft swap0" and amount > course.amounts[steps.NEW] > 0


def test_cash_that_time_does_not_explain_is_a_change():
    later = a_quarter_later(deals := random_bank(0))
    later["cash0"]["Restschuld"] -= 1e6
    gap = bridged(bank_of(deals), bank_of(later, TODAY)).courses["Liquiditätslücke"]
    assert gap.amounts[steps.CHANGED] == approx(1e6, rel=1e-4)


def test_a_group_whose_members_all_change_is_named_once():
    deals = random_bank(0)
    for number in ("bullet0", "bullet1", "floater0", "floater1"):
        deals[number]["Verbund"] = "G"
    setting("floater", "Restschuld", 4e6)(later := copy.deepcopy(deals))
    course = bridged(bank_of(deals), bank_of(later)).courses["Größtes_Engagement"]
    assert course.names[steps.CHANGED] == [("Verbund G", approx(course.amounts[steps.CHANGED]))]


def test_a_deal_that_makes_another_shock_the_worst_has_its_whole_amount():
    deals = random_bank(0)
    old, new = bank_of(deals), bank_of(deals | {"new": deals["swap0"] | {"Geschäft": "new", "Restschuld": 9e7}})
    course = bridged(old, new).courses["Schockverlust"]
    assert old.shocks.worst != new.shocks.worst
    assert course.names[steps.NEW] == [("Geschäft new", approx(course.amounts[steps.NEW]))]


def test_another_name_for_a_sector_names_nobody():
    deals = random_bank(0)
    later = {
        number: deal | {"Branche": "Hoch"} if deal.get("Branche") == "Bau" else deal for number, deal in deals.items()
    }
    assert bridged(bank_of(deals), bank_of(later)).courses["Unerwarteter_Verlust"].names == {}
