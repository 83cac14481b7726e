"""Scripts that measure the figures in docs/validation.md. They are too slow for the suite."""
