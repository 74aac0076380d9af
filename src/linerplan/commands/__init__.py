"""Each command, declared once for the terminal and the desk."""
