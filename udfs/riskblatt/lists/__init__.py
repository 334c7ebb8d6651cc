"""A table with a header becomes typed columns. This layer knows no banking: its caller declares the `Field`s.

table.py     splits the cells into columns below their header
mapping.py   reads the rules that a user states; implied.py derives them from the headers instead
reader.py    applies the rules, and returns `Records`: the good rows and the problems of the others
"""
