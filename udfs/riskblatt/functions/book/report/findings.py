"""What the report says in words: each page's finding, and what the summary warns of."""

from collections.abc import Callable, Iterator

from riskblatt.functions.book import plausibility
from riskblatt.functions.book.currencies import home_currency
from riskblatt.functions.book.report.bank import Bank, column
from riskblatt.functions.book.report.figures import BY_KEY
from riskblatt.functions.book.report.settings import EXAMPLE_STRESSES, default_of
from riskblatt.functions.regulation import SHOCK_NAMES
from riskblatt.messages.message import Message
from riskblatt.models.regulation import crr3_parameters as law

#: Art. 98(5) CRD: above this share of Tier 1, a loss under a shock makes a bank an outlier.
OUTLIER = 0.15


def german(label: object) -> object:
    """The first half of one of our labels."""
    return label.partition(" / ")[0] if isinstance(label, str) else label


def _share(bank: Bank, key: str) -> float:
    return 100 * float(BY_KEY[key].value(bank)) / bank.settings.tier1


def _exposures(bank: Bank) -> Message:
    counted, marks = column(bank.borrowers, -1), [row[7] for row in bank.borrowers.rows]
    return Message(
        "After exemptions, the largest exposure is {share:.1f} % of Tier 1. Large exposures: {large:d}; above their "
        "limit: {over:d}.",
        share=_share(bank, "Größtes_Engagement"),
        large=int((counted >= law.LARGE_EXPOSURE * bank.settings.tier1).sum()),
        over=sum(mark.startswith("über") for mark in marks),
    )


def _credit(bank: Bank) -> Message:
    return Message(
        "The unexpected loss is {share:.1f} % of Tier 1. The largest part comes from the sector: {sector}.",
        share=_share(bank, "Unerwarteter_Verlust"),
        sector=sector_name(bank.credit.rows[0][0]),
    )


def sector_name(label: str) -> str:
    """A user's own name may hold a slash, so only our labels lose their English half."""
    return {"ohne Branche / no sector": "ohne Branche", "alle / all": "alle"}.get(label, label)


def _rates(bank: Bank) -> Message:
    return Message(
        "The worst shock ({shock}) costs {share:.1f} % of Tier 1. If all deposits repriced at once, it would be "
        "{other:.1f} %.",
        shock=german(SHOCK_NAMES[1 + int(bank.shocked[1:].argmin())]),
        share=_share(bank, "Schockverlust"),
        other=_share(bank, "Schockverlust_variabel"),
    )


def _liquidity(bank: Bank) -> Message:
    if not (short := [row for row in bank.survival.rows if not isinstance(row[1], str)]):
        return Message("The reserve lasts in every scenario.")
    name, days, day, *_ = min(short, key=lambda row: row[1])
    finding = Message("In the worst scenario ({name}) the reserve lasts {days:,} days, until {day:date}.")
    return finding.filled(name=name.removesuffix(" / as planned"), days=int(days), day=day.item())


def _risk_costs(bank: Bank) -> Message:
    margin, *_, left = bank.margin_steps[1]
    if margin <= 0:
        return Message("The interest margin is negative even before risk costs.")
    return Message("Risk costs take {share:.0f} % of the interest margin.", share=100 * (1 - left / margin))


FINDINGS: dict[str, Callable[[Bank], Message]] = {
    "Engagements": _exposures,
    "Kreditrisiko": _credit,
    "Zinsrisiko": _rates,
    "Liquidität": _liquidity,
    "Risikokosten": _risk_costs,
}


def _outlier(bank: Bank) -> Iterator[Message]:
    if (share := _share(bank, "Schockverlust")) > 100 * OUTLIER:
        yield Message(
            "The loss in the worst rate shock is {share:.1f} % of Tier 1, which is above the mark of 15 %.", share=share
        )


def _examples(bank: Bank) -> Iterator[Message]:
    settings = bank.settings
    kept = {
        "Liquiditätsstress": not settings.stress_sizes().isdisjoint(EXAMPLE_STRESSES.values()),
        "Refinanzierungsspread": settings.funding_spread == default_of("funding_spread"),
        "Zinsänderung": settings.rate_shift == default_of("rate_shift"),
        "Kursänderung": settings.fx_change == default_of("fx_change") and bool(bank.currencies.rows),
    }
    if any(kept.values()):
        names = ", ".join(name for name, is_kept in kept.items() if is_kept)
        yield Message("These settings are still the template's examples: {names}.", names=names)
    if settings.stresses is None:
        yield Message("No liquidity stress is set, so the worst scenario is the plan.")
    currency = home_currency(bank.listed.rows) or "EUR"
    shocks = ("parallel_shock", "short_shock", "long_shock")
    if currency != "EUR" and all(getattr(settings, each) == default_of(each) for each in shocks):
        yield Message("The rate shocks are those for the euro, but the list is in {currency}.", currency=currency)


#: Each may fail on its own, for want of a column.
WARNINGS: tuple[Callable[[Bank], Iterator[Message]], ...] = (
    _outlier,
    _examples,
    lambda bank: plausibility.of_proportion(bank.listed, bank.settings.tier1),
    lambda bank: plausibility.of_curve(bank.curve),
)
