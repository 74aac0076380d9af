"""Charts and maps. Loading them takes long, so only a page or the desk does."""
