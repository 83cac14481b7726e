"""Optimisers and array layouts that know nothing of any distribution."""
