"""The Results tab, and the report view that Simulation shares."""
