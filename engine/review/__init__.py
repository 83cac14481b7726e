"""The checks that a statistical reviewer would make."""
