"""What each kind of result shows, declared in its `Presentation`."""
