"""Runs the steps, and assembles what they give. It names none of them."""
