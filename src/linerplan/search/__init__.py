"""Choosing services: exact on a corridor, heuristic on a network."""
