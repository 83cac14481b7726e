"""A folder for each thing that a user asks for. A step may read another's `result` module, and nothing else of it."""
