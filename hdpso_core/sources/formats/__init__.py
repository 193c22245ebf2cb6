"""One module a format. Each reads into a `Builder`, and some write."""
