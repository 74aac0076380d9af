"""Choosing the calls along one corridor, as a mixed-integer program."""
