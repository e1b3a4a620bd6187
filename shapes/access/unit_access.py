"""What a unit states on access, and the closures that follow from it."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from faszikel.core.i18n import Text
from faszikel.shapes.access.restriction_text import NO_PERIOD, RestrictionClause


class AccessStatements(NamedTuple):
    """Everything about one unit that bears on access."""

    values: tuple[tuple[str, str], ...]  # field name and text
    notes: tuple[tuple[str, str], ...] = ()  # label and text
    end: date | None = None  # the end of the main span of its dates
    is_fonds: bool = False  # a fonds, a part of a fonds, or anything above
    is_file: bool = True  # a file, or anything below
    inherited: tuple[RestrictionClause, ...] = ()  # periods that a unit above lays on each of its files
    missing_field: str = ""  # a required field that neither this unit nor one above it fills
    other_texts: tuple[tuple[str, str], ...] = ()  # like `values`: a file's other texts that speak of a block


class ClosureReason(NamedTuple):
    """One statement of a unit, and the period that follows from it."""

    kind: str  # "protection", "block", "online", "copies", or "use" for a bar on use that hides nothing
    until: date
    field: str
    text: Text
    section: str  # of the guideline
    unclear: bool = False


@dataclass
class UnitAccess:
    """The closures that follow from one unit's statements. Each date is the last closed day."""

    reasons: list[ClosureReason] = field(default_factory=list)
    computed: dict[str, date] = field(default_factory=dict)  # the ends that were computed, by kind of period
    for_files_below: tuple[RestrictionClause, ...] = ()  # periods that count for each file on its own
    records: date = NO_PERIOD
    on_site: date = NO_PERIOD
    online: date = NO_PERIOD
    copies_online: date = NO_PERIOD
    internal: bool = False
    overrides_inherited: bool = False  # its own statements take the place of an inherited period
