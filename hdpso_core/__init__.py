"""Influence maximization on hypergraphs."""
