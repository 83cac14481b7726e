"""The questions beside the grid: what is the outcome, which patients, which groups."""
