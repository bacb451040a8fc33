"""Sends firmware and configs to nodes through their broker. docs/updates.md tells the story."""
