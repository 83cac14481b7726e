"""What an analysis found, as immutable values."""
