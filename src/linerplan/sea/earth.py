"""A point on the Earth, and its size. Reading a case needs these, and loads no NumPy."""

Point = tuple[float, float]
"""Longitude and latitude."""
EARTH_RADIUS_MILES = 3440.065
