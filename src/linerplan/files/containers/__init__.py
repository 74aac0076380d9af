"""Step 1: text files, workbooks and data frames become grids of cells, which have no meaning yet."""
