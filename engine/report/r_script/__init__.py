"""A script and data with which a statistician can check the main tables in R."""
