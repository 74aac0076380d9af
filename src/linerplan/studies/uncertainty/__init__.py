"""One choice of services for many scenarios, with cargo and empties adapting in each."""
