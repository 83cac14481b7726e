"""From results to a `Report` of sentences, tables and figure data, and on to each format."""
