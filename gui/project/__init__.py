"""The open project, its undo history, and the jobs that work out its results."""
