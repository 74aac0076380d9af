"""Positions, passages, distances and route geometry."""
