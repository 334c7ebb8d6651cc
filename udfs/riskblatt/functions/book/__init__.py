"""The BOOK_ functions, which take a deal list as one argument, call `riskblatt.book` and lay out its results."""
