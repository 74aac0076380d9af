"""What the planner knows: the schema, its checks, and changes by target."""
