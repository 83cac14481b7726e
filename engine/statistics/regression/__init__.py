"""Regression on risk sets."""
