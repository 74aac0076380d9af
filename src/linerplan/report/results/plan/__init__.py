"""What a weekly plan shows."""
