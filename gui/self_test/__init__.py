"""The window's part in the self-test: being tested, and offering the test."""
