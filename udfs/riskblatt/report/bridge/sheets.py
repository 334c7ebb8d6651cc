"""The bridge as the cells of two sheets, in the units of the summary. The page Veränderung reads both."""

from typing import Any, NamedTuple

from riskblatt.book.figures import FIGURES, Figure, Limit, Risk
from riskblatt.cells.results import Cells
from riskblatt.report.bridge.calculation import Bridge, Course
from riskblatt.report.bridge.names import NAMED
from riskblatt.report.bridge.steps import ASSUMPTIONS, METHOD, SETTINGS, STEPS
from riskblatt.report.bridge.stories import german

#: Of the sheet Vergleich, which has a row for each figure.
HEADER = ["Schlüssel", "Vorher", *STEPS, "Jetzt", "Größter Schritt"]
#: Of the sheet Ursachen, which has a row for each step, and one for each figure that the step moves.
CAUSES_HEADER = [
    *("Zeile der Seite", "Schritt", "Schlüssel", "Kennzahl", "Betrag", "Dahinter"),
    *(f"{title} {number}" for number in range(1, NAMED + 1) for title in ("Name", "Betrag")),
    "Übrige",
]
#: The page has room for this many lines of the sheet Ursachen.
MOST_LINES = 46
#: Of a figure. A step that moves it by less is not worth a line on the page.
_WORTH_SHOWING = 0.005
NOT_COMPARABLE = "nicht vergleichbar"
OTHER_METHOD = (
    "Die Eingaben des Vorberichts ergeben heute andere Zahlen: durch eine neue Version, oder weil sie dort ohne "
    "Neuberechnung geändert wurden."
)


class BridgeSheets(NamedTuple):
    """Without their headers."""

    comparison: Cells
    causes: Cells


def signed(figure: Figure, amount: float) -> str:
    if figure.style != "whole":
        return f"{german(100 * amount, '+.2f')} Pp."
    shown = amount / figure.divisor
    return german(shown, "+,.1f" if figure.divisor > 1 and abs(shown) < 10 else "+,.0f")


def _rest(course: Course, step: str) -> float:
    return course.amounts[step] - sum(each.amount for each in course.names.get(step, []))


def _names(course: Course, step: str) -> str:
    parts = [f"{name} ({signed(course.figure, amount)})" for name, amount in course.names.get(step, [])]
    rest = signed(course.figure, _rest(course, step))
    if parts and any(digit in rest for digit in "123456789"):
        parts.append(f"übrige ({rest})")
    return "; ".join(parts)


def _largest_step(course: Course) -> str | None:
    return max(course.amounts, key=lambda step: abs(course.amounts[step]), default=None)


def _comparison(course: Course, stories: dict[str, str]) -> list[object]:
    words = []
    if step := _largest_step(course):
        behind = stories.get(step, "").removesuffix(".") if step in (ASSUMPTIONS, SETTINGS) else _names(course, step)
        words.append(f"{step}: {behind}" if behind else step)
    if course.is_recalculated:
        words.append("Vorher ist nachgerechnet")
    if course.skipped:
        words.append(f"Nicht trennbar und im nächsten Schritt enthalten: {', '.join(course.skipped)}")
    amounts = (course.start, *(course.amounts.get(each, 0.0) for each in STEPS), course.level)
    return [course.figure.key, *(each / course.figure.divisor for each in amounts), ". ".join(words) or None]


def _share(course: Course, step: str) -> float:
    return abs(course.amounts[step]) / (max(abs(course.start), abs(course.level)) or abs(course.amounts[step]))


def _cause(course: Course, step: str) -> list[object]:
    """Its cells after the line of the page."""
    figure, names = course.figure, course.names.get(step, [])
    pairs = [cell for name, amount in names for cell in (name, amount / figure.divisor)]
    text = ", davon ".join(filter(None, (signed(figure, course.amounts[step]), _names(course, step))))
    cells = [step, figure.key, figure.label, course.amounts[step] / figure.divisor, text]
    return [*cells, *pairs, *[None] * (2 * NAMED - len(pairs)), _rest(course, step) / figure.divisor]


def story_row(step: str, story: str) -> list[Any]:
    """For the sheet Ursachen. It goes on the page."""
    return [True, step, None, None, None, story or None, *[None] * (2 * NAMED + 1)]


def with_lines(causes: Cells) -> Cells:
    """The rows whose first cell is set get their line on the page in its place."""
    lines = iter(range(1, len(causes) + 1))
    return [[next(lines) if is_shown else None, *cells] for is_shown, *cells in causes]


def _shown(bridge: Bridge, room: int) -> set[tuple[str, str]]:
    """The steps and keys that go on the page: each figure's largest step, then each step's largest figure of a risk."""
    courses = list(bridge.courses.values())
    largest = [(step, course) for course in courses if (step := _largest_step(course))]
    by_risk: dict[tuple[str, Risk], tuple[str, Course]] = {}
    moves = ((step, course) for course in courses for step in course.amounts)
    for step, course in sorted(moves, key=lambda move: -_share(move[1], move[0])):
        if _share(course, step) > _WORTH_SHOWING and course.figure.limit is not Limit.NONE:
            by_risk.setdefault((step, course.figure.risk), (step, course))
    wanted = dict.fromkeys((step, course.figure.key) for step, course in (*largest, *by_risk.values()))
    return set(list(wanted)[:room])


def _causes(bridge: Bridge) -> Cells:
    moved = {step: [course for course in bridge.courses.values() if step in course.amounts] for step in STEPS}
    steps = [step for step in STEPS if moved[step] or step in bridge.stories]
    # A rerun may add two lines.
    shown, rows = _shown(bridge, room=MOST_LINES - len(steps) - 2), []
    for step in steps:
        rows.append(story_row(step, OTHER_METHOD if step == METHOD else bridge.stories.get(step, "")))
        rows += [[(step, course.figure.key) in shown, *_cause(course, step)] for course in moved[step]]
    return with_lines(rows)


def sheets_of(bridge: Bridge) -> BridgeSheets:
    missing = [*[None] * (len(STEPS) + 2), NOT_COMPARABLE]
    comparison = [
        _comparison(bridge.courses[each.key], bridge.stories) if each.key in bridge.courses else [each.key, *missing]
        for each in FIGURES
    ]
    return BridgeSheets(comparison, _causes(bridge))
