"""The dialogs for new columns, labels, conditions and newer data."""
