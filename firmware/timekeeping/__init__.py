"""Uptime and the date, and the clock chip that keeps the date through a power cut."""
