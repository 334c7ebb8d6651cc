"""What the rows of a deal list mean. Value, liquidity, credit risk and capital all start from this."""

import numpy as np

from riskblatt.cells.contents import MEANT_AS_PERCENT
from riskblatt.cells.lists import Records
from riskblatt.cells.pairs import Paired
from riskblatt.functions.book.currencies import in_home_currency, require_minor_currencies
from riskblatt.functions.book.fields import BOOK_PRODUCTS, NO_KEYWORD
from riskblatt.functions.common import ASSET, is_asset
from riskblatt.messages.message import Message
from riskblatt.models.arrays import Flags, Floats, Ints, group_by, label_key, refuse, require
from riskblatt.models.book.deals import Deals
from riskblatt.models.book.legs import Book
from riskblatt.models.dated_curve import DatedCurve
from riskblatt.models.dates import add_months
from riskblatt.models.terms import ON_BALANCE, Product, is_one_of, require_terms

_LATEST_START = 25 * 12
DEFAULTED_GROUP = "ausgefallen"


class DealList:
    """`rows` holds the cells, in home currency. Without a `scale`, a rating tells nothing about a default."""

    def __init__(self, listed: Records, scale: Paired | None) -> None:
        listed.need("balance")
        _require_sides(listed)
        self.rows = rows = in_home_currency(listed)
        self.balance, self._scale = rows["balance"], scale
        #: The groups of borrowers, once a table has needed them.
        self.connected: tuple[list[str], Ints] | None = None
        #: A row without a product is a loan.
        self._product = np.maximum(rows["product"], Product.BULLET)
        self.is_asset = is_asset(self._product, rows["side"], np.zeros(len(self.balance), dtype=bool))
        self.has_balance = self.are(*ON_BALANCE)
        require(
            self.is_asset | ~self.are(Product.CASH, Product.HOLDING),
            "side",
            Message("this product is always an asset. Correct the side."),
        )
        require_terms(
            self._product,
            {
                name: rows[name]
                for name in ("limit", "conversion_factor")
                if name in rows.headers and name in rows.values
            },
        )
        require_minor_currencies(rows, self.is_asset, self.has_balance)
        self.is_in_credit = self.are(Product.DEMAND) & ~self.is_asset & (rows["limit"] > 0)
        #: What a limit leaves undrawn. Positive if the bank has granted it.
        self.line = self._line()
        self.is_repaid = (self.balance == 0) & (self.line == 0)
        self.may_default = (self.is_asset & ~self.are(Product.NON_INTEREST, Product.SWAP) & ~self.is_repaid) | (
            self.line > 0
        )
        if "market_value" in rows.values:
            negative = Message("only a swap can have a negative one. Enter it without a sign.")
            require(~(rows["market_value"] < 0) | self.are(Product.SWAP), "market_value", negative)
            self.may_default |= self.are(Product.SWAP) & (rows["market_value"] > 0)
        #: NaN where it is not known.
        self.pd = self._pds()
        self.is_defaulted = self.may_default & ((self.pd == 1) | (np.isnan(self.pd) & (rows["provision"] > 0)))

    def are(self, *products: Product) -> Flags:
        return is_one_of(self._product, products)

    def _line(self) -> Floats:
        """The balance of a line is already its undrawn part."""
        limit = np.nan_to_num(self.rows["limit"]) * ~self.are(Product.CREDIT_LINE)
        return np.where(self.is_in_credit, limit, np.maximum(limit - self.balance, 0) * np.where(self.is_asset, 1, -1))

    def _pds(self) -> Floats:
        rows = self.rows
        # Of the PDs that could not be read, only a plain 100 changes a value.
        hints = {place: why.find(MEANT_AS_PERCENT) for place, why in rows.unread.get("pd", {}).items()}
        rows.need(
            "pd", np.isin(rows.places, [place for place, hint in hints.items() if hint and hint.values["value"] == 100])
        )
        by_rating = self.may_default & ~rows.filled["pd"] & rows.filled["rating"]
        if self._scale is None or not by_rating.any():
            return np.asarray(rows["pd"])
        known, (grades, grade) = _scale_by_grade(self._scale), group_by(rows["rating"])
        pds = np.where(by_rating, np.array([known.get(label_key(each), np.nan) for each in grades])[grade], rows["pd"])
        problem = Message("{grade:quoted} is not in the master scale. Add it there.")
        refuse(by_rating & np.isnan(pds), "rating", lambda row: problem.filled(grade=rows["rating"][row]))
        return pds

    def loss_on(self, exposure: Floats) -> Floats:
        """If it defaults. For a loan that has, its provision is the better figure."""
        rows = self.rows
        by_lgd = np.nan_to_num(rows["lgd"]) * np.maximum(exposure - np.nan_to_num(rows["collateral"]), 0)
        return np.where(self.is_defaulted & rows.filled["provision"], np.minimum(rows["provision"], exposure), by_lgd)

    def products(self) -> Ints:
        rows = self.rows
        is_annuity = (rows["product"] == NO_KEYWORD) & ((rows["payment"] > 0) | (rows["repayment_rate"] > 0))
        return np.where(is_annuity, Product.ANNUITY, self._product)

    def deals(self, valuation: np.datetime64, is_strict: bool = True) -> Deals:
        rows, product = self.rows, self.products()
        # The flows of a swap go on, and so does what the bank owes a customer whose line has defaulted.
        is_defaulted = self.is_defaulted & self.is_asset & ~self.are(Product.SWAP)
        rows.need("product", (product != Product.ANNUITY) & ~self.is_repaid & ~is_defaulted & is_strict)
        far = Message("it lies more than 25 years ahead. Write its year with four digits, or correct it.")
        require(
            ~(rows["start"] > add_months(valuation, _LATEST_START)) | self.are(Product.NON_INTEREST) | (not is_strict),
            "start",
            far,
        )
        sign = np.where(is_asset(product, rows["side"], (rows["start"] > valuation) & is_strict), 1, -1)
        own = {
            "product": product,
            "balance": sign * self.balance,
            "line": self.line * ~self.is_defaulted,
            "is_defaulted": is_defaulted,
            "write_down": self.loss_on(self.balance) * (is_defaulted & self.has_balance),
        }
        blank = np.full(len(product), np.nan)
        return Deals(**{name: rows.values.get(name, blank) for name in Deals._fields} | own)

    def for_value(self, valuation: np.datetime64, curve: DatedCurve | None = None) -> Book:
        rows = self.rows
        rows.need("lgd", self.is_defaulted & self.is_asset & self.has_balance & ~rows.filled["provision"])
        problem = Message("it exceeds the Restschuld and the limit. Check it and its unit.")
        require(
            ~(self.is_defaulted & (rows["provision"] > self.balance + np.abs(self.line) + 0.01)), "provision", problem
        )
        return Book(self.deals(valuation), valuation, False, curve)

    def for_liquidity(self, valuation: np.datetime64) -> Book:
        return Book(self.deals(valuation), valuation, True)

    def groups(self, among: Flags | slice = slice(None)) -> tuple[list[str], Ints]:
        """Names such as "Aktiva: Annuität", and each row's index into them. Defaulted loans are a group of their
        own."""
        names = [*(BOOK_PRODUCTS.spellings[each][1] for each in Product), DEFAULTED_GROUP]
        kind = np.where(self.is_defaulted & self.is_asset & self.has_balance, len(Product), self.products())
        keys, group = np.unique((kind + len(names) * ~self.is_asset)[among], return_inverse=True)
        return [f"{('Aktiva', 'Passiva')[key // len(names)]}: {names[key % len(names)]}" for key in keys], group


def _require_sides(deals: Records) -> None:
    """A pivot table writes a side once, above the rows that have it."""
    tops = np.flatnonzero(deals.filled["side"])
    if len(tops) and tops[0] == 0 and np.diff(sides := deals["side"][tops]).all():
        sizes = np.diff(tops, append=len(deals.places))
        require(
            deals.filled["side"] | ((sizes <= 2) | (sides == ASSET)).repeat(sizes),
            "side",
            Message(
                "a blank means Aktiva, but here the side seems to stand only at the top of each block. Fill in every "
                "row."
            ),
        )


def _scale_by_grade(scale: Paired) -> dict[str, float]:
    pds: dict[str, float] = {}
    for grade, pd in zip(scale.keys, scale.values.tolist(), strict=True):
        is_new = pds.setdefault(label_key(grade), pd) == pd
        require(is_new, "scale", Message("the grade {grade:quoted} has two PDs. Keep one.", grade=grade))
    return pds
