"""The result, its costs and its audit."""
