"""Reads a guideline's ways of writing a field."""
