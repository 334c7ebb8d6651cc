"""Calculating and freezing a workbook without a spreadsheet program."""
