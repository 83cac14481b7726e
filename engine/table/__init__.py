"""The user's data as typed, and how its cells and headers are spelled."""
