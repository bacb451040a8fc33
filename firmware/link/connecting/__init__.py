"""Getting to the broker, and getting back to it."""
