"""Results out: terminal, JSON, workbook, CSV and HTML."""
