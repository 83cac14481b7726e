"""What every tab is built from. Nothing here knows the open project."""
