"""Both kinds of error of the checks on the input: accidents that they miss, and honest quarters that they doubt."""

import copy
import random
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.workbooks import new_file
from riskblatt.errors import HostError, InputError
from tools.made_up.accidents import ACCIDENTS
from tools.made_up.banks import SHAPES, Files, RandomBank, random_shape
from tools.made_up.trial import Trial, saved

NAME = "The checks on the input"
_HONEST_BANKS = 200


class _Outcome(NamedTuple):
    accident: str
    bank: str
    matters: bool
    #: How many warnings it gives.
    alone: int
    with_previous: int


def _trial(files: Files) -> Trial:
    return Trial(saved(files, new_file("")))


def _outcomes() -> Iterator[_Outcome | None]:
    """None for files that are refused."""
    for seed, (bank, shape) in enumerate(SHAPES.items()):
        before, now = RandomBank(shape, seed).quarters
        previous, honest = _trial(before), _trial(now)
        for name, accident in ACCIDENTS.items():
            accident(files := copy.deepcopy(now), before)
            try:
                trial = _trial(files)
                matters = bool(trial.moved_from(honest))
            except (InputError, HostError):
                yield None
            else:
                yield _Outcome(name, bank, matters, len(trial.doubts()), len(trial.doubts(previous)))


def _doubted_honest_banks() -> int:
    count = 0
    for seed in range(_HONEST_BANKS):
        rng = random.Random(seed)
        before, now = map(_trial, RandomBank(random_shape(rng), seed, rng.uniform(0, 0.1)).quarters)
        count += bool(before.doubts() or now.doubts(before))
    return count


def report() -> bool:
    outcomes = list(_outcomes())
    matter = [each for each in outcomes if each and each.matters]
    silent_alone = [each for each in matter if not each.alone]
    silent = [each for each in matter if not each.with_previous]
    warnings = Counter(each.with_previous for each in matter)
    doubted = _doubted_honest_banks()
    print(f"{NAME}\n    {len(outcomes)} accidents: {outcomes.count(None)} refused, {len(matter)} move a figure")
    print(f"    silent with the last report: {len(silent)} (target: 0)", *silent)
    print(f"    silent without: {len(silent_alone)} (target: a tenth)", dict(Counter(each[0] for each in silent_alone)))
    print(f"    accidents by their number of warnings: {dict(sorted(warnings.items()))}")
    print(f"    honest banks in doubt: {doubted} of {_HONEST_BANKS} (target: under a twentieth)")
    return not silent and 10 * len(silent_alone) <= len(matter) and 20 * doubted < _HONEST_BANKS
