"""What the user asked for, and the file that keeps it."""
