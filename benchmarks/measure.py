"""What a benchmark is, and how it is measured."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from riskblatt.models import cache

_SECONDS_OF_REPEATS = 5.0
_MAX_REPEATS = 200


class Contest(NamedTuple):
    """Two ways to the same result, on inputs that are already built."""

    ours: Callable[[], Any]
    baseline: Callable[[], Any] | None = None


@dataclass(frozen=True)
class Case:
    """`slowest` is the target for our time over the baseline's. `grows_from` is a size to compare with ten times it."""

    name: str
    contest: Callable[[int], Contest]
    size: int
    against: str = ""
    slowest: float | None = None
    grows_from: int | None = None
    most_bytes: int | None = None
    #: The target for our memory over the baseline's.
    most_memory: float | None = None
    #: Relative tolerance between the two results; simulations draw different random numbers. None is for a
    #: baseline that does another job.
    agreement: float | None = 1e-9


def best_times(*calls: Callable[[], Any]) -> tuple[list[float], list[Any]]:
    """Each call's best time and its result. The calls take turns, so that a busy machine slows them alike."""
    times: list[list[float]] = [[] for _ in calls]
    results: list[Any] = [None] * len(calls)
    for repeat in range(_MAX_REPEATS):
        for index, call in enumerate(calls):
            if repeat == 0 or sum(times[index]) < _SECONDS_OF_REPEATS:
                cache.forget()
                start = time.perf_counter()
                results[index] = call()
                times[index].append(time.perf_counter() - start)
    return list(map(min, times)), results


def times_of(case: Case) -> list[float]:
    """Our time and the baseline's, if there is one. A baseline that computes something else is an error."""
    times, results = best_times(*filter(None, case.contest(case.size)))
    if len(results) == 2 and case.agreement is not None:
        np.testing.assert_allclose(results[0], results[1], case.agreement, 1e-9, err_msg=case.name)
    return times


def peak_bytes(case: Case, size: int, of_baseline: bool = False) -> int:
    """The most that Python and numpy hold at once during our call, its inputs included."""
    tracemalloc.start()
    try:
        contest = case.contest(size)
        cache.forget()
        tracemalloc.reset_peak()
        (contest.baseline if of_baseline and contest.baseline else contest.ours)()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def growth(case: Case, size: int) -> tuple[float, float]:
    """The factors by which time and memory grow from `size` to ten times it."""
    (small, large), _ = best_times(case.contest(size).ours, case.contest(10 * size).ours)
    return large / small, peak_bytes(case, 10 * size) / peak_bytes(case, size)
