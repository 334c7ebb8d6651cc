import numpy as np
import pytest

from riskblatt import functions as f
from riskblatt.models import cache


@pytest.mark.usefixtures("own_cache")
def test_a_repeat_is_not_calculated_and_the_oldest_result_goes_first(monkeypatch):
    monkeypatch.setattr(cache, "MAX_BYTES", 30_000)
    cache.forget()
    calculated = []
    for number in (1, 2, 3, 1, 4, 1, 2):
        cache.remembered(number, lambda number=number: calculated.append(number) or np.zeros(1000))
    assert calculated == [1, 2, 3, 4, 2]


def test_a_caller_cannot_change_the_next_ones_result():
    book = ([500, 300], 0.05, 0.5, 0.2)
    first = f.CREDIT_ES_CONTRIBUTION(*book)
    total, first[:] = first.sum(), 0
    assert f.CREDIT_ES_CONTRIBUTION(*book).sum() == total > 0
