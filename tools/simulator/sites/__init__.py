"""A seeded population of installations, and how the node does on each. CPython only."""
