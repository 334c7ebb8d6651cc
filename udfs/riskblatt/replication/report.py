"""The text that `riskblatt replicate` prints."""

from collections import Counter

from riskblatt.replication.figures import Figure, Outcome, Paper, Printed


def _computed(figure: Figure) -> str:
    if figure.computed is None:
        return "-"
    try:
        return Printed(figure.printed).like(figure.computed.value, more_decimals=2)
    except (TypeError, ValueError, IndexError):
        return "failed"


def compare(papers: list[Paper]) -> tuple[str, bool]:
    """The report, and whether every difference is explained."""
    lines, counts = [], Counter[Outcome]()
    for paper in papers:
        lines += [paper.citation, f"  {'':<74}{'printed':>14}{'computed':>17}"]
        for figure in paper.figures:
            outcome = figure.outcome()
            counts[outcome] += 1
            values = f"{figure.printed or '-':>14}{_computed(figure):>17}"
            row = f"  {figure.table:<14}{figure.label:<60}{values}  {outcome.value}"
            lines.append(f"{row}. {figure.remark}" if figure.remark else row)
        lines += [*(f"  Also: {erratum}" for erratum in paper.errata), ""]
    lines.append(
        f"{counts[Outcome.MATCHES]} match, {counts[Outcome.MISPRINT]} are misprints, "
        f"{counts[Outcome.NOT_REPRODUCIBLE]} cannot be reproduced, {counts[Outcome.DIFFERS]} differ "
        "without explanation."
    )
    return "\n".join(lines), not counts[Outcome.DIFFERS]
