"""What a unit states on access, and the closures that follow from it."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from faszikel.core.i18n import Text
from faszikel.shapes.access.days import NO_PERIOD
from faszikel.shapes.access.persons.unit_persons import NO_PERSONS, UnitPersons
from faszikel.shapes.access.questions import NO_ANSWERS, Answers, Doubt


class NamedFiles(NamedTuple):
    """The files that the words of an upper level single out."""

    numbers: tuple[tuple[int, int], ...] = ()  # ranges of the last number in their codes
    classes: tuple[str, ...] = ()  # the number or the title of a unit above them
    from_year: int = 0  # their dates end in this year or later
    signs: tuple[str, ...] = ()  # one of these, such as "*", stands in their text


class UnclearWords(NamedTuple):
    """Words about access that state no period, and how they are read until a steward has answered."""

    field: str
    wording: str  # of the question
    text: str  # the whole text in which they stand
    is_asked: bool = True  # false if another question covers them
    closes: bool = False  # whether they close a file while it is recent
    years: int = 0  # if they close it only for so many years from the end of its dates
    lapses: bool = True  # whether the question ends when the file is no longer recent
    closes_old: bool = False  # whether they close a file of any age, if they close at all
    end: date | None = None  # if they close only until that day
    named: NamedFiles | None = None  # if they close only these files


class RestrictionClause(NamedTuple):
    """The restriction that one clause of a text states."""

    block: bool = False  # it speaks of a block, not of a protection period
    end: date | None = None
    years: tuple[tuple[str, int], ...] = ()  # durations, each after "death", "birth" or "end" (of the dates)
    sliding: bool = False  # the years count for each file on its own
    unclear: bool = False
    # Said of only some records or in general terms, so that it does not close a whole fonds.
    general: bool = False
    words: UnclearWords | None = None  # of an upper level, if these take the place of a period


class AccessStatements(NamedTuple):
    """Everything about one unit that bears on access."""

    values: tuple[tuple[str, str], ...]  # field name and text
    notes: tuple[tuple[str, str], ...] = ()  # label and text
    end: date | None = None  # the end of the main span of its dates
    is_fonds: bool = False  # a fonds, a part of a fonds, or anything above
    is_file: bool = True  # a file, or anything below
    inherited: tuple[RestrictionClause, ...] = ()  # periods that a unit above lays on each of its files
    missing_field: str = ""  # a required field that neither this unit nor one above it fills
    latest_end: date | None = None  # like `end`, but for an undated unit that of the nearest dated unit above
    free_texts: tuple[
        tuple[str, str, str], ...
    ] = ()  # field name, text and place, where there may be a marking
    unexplained_remarks: tuple[
        tuple[str, str], ...
    ] = ()  # like `values`: short remarks that could be anything
    entries_aside: tuple[tuple[str, str], ...] = ()  # like `values`: see `set_entries_aside`
    doubts: tuple[Doubt, ...] = ()  # about its signs and its parent
    personal: Doubt | None = None  # if it looks personal
    has_period_above: bool = False  # whether a unit above it is, or was, closed by a period
    answers: Answers = NO_ANSWERS
    persons: UnitPersons = NO_PERSONS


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
    doubts: list[Doubt] = field(default_factory=list)  # those that have no answer
    further_facts: list[tuple[str, str]] = field(
        default_factory=list
    )  # predicate and object, as N-Triples terms
