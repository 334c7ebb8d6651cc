"""Where the files come from: signs that one is old, cut off, mixed up, or for another date."""

import calendar
import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from riskblatt.book.bank import Bank
from riskblatt.book.currencies import rates_in_use
from riskblatt.book.doubts.measure import Sign
from riskblatt.book.doubts.parts import ONLY_EXPORT
from riskblatt.book.doubts.whole_bank import CURVE
from riskblatt.messages.message import Message
from riskblatt.models.terms import Product
from riskblatt.report.sources import EXPORT, Appearance, SourceLine

#: The measure of the signs that something is as in the last report.
UNCHANGED = "Unverändert"
#: The measures of the signs that need no last report.
OF_THIS_RUN = ("Datum der Datei", "Letzte Zeile", "Doppelte Zeilen", "Ohne Geschäft")
_DATE, _LAST_LINE, _DOUBLED, _UNUSED = OF_THIS_RUN
#: A system may date its export on the last working day.
_DAYS_EARLY = 3
#: From this share of the balance sheet on, deals that cannot stand still make an unchanged export odd.
_SHOULD_MOVE = 0.01
_FEW_REPEATS = 0.2
#: Of at least so many customers, at most this share gets a rating in a quarter whose PD differs by over this factor.
_FEWEST_RATED, _FEW_JUMPS, _JUMP = 30, 0.2, 3
_YEAR = r"(?P<year>20\d\d)"
_DAYS = (
    rf"{_YEAR}[-_.]?(?P<month>[01]\d)[-_.]?(?P<day>[0-3]\d)",
    rf"(?P<day>[0-3]?\d)[-_.](?P<month>[01]?\d)[-_.]{_YEAR}",
    rf"(?P<day>[0-3]\d)(?P<month>[01]\d){_YEAR}",
    r"(?P<day>[0-3]\d)\.(?P<month>[01]\d)\.(?P<year>\d\d)",
)
_PERIODS = (
    rf"{_YEAR}[-_]?(?P<month>[01]\d)",
    rf"(?P<month>[01]\d)[-_./]{_YEAR}",
    rf"q(?P<quarter>[1-4])[-_/ ]?{_YEAR}",
    rf"{_YEAR}[-_/ ]?q(?P<quarter>[1-4])",
)


class Quarter(NamedTuple):
    """A report's inputs, and the files that they came from."""

    bank: Bank
    sources: Sequence[SourceLine]


def _dates_in(text: str) -> Iterator[datetime.date]:
    """A month or a quarter gives its last day."""
    for pattern in (*_DAYS, *_PERIODS):
        alone = re.compile(rf"(?<!\d){pattern}(?!\d)", re.IGNORECASE)
        for match in alone.finditer(text):
            found = {name: int(number) for name, number in match.groupdict().items()}
            try:
                first = datetime.date(2000 + found["year"] % 100, found.get("month", 3 * found.get("quarter", 0)), 1)
                yield first.replace(day=found.get("day", calendar.monthrange(first.year, first.month)[1]))
            except ValueError:
                continue
        text = alone.sub(" ", text)


def _other_date(file: Appearance, subject: str, valuation: datetime.date) -> Iterator[Sign]:
    """The name and the titles count each on their own. Titles may also say when the file was made."""
    for text in (file.name, "; ".join(file.titles)):
        days_late = [(day - valuation).days for day in _dates_in(text)]
        if days_late and not any(-_DAYS_EARLY <= days <= 0 for days in days_late):
            nearest = min(days_late, key=abs)
            problem = Message(
                "{subject}: the name or title of {file} says {day:date}, but the Stichtag is {valuation:date}. It is "
                "probably an export of another date."
            )
            day = valuation + datetime.timedelta(nearest)
            problem = problem.filled(subject=subject, file=file.name, day=day, valuation=valuation)
            yield Sign(subject, "", _DATE, nearest, problem)
            return


def signs_of_files(files: Sequence[Appearance], now: Quarter) -> Iterator[Sign]:
    for file in files:
        subject = _subject(file.subject, now)
        yield from _other_date(file, subject, now.bank.today.astype(datetime.date))
        if file.ends_short:
            problem = Message(
                "{subject}: the last line of {file} has fewer fields than all others. The file is probably cut off."
            )
            yield Sign(subject, "", _LAST_LINE, 0, problem.filled(subject=subject, file=file.name))
        if file.repeated > _FEW_REPEATS:
            problem = Message(
                "{subject}: {percent:.0f} % of the rows of {file} repeat an earlier one's deal and amount, and each "
                "counts. The export is probably doubled."
            )
            problem = problem.filled(subject=subject, file=file.name, percent=100 * file.repeated)
            yield Sign(subject, "", _DOUBLED, file.repeated, problem)


