"""Why each figure moved. The last report's inputs become this one's a step at a time, and the figures are calculated
after each step. So the steps add up exactly, and each depends on those before it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas

from riskblatt.book.bank import Bank
from riskblatt.book.credit import CreditSimulation
from riskblatt.book.figures import FIGURES, NEVER_SHORT, Figure
from riskblatt.book.own_list import SETTLEMENT
from riskblatt.cells.results import Cells
from riskblatt.errors import InputError
from riskblatt.models.arrays import Floats, Texts
from riskblatt.report import credit_steps
from riskblatt.report.steps import CURVE, LEFT, METHOD, NEW, SETTINGS, STEPS, changed_settings, states_between

HEADER = ["Schlüssel", "Vorher", *STEPS, "Jetzt", "Größter Schritt"]
#: A bank that is never short counts with ten years, so that its steps are numbers.
MOST_DAYS = 3650
_NAMED = 3
_SIMULATED = "Unerwarteter_Verlust"
Figures = Mapping[str, float | str]


def _number(figure: Figure, value: float | str | None) -> float | None:
    if (
        figure.key == "Überlebenshorizont"
        and value is not None
        and (value == NEVER_SHORT or not isinstance(value, str))
    ):
        return float(MOST_DAYS if isinstance(value, str) else min(value, MOST_DAYS))
    return None if isinstance(value, str) else value


class _Parts(NamedTuple):
    """The rough part of each deal or borrower in a figure, without those that have none."""

    names: Texts
    weights: Floats


_NO_PARTS = _Parts(np.empty(0, dtype=object), np.empty(0))


class _Stage(NamedTuple):
    """The figures after a step, where they can be calculated."""

    values: dict[str, float | None]
    parts: dict[str, _Parts]
    credit: CreditSimulation | None = None


def _value(figure: Figure, step: str, bank: Bank, known: Figures | None) -> float | str | None:
    if known:
        return known.get(figure.key)
    return None if figure.key == _SIMULATED and step != METHOD else figure.value(bank)


def _names(deal: Texts, borrower: Texts) -> tuple[Texts, Texts]:
    """Each row by its deal and by its borrower, or else by the other. A bare number would be read as an amount."""
    as_deal, as_borrower = "Geschäft " + deal.astype(object), "Kunde " + borrower.astype(object)
    return np.where(deal != "", as_deal, as_borrower), np.where(borrower != "", as_borrower, as_deal)


def _stage(step: str, bank: Bank, known: Figures | None) -> _Stage:
    stage, deal, borrower = _Stage({}, {}), bank.state.rows["deal"], bank.state.rows["borrower"]
    by_deal, by_borrower = _names(deal, borrower)
    has_name = ((deal != "") | (borrower != "")) & (deal != SETTLEMENT)
    for figure in (each for each in FIGURES if each.needs_curve or step != CURVE):
        try:
            stage.values[figure.key] = _number(figure, _value(figure, step, bank, known))
            weights = np.nan_to_num(figure.weights(bank))
        except InputError:
            stage.values.setdefault(figure.key, None)
        else:
            rows = has_name & (weights != 0)
            stage.parts[figure.key] = _Parts((by_borrower if figure.is_by_borrower else by_deal)[rows], weights[rows])
    with suppress(InputError):
        return stage._replace(credit=bank.credit_simulation) if known or step != CURVE else stage
    return stage


def _simulate_between(stages: Sequence[_Stage], last: float | None) -> None:
    """Fills in the simulated figure. Without it, a step counts with the next."""
    first = stages[0].values[_SIMULATED]
    if first is None or last is None:
        return
    books = {place: stage.credit for place, stage in enumerate(stages) if stage.credit}
    with suppress(InputError):
        for place, level in zip(books, credit_steps.unexpected_losses(list(books.values()), first, last), strict=True):
            stages[place].values[_SIMULATED] = level


def _behind(old: _Parts, new: _Parts, step: str) -> list[str]:
    """The names whose part changes most. One that a new deal merely pushes out of the largest has not come."""
    codes, names = pandas.factorize(np.concatenate([old.names, new.names]))
    change = np.abs(np.bincount(codes, np.concatenate([-old.weights, new.weights])))
    if step in (NEW, LEFT):
        in_old, in_new = np.split(codes, [len(old.names)])
        change *= np.isin(np.arange(len(names)), in_new if step == NEW else in_old)
    largest = np.argsort(-change, kind="stable")[:_NAMED]
    return list(names[largest[change[largest] > max(0.01 * change.max(initial=0), 1e-3)]])


def _row(figure: Figure, reported: float | None, stages: Mapping[str, _Stage], settings: list[str]) -> list[object]:
    key, last = figure.key, list(stages.values())[-1]
    start = level = stages[METHOD].values[key] if reported is None else reported
    if start is None or level is None or last.values[key] is None:
        return [key, *[None] * (len(STEPS) + 2), "nicht vergleichbar"]
    amounts, parts, before = dict.fromkeys(STEPS, 0.0), dict[str, tuple[_Parts, _Parts]](), _NO_PARTS
    skipped = [step for step, stage in stages.items() if stage.values[key] is None]
    for step, stage in stages.items():
        if (value := stage.values[key]) is not None:
            amounts[step], level = value - level, value
            after = stage.parts.get(key, _NO_PARTS)
            # A new curve changes no deal, so those with the largest part stand behind it.
            parts[step], before = (_NO_PARTS if step == CURVE else before, after), after
    largest = max(amounts, key=lambda step: abs(amounts[step]))
    words = []
    if abs(amounts[largest]) > 1e-9 * max(abs(start), abs(level)):
        names: list[str] = []
        if largest == SETTINGS:
            names = settings
        elif largest != METHOD:
            names = _behind(*parts[largest], largest)
        words.append(": ".join(filter(None, (largest, ", ".join(names)))))
    words += ["Vorher ist nachgerechnet"] * (reported is None)
    words += [f"Nicht trennbar und im nächsten Schritt enthalten: {', '.join(skipped)}"] * bool(skipped)
    return [key, *(each / figure.divisor for each in (start, *amounts.values(), level)), ". ".join(words) or None]


def bridge(old: Bank, reported: Figures, new: Bank, now: Figures) -> Cells:
    """A row for each figure, in the units of the report."""
    ends = {each.key: _number(each, now[each.key]) for each in FIGURES}
    with np.errstate(all="ignore"):
        states = dict(states_between(old, new.state))
        names = [METHOD, *states]
        # The last step ends at the reported figures, which are known.
        banks = chain([old], map(Bank, list(states.values())[:-1]), [new]) if states else [new]
        calculated = list(map(_stage, names, banks, [*[None] * len(states), now]))
        _simulate_between(calculated, ends[_SIMULATED])
    stages, last = {}, _Stage({}, {})
    for step, stage in zip(names, calculated, strict=True):
        stages[step] = last = _Stage(last.values | stage.values, last.parts | stage.parts)
    # Rounding, or another order of the rows, must not leave a rest.
    last.values.update(ends)
    settings = changed_settings(old.settings, new.settings)
    return [_row(each, _number(each, reported.get(each.key)), stages, settings) for each in FIGURES]
