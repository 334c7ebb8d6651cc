"""From the deal list to credit exposures, and from loans to borrowers and groups."""

import numpy as np

from riskblatt.functions.book.deal_list import DealList
from riskblatt.messages.message import Message, term
from riskblatt.models.arrays import Floats, Ints, require
from riskblatt.models.credit.obligors import Obligors
from riskblatt.models.regulation import crr3_parameters as law
from riskblatt.models.terms import Product
from riskblatt.models.zeillinger.connected import connected_groups


class Exposures:
    """Each array has a row for every deal, with 0 for those that bear no credit risk.

    `drawn` is the conversion factor of a line that states none. With None, lines and guarantees count in full.
    """

    def __init__(self, listed: DealList, drawn: float | None) -> None:
        self.listed, rows = listed, listed.rows
        is_rated = rows.filled["pd"] | rows.filled["rating"]
        self.at_risk = listed.may_default & (is_rated | ~listed.are(Product.CASH))
        self.is_defaulted = listed.is_defaulted
        rows.need(
            "lgd",
            self.at_risk
            & ~(self.is_defaulted & rows.filled["provision"])
            & ~(listed.are(Product.CASH) & (listed.pd == 0)),
        )
        rows.need(
            "rating" if "rating" in rows.headers else "pd", self.at_risk & ~rows.filled["pd"] & ~self.is_defaulted
        )
        problem = Message("the list has ratings without PDs. Pass the master scale: each grade beside its PD.")
        require(not (self.at_risk & np.isnan(listed.pd) & ~self.is_defaulted).any(), "scale", problem)
        self.pd = np.where(self.is_defaulted, 1, np.where(self.at_risk, listed.pd, 0.0))
        #: Of the row's own amount, and of what its limit leaves undrawn.
        self.own, self.undrawn = self._parts(drawn)
        self.exposure = self.own + self.undrawn
        loss = listed.loss_on(self.exposure)
        #: If it defaults, and for those that have.
        self.loss, self.lost = loss * ~self.is_defaulted, loss * self.is_defaulted

    def _parts(self, drawn: float | None) -> tuple[Floats, Floats]:
        listed, rows = self.listed, self.listed.rows
        of_line: Floats | float = 1.0
        of_guarantee: Floats | float = 1.0
        if drawn is not None:
            of_line, of_guarantee = (
                np.where(rows.filled["conversion_factor"], rows["conversion_factor"], default)
                for default in (drawn, law.GUARANTEE_FACTOR)
            )
        factor = np.select([listed.are(Product.CREDIT_LINE), listed.are(Product.GUARANTEE)], [of_line, of_guarantee], 1)
        own = np.where(
            listed.are(Product.SWAP), np.fmax(rows["market_value"], 0), listed.balance * listed.is_asset * factor
        )
        return own * self.at_risk, np.maximum(listed.line, 0) * of_line

    def require_any(self) -> None:
        require(self.at_risk.any(), "deals", Message("the list has no assets."))

    def groups(self) -> tuple[list[str], Ints]:
        """The name of each group or lone borrower, and each deal's index into them."""
        if self.listed.connected is None:
            self.listed.connected = self._connected()
        return self.listed.connected

    def _connected(self) -> tuple[list[str], Ints]:
        rows = self.listed.rows
        borrower = np.where(self.at_risk, rows["borrower"], "")
        names, group = connected_groups(borrower, np.where(self.at_risk, rows["group"], ""))
        # Only rows that name a group can contradict each other.
        Obligors(np.where(rows["group"] != "", borrower, "")).common(group, "group", term("group"))
        labels, first = rows.labels(), np.unique(group, return_index=True)[1]
        return [name or labels[row] for name, row in zip(names, first, strict=True)], group
