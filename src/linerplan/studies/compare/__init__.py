"""What changed from one plan, A, to another, B."""
