"""Merging connected clients into one borrower (section 3.2)."""

from enum import IntEnum

import numpy as np

from riskblatt.models.arrays import Floats, Ints


class GroupPd(IntEnum):
    WEIGHTED = 0
    MEAN = 1
    WORST = 2


def merge_groups(loss: Floats, pd: Floats, group: Ints, rule: int) -> tuple[Floats, Floats]:
    """Each group's loss and PD. Weighting by loss, as Tabelle 3 averages PDs, keeps the expected loss.

    >>> merge_groups(np.array([30.0, 10.0]), np.array([0.01, 0.05]), np.array([0, 0]), GroupPd.WEIGHTED)
    (array([40.]), array([0.02]))
    """
    total, mean = np.bincount(group, loss).astype(float), np.bincount(group, pd) / np.bincount(group)
    if rule == GroupPd.WORST:
        worst = np.zeros(len(total))
        np.maximum.at(worst, group, pd)
        return total, worst
    if rule == GroupPd.WEIGHTED:
        np.divide(np.bincount(group, loss * pd), total, out=mean, where=total > 0)
    return total, mean
