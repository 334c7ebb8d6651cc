"""Work past a limit is refused before it allocates: each call runs under a memory cap far below what it would need."""

import subprocess
import sys
from itertools import chain, repeat

import pytest

PRELUDE = """
import resource
import numpy as np
import pandas, scipy.optimize, scipy.special
from riskblatt import InputError, functions as f
f.all_functions()
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 2**29,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
many, spread = np.ones(1_000_000), np.linspace(0.01, 0.2, 1_000_000)
deposits = ("demand", "P", 1, 0, "31.12.2100", "31.12.2026", 1, 0.05)
"""
CALLS = [
    "f.CREDIT_VAR([1, 2], 0.01, 0.5, 0.2, scenarios=10**10)",
    "f.CREDIT_VAR(many, spread, 0.5, 0.2, scenarios=1_000_000)",
    "f.CREDIT_ES(many[:5000], 0.01, 0.5, 0.2, sector=np.arange(5000.0))",
    "f.IRB_STUDY_TABLE('retail', [10**6] * 100, 1, 0.1, 0.001, 0.01, 0.1, 1, 0.2, 0.5)",
    "f.IRB_STUDY_TABLE(['corporate', 'retail'], [10_000, 900_000], 1, 0.1, 0.001, 0.05, 0.1, 1, 0.2, "
    "0.5, scenarios=2_000_000)",
    "f.EXACT_DEFAULTS_EL(many, spread, 500_000)",
    "f.MIN1_DEFAULT_EL(many, spread, None, 0.999)",
    "f.LIQ_SIM_LADDER_TABLE(*deposits, scenarios=2_000_000)",
    "f.LIQ_SIM_STRESS_TABLE(*deposits[:6], 0.03, 0, 0, *deposits[6:], periods_per_year=12, scenarios=100_000)",
    "f.LIQ_POSITION_GAPS('annuity', 'A', many, 0.03, '31.12.2100', '31.12.2026', 12)",
    "f.LIQ_POSITION_GAPS('demand', 'A', 1, spread[:100_000], None, '31.12.2026', 1, 0.05)",
    "f.LIQ_BALANCE(-many, 0.03, 0.01)",
    "f.LIQ_BALANCE(np.ones((4000, 1200)), 0.03, 0.01)",
    "f.LOAN_CASH_FLOWS(many, 0.03, 100)",
    "f.TRANCHE_SPREAD(0, 0.03, 100_000, 0.01, 0.4, 0.999, 0.03, 100, 12)",
    "f.JARROW_BOND_PRICE(100 * many, 0.03, 0.1, 0.01, 0.01, 0, 0.4, 0.05, frequency=12)",
    "f.GR_GRID_TABLE(1, 'A', 0, 0, 0, 1, 0, spread, many)",
]


@pytest.fixture(scope="module")
def said():
    """A line for each call. One that ends the process leaves the later ones without theirs."""
    attempts = (
        f"try:\n    {call}\n    print()\nexcept InputError as error:\n    print(error, flush=True)" for call in CALLS
    )
    code = "\n".join([PRELUDE, *attempts])
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    return dict(zip(CALLS, chain(result.stdout.splitlines(), repeat(result.stderr[-500:])), strict=False))


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
@pytest.mark.parametrize("call", CALLS)
def test_refused_under_a_memory_cap(said, call):
    assert "the limit is" in said[call] or "from 10 to 2,000,000" in said[call], said[call]
