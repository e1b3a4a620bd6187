"""Asks about the signs of a restriction that stand outside a unit's text, and about a parent that is not found."""

from faszikel.loaders.signs import describe_sign
from faszikel.shapes.access.signs.doubts import doubts_about_signs, withhold_marked_parts
from faszikel.shapes.access.signs.verdicts import judge_sign

__all__ = ["describe_sign", "doubts_about_signs", "judge_sign", "withhold_marked_parts"]
