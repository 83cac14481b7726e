"""Values and helpers that every layer shares."""
