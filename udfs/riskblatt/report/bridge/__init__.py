"""Why each figure moved. docs/report.md has the method.

pairing, both_lists   which row of the last list is which of this one
passing_time, steps   the states between the two reports
change                one step's effect, for which only the deals that it touches are valued
names, credit_steps   the deals or borrowers behind it
stories               what happened in it, in words
calculation           all steps in turn
sheets                the result as cells
"""
