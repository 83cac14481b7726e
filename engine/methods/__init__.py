"""The estimators. `registry` lists them."""
