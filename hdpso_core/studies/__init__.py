"""Runs, alone and by the thousand: plans, execution, statistics, storage and export."""
