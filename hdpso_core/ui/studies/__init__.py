"""The parts of Optimize, Compare, Sensitivity and History."""
