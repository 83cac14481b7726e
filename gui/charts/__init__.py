"""Charts on screen. This loads pyqtgraph, so the window imports it late."""
