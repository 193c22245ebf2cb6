"""Models of spreading: one a file, listed in `registry.py`. `model.py` says what each offers."""
