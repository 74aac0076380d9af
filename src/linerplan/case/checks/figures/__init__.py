"""Figures that cannot be right: far outside their usual range, or at odds with each other."""