def signs_of_unused_rates(currencies: Iterable[str], now: Quarter) -> Iterator[Sign]:
    for code in sorted(set(currencies) - rates_in_use(now.bank.deals.rows).keys()):
        problem = Message("A Devisenkurs is given for {currency}, but no deal has that Währung.", currency=code)
        yield Sign(code, "", _UNUSED, 0, problem.then(Message("Is the column of the Währung empty?")))


def _subject(name: str, quarter: Quarter) -> str:
    exports = [line.detail for line in quarter.sources if line.kind == EXPORT]
    return ONLY_EXPORT if exports == [name] else name


def _should_have_moved(old: Bank, export: str | None, today: np.datetime64) -> float:
    """The volume of accounts, of loans that repay at least each quarter, and of deals that have matured."""
    deals, rows = old.deals, old.deals.rows
    repays = np.isin(deals.products(), (Product.ANNUITY, Product.INSTALMENT)) & (rows["frequency"] >= 4)
    moves = deals.are(Product.DEMAND, Product.CASH) | repays | (rows["maturity"] < today)
    return float(deals.balance[moves & (rows["source"] == export)].sum())


def _unchanged_exports(now: Quarter, before: Quarter) -> Iterator[Sign]:
    """A file that was only saved again has another checksum, but the same rows and volume."""
    deals = before.bank.deals
    size = deals.balance[deals.has_balance & deals.is_asset].sum()
    for new in (line for line in now.sources if line.kind == EXPORT):
        for old in (line for line in before.sources if line.kind == EXPORT):
            has_same_sums = new.rows == old.rows and abs((new.stated_volume or 0) - (old.stated_volume or 0)) < 0.005
            if new.checksum != old.checksum and not has_same_sums:
                continue
            if (volume := _should_have_moved(before.bank, old.detail, now.bank.today)) > _SHOULD_MOVE * size:
                subject = _subject(new.detail or "", now)
                problem = Message(
                    "{subject}: {file} has the last report's rows and volume to the cent, although {volume:,.0f} "
                    "thousand of it should have moved. It is probably the old export."
                )
                problem = problem.filled(subject=subject, file=new.file, volume=volume / 1000)
                yield Sign(subject, "", UNCHANGED, volume, problem)


def signs_of_standstill(now: Quarter, before: Quarter) -> Iterator[Sign]:
    """What is as in the last report, although the date is a new one."""
    if now.bank.today == before.bank.today:
        return
    yield from _unchanged_exports(now, before)
    new_curve, old_curve = now.bank.state.curve, before.bank.state.curve
    if new_curve is not None and old_curve is not None and new_curve.is_same_as(old_curve):
        problem = Message("Kurve: every rate is that of the last report. It is probably the old curve.")
        yield Sign(CURVE, "", UNCHANGED, float(new_curve.values.mean()), problem)
    old_rates = rates_in_use(before.bank.deals.rows)
    for code, rates in rates_in_use(now.bank.deals.rows).items():
        if code in old_rates and np.allclose(rates, old_rates[code], rtol=1e-9, atol=0):
            problem = Message(
                "{code}: the Devisenkurs is {rate:.6g}, as in the last report. It was probably carried over; give the "
                "Stichtag's in the job file, or in the mapping."
            )
            yield Sign(code, "", UNCHANGED, rates[1], problem.filled(code=code, rate=rates[1]))


def _ratings(bank: Bank) -> dict[str, tuple[str, float]]:
    """By customer, the rating and its PD."""
    deals, rows = bank.deals, bank.deals.rows
    is_rated = deals.may_default & rows.filled["borrower"] & (deals.pd > 0)
    ratings = zip(rows["rating"][is_rated].tolist(), deals.pd[is_rated].tolist(), strict=True)
    return dict(zip(rows["borrower"][is_rated].tolist(), ratings, strict=True))


def signs_of_mixed_up_ratings(now: Quarter, before: Quarter) -> Iterator[Sign]:
    """Ratings that went to the wrong customers leave every mean about as it was. A new scale changes no rating."""
    old, new = _ratings(before.bank), _ratings(now.bank)
    pairs = [(old[customer], rated) for customer, rated in new.items() if customer in old]
    jumps = sum(
        (was != rating or not rating) and not 1 / _JUMP <= pd / old_pd <= _JUMP for (was, old_pd), (rating, pd) in pairs
    )
    if len(pairs) >= _FEWEST_RATED and (share := jumps / len(pairs)) > _FEW_JUMPS:
        problem = Message(
            "Ratings: {percent:.0f} % of the customers have over three times or under a third of their last PD, where "
            "up to 20 % is usual. The column was probably sorted on its own, or filled with one grade."
        )
        yield Sign("Ratings", "", "Sprünge", share, problem.filled(percent=100 * share))
