"""Asks about a unit that looks personal and has no period."""

from collections.abc import Sequence

from faszikel.shapes.access.period_recorder import PeriodRecorder, StatedTerm


def ask_about_personal_data(periods: PeriodRecorder, terms: Sequence[StatedTerm]) -> None:
    """Ask about a unit that looks personal, unless it has a period. All its statements must have been read."""
    doubt = periods.stated.personal
    if doubt and not (periods.has_reason or periods.stated.has_period_above) and periods.ask(doubt):
        periods.close("block", doubt.until, doubt.place, doubt.text)
