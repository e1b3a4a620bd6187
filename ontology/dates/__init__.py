"""Reads dates as archives write them, and spells them as a guideline prescribes.

A text passes through tokens.py, then points.py (one date), ranges.py (a list of ranges) and text.py (the whole
text with its brackets). The German words that are read and written here are data, and are never translated.
"""

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import DateSpan, UnitDates
from faszikel.ontology.dates.reader import read_dates
from faszikel.ontology.dates.spelling import spell

__all__ = ["DateConventions", "DateSpan", "UnitDates", "read_dates", "spell"]
