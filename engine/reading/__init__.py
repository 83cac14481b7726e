"""From a file to a Table."""
