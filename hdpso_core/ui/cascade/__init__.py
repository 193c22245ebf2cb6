"""The Cascade page's own parts."""
