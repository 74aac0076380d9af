"""The dated plan for empties. As `reposition`, this package would hide the public function."""
