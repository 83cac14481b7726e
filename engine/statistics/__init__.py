"""Estimators and tests: patients in, numbers out."""
