"""The papers' printed figures, listed once for `riskblatt replicate`, the templates' checks and the tests."""

from riskblatt.replication import gersbach, hoelscher, pohl, reichardt, zeillinger
from riskblatt.replication.figures import Figure

PAPERS = {paper.key: paper for paper in (module.PAPER for module in (hoelscher, zeillinger, pohl, gersbach, reichardt))}


def all_figures() -> list[Figure]:
    return [figure for paper in PAPERS.values() for figure in paper.figures]
