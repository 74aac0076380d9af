"""A result as a workbook that can be mailed as it is."""
