"""The table of patients at baseline."""
