"""Simulation studies: designs, the measures of error, and the published presets."""
