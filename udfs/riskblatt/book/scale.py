"""The master scale (Ratingskala): each grade's PD."""

import numpy as np

from riskblatt.cells.pairs import Paired
from riskblatt.errors import InputError
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Floats, Texts, group_by, label_key


def pds_by_grade(scale: Paired) -> dict[str, float]:
    """By `label_key`. A grade may stand twice only with the same PD."""
    pds: dict[str, float] = {}
    for grade, pd in zip(scale.keys, scale.values.tolist(), strict=True):
        if pds.setdefault(label_key(grade), pd) != pd:
            raise InputError(Message("the grade {grade:quoted} has two PDs. Keep one.", grade=grade), "scale")
    return pds


def pds_of(ratings: Texts, scale: Paired) -> Floats:
    """Each rating's PD, or NaN if the scale lacks it."""
    known = pds_by_grade(scale)
    grades, index = group_by(ratings)
    return np.array([known.get(label_key(grade), np.nan) for grade in grades])[index]
