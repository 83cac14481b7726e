"""Figures and PDF reports, painted without a window, so that they can be made on the worker thread."""
