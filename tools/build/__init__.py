"""Turns the board's source into the compiled image that is flashed."""
