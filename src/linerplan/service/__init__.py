"""Rotations, reachable distances and the cost of sailing."""
