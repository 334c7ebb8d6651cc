"""Cells to checked arrays, and results back to cells.

Reading runs in stages: `grid` separates numbers from other cells, `text` reads numbers and dates typed as text,
`contents` checks values, and `columns` and `series` drop headers and keep rows aligned.
"""
