"""The groups against the control: tests, ratios and differences."""
