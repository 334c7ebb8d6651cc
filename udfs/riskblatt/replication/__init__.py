"""What the papers print, listed once for the templates, `riskblatt replicate` and the tests."""

from riskblatt.replication import gersbach, hoelscher, pohl, reichardt, zeillinger

PAPERS = {paper.key: paper for paper in (module.PAPER for module in (hoelscher, zeillinger, pohl, gersbach, reichardt))}
