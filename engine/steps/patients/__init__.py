"""Who was analysed, and whether the file was read as it was meant."""
