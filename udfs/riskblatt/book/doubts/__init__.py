"""Checks the input by its numbers: the report's profile (Steckbrief), and the doubts that follow from it."""
