"""The commands. docs/command-line.md describes them."""
