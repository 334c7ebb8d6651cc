"""The text that `riskblatt replicate` prints."""

from collections import Counter

from riskblatt.messages.language import translated
from riskblatt.messages.message import Message
from riskblatt.replication.figures import Figure, Outcome, Paper, Printed


def _computed(figure: Figure) -> str:
    if figure.computed is None:
        return "-"
    try:
        return Printed(figure.printed).like(figure.computed.value, more_decimals=2)
    except (TypeError, ValueError, IndexError):
        return Message("failed").shown()


def compare(papers: list[Paper]) -> tuple[str, bool]:
    """The report, and whether every difference is explained."""
    lines, counts = [], Counter[Outcome]()
    printed, computed = Message("printed").shown(), Message("computed").shown()
    for paper in papers:
        lines += [paper.citation, f"  {'':<74}{printed:>14}{computed:>17}"]
        for figure in paper.figures:
            outcome = figure.outcome()
            counts[outcome] += 1
            values = f"{figure.printed or '-':>14}{_computed(figure):>17}"
            row = f"  {figure.table:<14}{figure.label:<60}{values}  {translated(outcome.value)}"
            lines.append(f"{row}. {figure.remark}" if figure.remark else row)
        lines += [*(Message("  Also: {erratum:term}", erratum=erratum).shown() for erratum in paper.errata), ""]
    totals = Message(
        "{matches:d} match, {misprint:d} are misprints, {not_reproducible:d} cannot be reproduced, {differs:d} differ "
        "without explanation."
    )
    lines.append(totals.filled(**{outcome.name.lower(): counts[outcome] for outcome in Outcome}).shown())
    return "\n".join(lines), not counts[Outcome.DIFFERS]
