"""Reads whom a unit is about: the persons with their life dates, its group of files, and an anonymised title."""
