"""Each step's entries in the Methods tab, with their forms."""
