"""Carrying out a study's runs, on threads or on a cluster."""
