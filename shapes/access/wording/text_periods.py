"""Records the periods that a unit states in words, and those that the units above it lay on it."""

from collections.abc import Sequence
from datetime import date

from faszikel.core.i18n import tr
from faszikel.shapes.access.days import FOREVER
from faszikel.shapes.access.period_recorder import PeriodRecorder
from faszikel.shapes.access.unit_access import RestrictionClause
from faszikel.shapes.access.wording.restriction_text import (
    applies_to_some_files,
    explicit_ends,
    read_prose,
    says_closed,
    says_open,
)

_EARLIEST_REMARK_END = date(2000, 1, 1)  # a road that was "gesperrt bis 1950" is what the file is about


def _kind_of(clause: RestrictionClause) -> str:
    return "block" if clause.block else "protection"


def apply_clauses(
    periods: PeriodRecorder, name: str, text: str, clauses: Sequence[RestrictionClause], has_end: bool = False
) -> None:
    """Record the periods of the clauses that were read from `text`, and those for the files below."""
    stated = periods.stated
    # Beside a general period, one from death or birth is only for the files that say so.
    has_general_period = any("end" in dict(clause.years) for clause in clauses)
    personal_is_for_all = not applies_to_some_files(text) and not has_general_period
    for clause in clauses:
        years = tuple((base, number) for base, number in clause.years if personal_is_for_all or base == "end")
        if years and not stated.is_file:
            periods.access.for_files_below += (RestrictionClause(clause.block, years=years),)
        # Said of a fonds, "30 years" means each of its files, and not the fonds' own description.
        years_are_for_files = stated.is_fonds or (clause.sliding and not stated.is_file)
        if clause.years and years_are_for_files:
            clause = clause._replace(years=())
            if not clause.end:
                continue
        day = periods.end_of_clause(clause)
        may_stay_unclear = has_end or (clause.general and not stated.is_file)
        if day or not may_stay_unclear:
            periods.close(_kind_of(clause), day, name, text)


def read_texts(periods: PeriodRecorder) -> None:
    """Read the periods from prose on access, and the ends that remarks and other texts state outright."""
    rules = periods.policy.periods.values()
    has_end = any(periods.texts(rule.end) for rule in rules)
    ground_fields = {name for rule in rules for name in rule.ground}
    for name, text in periods.texts(name for name in periods.policy.prose if name not in ground_fields):
        apply_clauses(periods, name, text, read_prose(text), has_end)
    for name, text in periods.texts(periods.policy.remarks):
        apply_clauses(periods, name, text, explicit_ends(text))
    for name, text in periods.stated.other_texts:
        recent = [clause for clause in explicit_ends(text) if (clause.end or FOREVER) >= _EARLIEST_REMARK_END]
        apply_clauses(periods, name, text, recent)


def overrides_inherited(periods: PeriodRecorder, name: str, text: str) -> bool:
    """True if this value takes the place of a period that a unit above lays on its files."""
    if name not in periods.policy.access_fields:
        return False
    if name not in periods.policy.prose:
        return True
    return periods.has_reason or bool(periods.declared_free) or says_open(text)


def apply_inherited(periods: PeriodRecorder) -> None:
    """Record the periods that the units above lay on this file."""
    for clause in periods.stated.inherited:
        _, number = clause.years[0]
        # Scripts may read the English of `explain`, which has always had both words.
        text = tr("{number} Jahre / years", number=number)
        periods.close(_kind_of(clause), periods.end_of_years(clause), "accessConditions", text)


def read_unexplained_marks(periods: PeriodRecorder) -> None:
    """Close a unit that is marked as blocked in its code, its title or a remark, if nothing says why."""
    for name, text in periods.texts(("reference", "title")):
        # A title may tell of a road that was blocked. A code does not, and so needs no brackets.
        marks = (mark if name == "title" else mark.strip("()[]") for mark in periods.policy.marks)
        if not periods.has_reason and any(mark.lower() in text.lower() for mark in marks):
            periods.close("block", None, name, text)
    for name, text in (*periods.texts(periods.policy.remarks), *periods.stated.other_texts):
        if not periods.has_reason and name != "title" and says_closed(text):
            periods.close("block", None, name, text)


def read_as_conditions(periods: PeriodRecorder, name: str, text: str, has_end: bool = False) -> None:
    """Record the periods in a text that is about access. `has_end` says whether a field states an end as well."""
    apply_clauses(periods, name, text, read_prose(text), has_end)
