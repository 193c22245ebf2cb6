"""Several tables as one hypergraph: the sheets of a workbook, or files that come together."""
