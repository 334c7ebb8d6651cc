"""The large exposures of the deal list."""

from typing import Annotated

import numpy as np

from riskblatt.cells.lists import Records
from riskblatt.cells.results import Table
from riskblatt.functions.book.arguments import Scale, Tier1, deal_list
from riskblatt.functions.book.credit import EXAMPLE_LOANS
from riskblatt.functions.book.deal_list import DealList
from riskblatt.functions.book.exposures import Exposures
from riskblatt.functions.book.fields import CREDIT
from riskblatt.functions.book.plausibility import require_proportion
from riskblatt.functions.declaration import worksheet_function
from riskblatt.models.arrays import Flags
from riskblatt.models.credit.obligors import summed, weighted_mean
from riskblatt.models.regulation import crr3
from riskblatt.models.regulation import crr3_parameters as law

COUNTED = "nach Ausnahmen / after exemptions"


@worksheet_function(EXAMPLE_LOANS, 4000)
def BOOK_BORROWERS_TABLE(
    deals: Annotated[
        Records,
        deal_list(
            CREDIT, "group", "exposure_class", "exempt_share", needs=("borrower", "lgd"), glances=("standard_weight",)
        ),
    ],
    tier1: Tier1,
    scale: Scale,
) -> Table:
    """The list's borrowers and groups, largest exposure first, against Tier 1 with the marks of 10 % and 25 %. The
    columns for loss and PD feed MIN1_DEFAULT_EL and its kin.

    Lines and guarantees count in full, and collateral lowers only the loss. Defaulted loans count in the exposure and
    are shown apart, but are in neither loss nor PD. A group's PD is weighted by loss. The table has no total row.

    The marks refer to the exposure after exemptions, which gets a last column if the list has a Großkreditausnahme. A
    sovereign is exempt by itself only with a standard weight of 0, or without a weight and with a PD up to 0.05 %. An
    institution's limit is the higher of 25 % of Tier 1 and 150 million, and at most Tier 1.
    """
    with deals.naming():
        table = borrowers_table(Exposures(DealList(deals, scale), drawn=None), tier1)
    shows_counted = tier1 and "exempt_share" in deals.headers
    return table if shows_counted else Table(table.header[:-1], [row[:-1] for row in table.rows])


def _is_riskless_sovereign(book: Exposures) -> Flags:
    rows = book.listed.rows
    is_riskless = np.where(
        rows.filled["standard_weight"], rows["standard_weight"] == 0, book.pd <= law.RISKLESS_SOVEREIGN_PD
    )
    return np.asarray(is_riskless & (rows["exposure_class"] == law.ExposureClass.SOVEREIGN))


def borrowers_table(book: Exposures, tier1: float | None) -> Table:
    book.require_any()
    require_proportion(book.listed, tier1)
    (names, group), deals = book.groups(), book.listed.rows

    def are_all(kind: Flags) -> Flags:
        return summed(group, book.exposure * ~kind) == 0

    is_sovereign = _is_riskless_sovereign(book)
    exposure = summed(group, book.exposure)
    counted = summed(group, book.exposure * ~is_sovereign * (1 - np.nan_to_num(deals["exempt_share"])))
    columns = {
        "Kreditnehmer / borrower": np.array(names, dtype=object),
        "Exposure": exposure,
        "Verlust bei Ausfall / loss": summed(group, book.loss),
        "PD": weighted_mean(group, book.pd, book.loss),
        "davon ausgefallen / of which defaulted": summed(group, book.exposure * book.is_defaulted),
        "Geschäfte / deals": np.bincount(group),
    }
    if tier1:
        usual = law.LARGE_EXPOSURE_LIMIT * tier1
        limit = np.where(
            are_all(deals["exposure_class"] == law.ExposureClass.INSTITUTION), crr3.institution_limit(tier1), usual
        )
        marks = {
            "Staat / sovereign": are_all(is_sovereign),
            "ausgenommen / exempt": counted == 0,
            "über Institutsgrenze / over an institution's limit": (counted > limit) & (limit > usual),
            "über 25 %": counted > limit,
            "ab 10 %": counted >= law.LARGE_EXPOSURE * tier1,
        }
        columns["Anteil am Kernkapital / share of Tier 1"] = exposure / tier1
        columns["Schwelle / mark"] = np.select(list(marks.values()), list(marks), "")
    rows = np.unique(group[book.at_risk])
    rows = rows[np.argsort(-exposure[rows], kind="stable")]
    return Table.of_columns({name: column[rows] for name, column in (columns | {COUNTED: counted}).items()})
