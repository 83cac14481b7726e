"""Checks on how the file was read."""
