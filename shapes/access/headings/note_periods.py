"""Records what the notes under unknown headings say about access to their unit."""

import re
from collections.abc import Iterator

from faszikel.ontology.headings import fold
from faszikel.shapes.access.days import last_day
from faszikel.shapes.access.headings.labelled_notes import NOTE
from faszikel.shapes.access.headings.unknown_headings import meaning_of_heading
from faszikel.shapes.access.period_recorder import PeriodRecorder, StatedTerm
from faszikel.shapes.access.policy import TermEffect
from faszikel.shapes.access.wording.restriction_text import read_entry
from faszikel.shapes.access.wording.text_periods import read_as_conditions

_LONGEST_ENTRY = 60  # characters; a longer note on a fonds is read as prose
# Under "Status", these may tell of any kind of work.
_PROGRESS_TERMS = ("in Bearbeitung", "nein", "no", "false", "falsch", "0")
_NO = re.compile(r"nein|no|false|falsch|0", re.I)
_YES = re.compile(r"ja|j|x|yes|y|true|wahr|1", re.I)
_OPENING_DAY = re.compile(r"(?:ab )?(?:[0-9.]{0,6}20[2-9][0-9])")
_STAFF_ONLY = TermEffect(audience="staff")


def read_notes(periods: PeriodRecorder) -> Iterator[StatedTerm]:
    """Record the blocks that labelled notes state, and yield the notes that act as a publication status."""
    status = periods.policy.settings.get("publicationStatus")
    status_terms = status.terms if status else {}
    for label, text in periods.stated.notes:
        meaning, note = meaning_of_heading(label), f"{label}: {text}"
        effect = status_terms.get(fold(text))
        if meaning == "restriction" and periods.stated.is_fonds and len(text) > _LONGEST_ENTRY:
            read_as_conditions(periods, NOTE, note)
        elif meaning == "restriction":
            for clause in read_entry("gesperrt" if _YES.fullmatch(text) else text):
                periods.close("block", periods.end_of_clause(clause), NOTE, note)
        elif meaning == "personal" and _YES.fullmatch(text):
            periods.close("block", None, NOTE, note)
        elif meaning == "status" and effect and effect.audience == "staff":
            if fold(text) not in map(fold, _PROGRESS_TERMS):
                yield StatedTerm(NOTE, note, _STAFF_ONLY)
        elif meaning == "internal" and _YES.fullmatch(text):
            yield StatedTerm(NOTE, note, _STAFF_ONLY)
        elif meaning == "use" and _NO.fullmatch(text):
            periods.close("block", None, NOTE, note)
        elif meaning == "release" and effect:
            yield StatedTerm(NOTE, note, effect)
        elif meaning in ("release", "use") and _OPENING_DAY.fullmatch(text):
            periods.close("block", last_day(text.removeprefix("ab ")), NOTE, note)
