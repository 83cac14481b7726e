"""Curves fitted by the chosen methods."""
