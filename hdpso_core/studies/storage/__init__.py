"""Keeping studies in the history and in files, and checking them when they come back."""
