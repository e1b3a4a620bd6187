"""Reads what a unit says about access in words."""
