"""What the steps that fit a regression share."""
