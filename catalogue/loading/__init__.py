"""Loads, reloads and removes sources."""
