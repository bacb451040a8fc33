"""Readings and events that wait on flash while the broker is out of reach."""
