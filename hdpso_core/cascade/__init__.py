"""The threshold model: a plain version to read, and the compiled kernels tested against it."""
