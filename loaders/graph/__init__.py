"""Turns parsed units into RiC-O, and gives them their keys."""
