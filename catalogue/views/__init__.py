"""Builds the view of each audience, and keeps it up to date."""
