"""Runs, guards and formats queries, and holds the exports that they drive. Internal."""
