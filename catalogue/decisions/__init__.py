"""Reads and writes the log of decisions about agents, places and subjects."""
