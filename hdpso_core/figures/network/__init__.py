"""Pictures of a cascade on its hypergraph: what is drawn, where, and how it plays."""
