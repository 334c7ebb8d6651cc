"""A bank: its deal list, checks, exposures, capital and figures. Each calculation returns a named result.

exports/        a bank's files become the rows of one deal list
validation.py   sorts those rows into good ones and problems
deal_list.py    says what a good row means
bank.py         calculates each result once, with borrowers.py, credit.py, capital.py, value.py and so on
assessment.py   collects what the report shows
"""
