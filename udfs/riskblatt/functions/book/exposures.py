"""From the deal list to credit exposures: ratings become PDs, and loans become borrowers and groups."""

from typing import Annotated

import numpy as np

from riskblatt.cells.contents import LABEL, MIXED, SHARE
from riskblatt.cells.lists import Records
from riskblatt.cells.pairs import Paired, Pairs
from riskblatt.errors import InputError
from riskblatt.functions.book.arguments import assets, require_amounts
from riskblatt.messages.message import Message, term
from riskblatt.models.arrays import Flags, Floats, Ints, group_by, label_key, refuse, require
from riskblatt.models.contracts import Product
from riskblatt.models.credit.obligors import Obligors
from riskblatt.models.zeillinger.connected import connected_groups

Scale = Annotated[
    Paired | None,
    Pairs(MIXED, "The master scale: each grade beside its PD.", keys=LABEL, values=SHARE, default=None),
]


def bears_credit_risk(deals: Records) -> Flags:
    return assets(deals) & (deals["product"] != Product.NON_INTEREST)


def _scale_by_grade(scale: Paired) -> dict[str, float]:
    pds: dict[str, float] = {}
    for grade, pd in zip(scale.keys, scale.values.tolist(), strict=True):
        is_new = pds.setdefault(label_key(grade), pd) == pd
        require(is_new, "scale", Message("the grade {grade:quoted} has two PDs. Keep one.", grade=grade))
    return pds


def _pds(deals: Records, scale: Paired | None, at_risk: Flags) -> Floats:
    by_rating = at_risk & ~deals.filled["pd"]
    deals.need("rating" if "rating" in deals.headers else "pd", by_rating)
    if not by_rating.any():
        return deals["pd"]
    if scale is None:
        raise InputError(
            Message("the list has ratings without PDs. Pass the master scale: each grade beside its PD."), "scale"
        )
    known, (grades, grade) = _scale_by_grade(scale), group_by(deals["rating"])
    pds = np.where(by_rating, np.array([known.get(label_key(each), np.nan) for each in grades])[grade], deals["pd"])
    problem = Message("{grade:quoted} is not in the master scale. Add it there.")
    refuse(by_rating & np.isnan(pds), "rating", lambda row: problem.filled(grade=deals["rating"][row]))
    return pds


class Exposures:
    """The assets and granted lines. Each array has a row for every deal, with an exposure of 0 for the others."""

    def __init__(self, deals: Records, scale: Paired | None, drawn: float) -> None:
        require_amounts(deals)
        self.deals, self.at_risk = deals, bears_credit_risk(deals)
        require(self.at_risk.any(), "deals", Message("the list has no assets."))
        deals.need("lgd", self.at_risk)
        self.exposure = deals["balance"] * self.at_risk * np.where(deals["product"] == Product.CREDIT_LINE, drawn, 1)
        self.pd, self.lgd = (
            np.where(self.at_risk, each, 0.0) for each in (_pds(deals, scale, self.at_risk), deals["lgd"])
        )
        self._borrower = np.where(self.at_risk, deals["borrower"], "")
        self.borrowers = Obligors(self._borrower)
        self.borrowers.common(self.pd, "rating" if "rating" in deals.headers else "pd", term("rating or PD"))
        self.is_defaulted = self.pd == 1
        #: If it defaults; 0 for a loan that has.
        self.loss = self.exposure * self.lgd * ~self.is_defaulted

    def groups(self) -> tuple[list[str], Ints]:
        """The name of each group or lone borrower, and each deal's index into them."""
        names, group = connected_groups(self._borrower, np.where(self.at_risk, self.deals["group"], ""))
        self.borrowers.common(group, "group", term("group"))
        labels, first = self.deals.labels(), np.unique(group, return_index=True)[1]
        return [name or labels[row] for name, row in zip(names, first, strict=True)], group
