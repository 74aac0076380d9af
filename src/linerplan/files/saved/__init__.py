"""Results that linerplan saved, read back."""
