"""Bytes to rows of cells. Nothing here knows a hypergraph."""
