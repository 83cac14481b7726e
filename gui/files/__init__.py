"""Files in and out: opening, saving, recovery, exports and preferences."""
