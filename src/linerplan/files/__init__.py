"""Tables in: CSV folders, workbooks and LINERLIB."""
