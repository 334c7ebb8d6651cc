"""Puts together what the checks need to know about the files and the last report."""

from riskblatt.book.doubts.background import Background
from riskblatt.book.doubts.profile import Profile
from riskblatt.book.exports.tally import Part
from riskblatt.report.provenance import UNCHANGED, Quarter, signs_of_files, signs_of_standstill, signs_of_unused_rates
from riskblatt.report.sources import InputFiles


def _with_left_out(quarter: Quarter) -> Background:
    def left_out(part: Part) -> float:
        return float(sum(line.home_volume or 0 for line in quarter.sources if line.kind == part.value))

    return Background(left_out_assets=left_out(Part.ASSETS), left_out_liabilities=left_out(Part.LIABILITIES))


def background_of(now: Quarter, files: InputFiles, before: Quarter | None) -> Background:
    """The last report's profile is taken anew, so that a report of any release can be compared."""
    signs = [*signs_of_files(files.appearances, now), *signs_of_unused_rates(files.currencies, now)]
    if before is None:
        return _with_left_out(now)._replace(signs=signs)
    values = Profile(before.bank, _with_left_out(before)).values()
    return _with_left_out(now)._replace(before=values, signs=[*signs, *signs_of_standstill(now, before)])


def background_of_rerun(now: Quarter, files: InputFiles, first_run: Background) -> Background:
    """What the first run knew of the quarter before still holds."""
    own = background_of(now, files, None)
    standstill = [sign for sign in first_run.signs if sign.measure == UNCHANGED]
    return own._replace(before=first_run.before, signs=[*own.signs, *standstill])
