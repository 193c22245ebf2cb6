"""Several tables as one hypergraph: the sheets of a workbook, or files that come together.

Each table is a `Part` of a `TableSet`. `matching.py` plans which of them belong together, and
`merging.py` carries that plan out. `stacking.py` is for a workbook with a sheet for each group.
"""
