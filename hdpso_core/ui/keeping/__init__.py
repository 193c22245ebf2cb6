"""What outlives a tab: a visitor's hypergraphs, settings and studies."""
