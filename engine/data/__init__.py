"""From a file to a `Table` of cells as typed, and on to a `Cohort` of clean arrays."""
