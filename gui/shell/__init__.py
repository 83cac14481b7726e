"""The program's start, and the main window around the tabs."""
