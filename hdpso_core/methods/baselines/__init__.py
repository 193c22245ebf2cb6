"""The methods that HDPSO is compared with, beside those in `methods/rankings.py`."""
