"""One run: its record, and how a method or a user's function is run."""
