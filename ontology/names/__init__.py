"""Splits the names of persons, places and corporate bodies into their parts."""
