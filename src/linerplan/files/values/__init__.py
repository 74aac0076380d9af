"""What step 2 makes of one cell: numbers, units, angles and dates, as people write them."""
