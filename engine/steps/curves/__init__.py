"""Each group's curve, its figure, and the tables read from it."""
