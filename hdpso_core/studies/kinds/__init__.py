"""One kind of study a file, with its analysis."""
