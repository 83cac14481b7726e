"""Columns made from others, and conditions on rows."""
