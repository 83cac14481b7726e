"""From a Table and one analysis to clean arrays of patients."""
