"""Judges the columns and labelled notes whose heading is no known field."""
