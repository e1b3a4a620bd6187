"""Checks files or a catalogue, waives findings, and explains who may see a unit."""
