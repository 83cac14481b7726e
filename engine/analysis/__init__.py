"""From a Cohort to Results."""
