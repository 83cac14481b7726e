"""The groups' hazard ratios within subgroups."""
