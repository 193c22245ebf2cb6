"""Puts what a study found into words, tables and files.

Read `findings.py` first. It asks `kinds/` how each kind of study is presented. `exporting.py`
writes the files, `report.py` the HTML page, and `brief/` all that is said about a campaign.
"""
