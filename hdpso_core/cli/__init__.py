"""The command line: a thin layer over the same calls that the dashboard makes."""
