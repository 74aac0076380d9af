"""A case as its author typed it: cells on sheets, which can be edited and saved as a copy."""
