"""A real campaign: its terms, its scenarios, the search under them, and the reasons for a list."""
