"""The Hypergraph page's own parts."""
