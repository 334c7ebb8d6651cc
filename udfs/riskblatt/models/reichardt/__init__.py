"""Reichardt (2005): Marktzinsmethode against market value, the bank as a CDO, and Jarrow's model."""
