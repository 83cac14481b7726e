"""One reader per file format. Each turns a file into `Sheet`s and knows nothing of their meaning."""
