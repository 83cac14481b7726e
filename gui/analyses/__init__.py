"""The list of a project's analyses, above the tabs."""
