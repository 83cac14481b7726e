"""What a report is made of, and its formats. It knows no step."""
