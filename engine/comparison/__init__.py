"""Comparing groups, as R's survival package does."""
