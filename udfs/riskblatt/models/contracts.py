"""Repayment profiles of bullet, instalment and annuity contracts."""

from enum import IntEnum

import numpy as np

from riskblatt.models.arrays import Floats, Ints


class Repayment(IntEnum):
    BULLET = 0
    INSTALMENT = 1
    ANNUITY = 2


def outstanding_share(repayment: Ints, period_rate: Floats, paid: Ints | Floats, payments: Ints | Floats) -> Floats:
    """The share of the nominal still owed after `paid` of `payments` payments.

    An annuity owes (1 − v^(n−k)) / (1 − v^n), with v = 1 / (1 + period_rate).

    >>> outstanding_share(np.array([0, 1, 2]), np.array(0.1), np.array(1), np.array(2)).round(4)
    array([1.    , 0.5   , 0.5238])
    """
    left = np.maximum(payments - paid, 0)
    growth = np.log1p(period_rate)
    with np.errstate(invalid="ignore", divide="ignore"):
        annuity = np.expm1(-left * growth) / np.expm1(-payments * growth)
    amortising = np.where((repayment == Repayment.ANNUITY) & (growth != 0), annuity, left / payments)
    return np.where(repayment == Repayment.BULLET, left > 0, amortising)
