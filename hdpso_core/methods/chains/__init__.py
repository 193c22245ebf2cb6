"""The search behind HDPSO+, the curve of spread against k, and the fewest seeds for a goal."""
