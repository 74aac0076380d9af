"""From a line's bookings and rate sheets to weekly demand. `run.py` has the steps."""
