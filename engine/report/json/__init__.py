"""Results as JSON. Scripts depend on these names: add to them, and rename none."""
