"""Dates as archives write them: read into spans, and spelled as a guideline wants them."""

from faszikel.ontology.dates.conventions import DateConventions
from faszikel.ontology.dates.model import DateSpan, UnitDates
from faszikel.ontology.dates.reader import read_dates
from faszikel.ontology.dates.spelling import spell

__all__ = ["DateConventions", "DateSpan", "UnitDates", "read_dates", "spell"]
