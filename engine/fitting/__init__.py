"""Numerical machinery shared by the methods. It fits many samples at once, as arrays."""
