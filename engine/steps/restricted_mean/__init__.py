"""The mean time without the event, up to a horizon."""
