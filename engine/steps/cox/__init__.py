"""Cox and Fine-Gray models of the user's terms, and adjusted curves."""
