"""The last report's inputs become this one's a step at a time, and the figures are taken after each step.

So the steps add up exactly, and each depends on those before it.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from riskblatt.book.bank import Bank, State
from riskblatt.book.figures import FIGURES, NEVER_SHORT, Figure
from riskblatt.errors import InputError
from riskblatt.report.bridge.both_lists import BothLists
from riskblatt.report.bridge.change import Change
from riskblatt.report.bridge.credit_steps import CreditSteps
from riskblatt.report.bridge.names import MOST_DAYS, Named, Names, largest_first
from riskblatt.report.bridge.steps import METHOD, SETTINGS, Step, changed_settings, steps_between
from riskblatt.report.bridge.stories import story_of

Figures = Mapping[str, float | str]
_SIMULATED = "Unerwarteter_Verlust"
#: The settings that it depends on, by their defined names.
_OF_THE_SIMULATION = {"Konfidenz", "Branchenkorrelation", "Linienanteil"}
#: A smaller share of a figure is rounding; and one below the second needs no names.
_ROUNDING, _TRIFLE = 1e-9, 1e-5


def as_number(figure: Figure, value: float | str | None) -> float | None:
    if figure.key == "Überlebenshorizont" and value == NEVER_SHORT:
        return MOST_DAYS
    if value is None or isinstance(value, str):
        return None
    return float(min(value, MOST_DAYS) if figure.key == "Überlebenshorizont" else value)


def _calculated(figure: Figure, bank: Bank) -> float | None:
    try:
        return as_number(figure, figure.value(bank))
    except InputError:
        return None


@dataclass
class Course:
    """One figure's way from the last report to this one, in whole units."""

    figure: Figure
    start: float
    #: It was not reported, and so was calculated from the last report's inputs.
    is_recalculated: bool = False
    #: By step, for those that move it.
    amounts: dict[str, float] = field(default_factory=dict)
    names: dict[str, list[Named]] = field(default_factory=dict)
    #: The steps after which it could not be calculated. Each counts with the next.
    skipped: list[str] = field(default_factory=list)

    @property
    def level(self) -> float:
        return self.start + sum(self.amounts.values())

    def move(self, step: str, level: float) -> None:
        if not math.isclose(level, self.level, rel_tol=_ROUNDING, abs_tol=_ROUNDING):
            self.amounts[step] = self.amounts.get(step, 0.0) + level - self.level

    def needs_names(self, step: str) -> bool:
        return abs(self.amounts.get(step, 0.0)) > _TRIFLE * abs(self.level)


class Bridge(NamedTuple):
    #: By key, for the figures that can be compared.
    courses: dict[str, Course]
    #: By step, what happened in it.
    stories: dict[str, str]


def _started(start: Bank, reported: Figures, ends: Mapping[str, float | None]) -> dict[str, Course]:
    """Each course up to the end of the step Methode."""
    courses = {}
    for figure in FIGURES:
        first, level = as_number(figure, reported.get(figure.key)), _calculated(figure, start)
        if level is not None and ends[figure.key] is not None:
            courses[figure.key] = Course(figure, level if first is None else first, is_recalculated=first is None)
            courses[figure.key].move(METHOD, level)
    return courses


def _follow(course: Course, change: Change, names: Names) -> None:
    level = _calculated(course.figure, change.after)
    if level is None:
        course.skipped.append(change.step)
        return
    course.move(change.step, level)
    if course.needs_names(change.step):
        # They are missing if the figure could not be calculated before the step.
        with suppress(InputError):
            course.names[change.step] = names.behind(course.figure, course.amounts[change.step])


def _follow_simulated(course: Course, credit: CreditSteps, end: float | None) -> None:
    """Without an `end`, the step for the settings takes the noise."""
    for step, (amount, candidates) in credit.steps(None if end is None else end - course.level).items():
        course.move(step, course.level + amount)
        if course.needs_names(step):
            course.names[step] = largest_first(candidates, amount)


class _Calculation:
    """It keeps no bank but the latest, since each holds its valuation."""

    def __init__(self, start: Bank, lists: BothLists, reported: Figures, ends: Mapping[str, float | None]) -> None:
        self._bank, self._lists = start, lists
        self.courses = _started(start, reported, ends)
        self.credit = CreditSteps(start, lists) if _SIMULATED in self.courses else None
        self.stories: dict[str, str] = {}

    def take_steps(self, end: State) -> None:
        for step in steps_between(self._bank, self._lists, end):
            self._take(step)
        del self._bank

    def _take(self, step: Step) -> None:
        change = Change(self._lists, self._bank, step)
        names, self._bank = Names(change), change.after
        for course in (each for key, each in self.courses.items() if key != _SIMULATED):
            _follow(course, change, names)
        self.stories[step.name] = ""
        with suppress(InputError):
            self.stories[step.name] = story_of(change)
        if self.credit:
            try:
                self.credit.add(step.name, change.after)
            except InputError:
                self.courses[_SIMULATED].skipped.append(step.name)


def bridge(lists: BothLists, old: Bank, reported: Figures, new: Bank, now: Figures) -> Bridge:
    """`reported` and `now` are the figures of the two banks, as their reports have them."""
    ends = {figure.key: as_number(figure, now[figure.key]) for figure in FIGURES}
    settings = changed_settings(old.settings, new.settings)
    with np.errstate(all="ignore"):
        done = _Calculation(Bank(old.state._replace(rows=lists.old, scale=None)), lists, reported, ends)
        done.take_steps(new.state)
        if done.credit:
            has_new_model = not _OF_THE_SIMULATION.isdisjoint(settings)
            with suppress(InputError):
                _follow_simulated(done.courses[_SIMULATED], done.credit, None if has_new_model else ends[_SIMULATED])
    stories = done.stories | ({SETTINGS: f"{', '.join(settings)}."} if settings else {})
    # The last step ends at the figures of the report.
    for key, course in done.courses.items():
        course.move([METHOD, *stories][-1], ends[key] or 0.0)
    return Bridge(done.courses, stories)
