"""Tells a phone when a node is in trouble, and when that has ended."""
