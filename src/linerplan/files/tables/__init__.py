"""Step 2: the table is found on a grid, its headers become columns, and its cells become rows."""
