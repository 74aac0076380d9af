"""What can be wrong with a case. `rules` lists the checks, and each is one function."""
