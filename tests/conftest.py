import functools
import gc
import os

# Each test process has one core. This must be set before numpy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from riskblatt.engine import loading
from riskblatt.models import cache

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# The tests read English unless they ask for German, whatever this machine speaks.
os.environ.pop("RISKBLATT_LANG", None)
os.environ["LANGUAGE"] = "en"

# Many tests recalculate the same templates, and then share their simulations and their parsed formulas.
cache.MAX_BYTES, cache.MAX_ENTRIES = 2**30, 5_000
loading._parse = functools.cache(loading._parse.__wrapped__)
# A workbook is millions of small objects, and at its usual pace the collector takes a third of the time.
gc.set_threshold(200_000, 20, 100)


@pytest.fixture
def own_cache(monkeypatch):
    """For a test that empties the cache: the other tests keep theirs."""
    monkeypatch.setattr(cache, "_results", {})
