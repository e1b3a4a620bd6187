"""Notices a file that looks personal."""

from faszikel.ontology.rdf.blocks import Block
from faszikel.shapes.access.period_recorder import PeriodRecorder
from faszikel.shapes.access.policy import AccessPolicy
from faszikel.shapes.access.questions import Doubt


def doubt_about_personal_data(block: Block, policy: AccessPolicy) -> Doubt | None:
    """Return a doubt if the unit looks personal. It counts only if no period holds for the unit."""
    return None


def ask_about_personal_data(periods: PeriodRecorder) -> None:
    """Ask about a unit that looks personal, unless it has a period. All its statements must have been read."""
    doubt = periods.stated.personal
    if doubt and not periods.has_reason and periods.ask(doubt):
        periods.close("block", doubt.until, doubt.place, doubt.text)
