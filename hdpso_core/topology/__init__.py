"""Measures, components, and the walks behind them."""
