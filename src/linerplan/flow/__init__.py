"""Laden and empty boxes over services."""
