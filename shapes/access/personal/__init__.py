"""Notices a file that looks personal, and asks about it if it has no period."""

from faszikel.shapes.access.personal.asking import ask_about_personal_data, describe_personal
from faszikel.shapes.access.personal.detector import PersonalDataDetector

__all__ = ["PersonalDataDetector", "ask_about_personal_data", "describe_personal"]
