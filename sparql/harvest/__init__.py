"""Tracks a view for harvesters: which records there are, when each changed, and which are deleted."""
