"""The parts from which the papers' templates are built: sheets of lists, tables, results, charts and comparisons."""
