"""Makes and extends a source's release record from its survey."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date

from faszikel.catalogue.access.state import column_names
from faszikel.catalogue.access.survey import SourceSurvey, SurveyedUnit
from faszikel.catalogue.decisions.release_records import ReleaseRecord
from faszikel.catalogue.holdings import SourceSummary
from faszikel.ontology.audiences import PUBLIC
from faszikel.shapes.access.days import FOREVER, NO_PERIOD
from faszikel.shapes.access.holds import closures_by_identity
from faszikel.shapes.access.inheritance import (
    NEVER_CLOSED,
    UnitClosure,
    absent_until,
    is_running,
    later_closure,
)
from faszikel.shapes.access.policy import AccessPolicy
from faszikel.shapes.access.redaction import hidden_fields

_LONG_WORD = re.compile(r"\w{5,}")


def _still_running(closure: UnitClosure) -> UnitClosure:
    today = date.today()
    return UnitClosure(*(day if is_running(day, today) else NO_PERIOD for day in closure))


def _earliest_by_identity(survey: SourceSurvey) -> dict[str, UnitClosure]:
    """Return the running closure of each identity. Where units share a title or a code, the earliest counts."""
    closures = [_still_running(group.closure) for group in survey.groups]
    found: dict[str, UnitClosure] = {}
    for unit in survey.units:
        closure = closures[unit.group]
        for identity in unit.name.identities(unit.key):
            other = found.setdefault(identity, closure)
            if other != closure:
                found[identity] = UnitClosure(*map(min, other, closure))
    return found


def _grouped(closures: Mapping[str, UnitClosure]) -> dict[UnitClosure, str]:
    """Return the closures in the form of a record, without those that have ended."""
    identities: dict[UnitClosure, list[str]] = defaultdict(list)
    for identity, closure in closures.items():
        identities[closure].append(identity)
    running: dict[UnitClosure, list[str]] = defaultdict(list)
    for closure, group in identities.items():
        running[_still_running(closure)] += group
    return {closure: " ".join(sorted(group)) for closure, group in running.items() if closure != NEVER_CLOSED}


def with_closures_of(record: ReleaseRecord, survey: SourceSurvey) -> ReleaseRecord:
    """Return a record that also keeps closed whatever is closed in the survey."""
    closures = closures_by_identity(record.closures)
    if any(_still_running(group.closure) != NEVER_CLOSED for group in survey.groups):
        for identity, closure in _earliest_by_identity(survey).items():
            earlier = closures.setdefault(identity, closure)
            if earlier != closure:
                closures[identity] = later_closure(earlier, closure)
    return replace(record, closures=_grouped(closures), released_as="")


def without_closures_of(record: ReleaseRecord, survey: SourceSurvey) -> ReleaseRecord:
    """Return a record without the closures that the source states itself."""
    stated = _earliest_by_identity(survey)
    missing = {
        identity: closure
        for identity, closure in closures_by_identity(record.closures).items()
        if identity not in stated or later_closure(stated[identity], closure) != stated[identity]
    }
    return replace(record, closures=_grouped(missing))


def _units_only_in(survey: SourceSurvey, other: SourceSurvey) -> list[SurveyedUnit]:
    """Return the units of one version of a source that the other has under none of their identities."""
    known = {identity for unit in other.units for identity in unit.name.identities(unit.key)}
    return [
        unit
        for unit in survey.units
        if not unit.is_implied and known.isdisjoint(unit.name.identities(unit.key))
    ]


def _closed_and_gone(before: SourceSurvey, after: SourceSurvey) -> list[SurveyedUnit]:
    gone = _units_only_in(before, after)
    return [unit for unit in gone if is_running(before.closure_of(unit).online, date.today())]


def loses_closures(before: SourceSurvey, after: SourceSurvey) -> bool:
    """True if the second version of a source closes a unit for a shorter time, or lacks a closed one."""
    old, new = _earliest_by_identity(before), _earliest_by_identity(after)
    opens_earlier = any(later_closure(old[key], new[key]) != new[key] for key in old.keys() & new.keys())
    return opens_earlier or bool(_closed_and_gone(before, after))


def _with_units_closed(
    record: ReleaseRecord, units: Iterable[tuple[SurveyedUnit, UnitClosure]]
) -> ReleaseRecord:
    closures = closures_by_identity(record.closures)
    for unit, closure in units:
        for identity in unit.name.identities(unit.key):
            closures[identity] = later_closure(closure, closures.get(identity, NEVER_CLOSED))
    grouped = _grouped(closures)
    return record if grouped == record.closures else replace(record, closures=grouped, released_as="")


def with_new_units_closed(record: ReleaseRecord, before: SourceSurvey, after: SourceSurvey) -> ReleaseRecord:
    """Return a record that keeps closed the units which only the second version of a source has."""
    return _with_units_closed(
        record, ((unit, absent_until(FOREVER)) for unit in _units_only_in(after, before))
    )


def _signs_of(unit: SurveyedUnit) -> set[str]:
    """Return what a unit is likely to keep when it gets a new code and a new title: its dates and its longer words."""
    return {f"dates {unit.dates}", *_LONG_WORD.findall(unit.title.casefold())}


def with_successors_closed(
    record: ReleaseRecord, before: SourceSurvey, after: SourceSurvey, other_records: Iterable[ReleaseRecord]
) -> ReleaseRecord:
    """Return a record that keeps closed each new unit which may be a closed one under another name, or from elsewhere.

    The first resembles a closed unit that has gone. The second has the code and the title of one in another source.
    """
    closures_by_sign: dict[str, UnitClosure] = {}
    for gone in _closed_and_gone(before, after):
        for sign in _signs_of(gone):
            closures_by_sign[sign] = later_closure(
                before.closure_of(gone), closures_by_sign.get(sign, NEVER_CLOSED)
            )
    new_units = _units_only_in(after, before)
    held = [
        (unit, closures_by_sign[sign])
        for unit in new_units
        for sign in _signs_of(unit) & closures_by_sign.keys()
    ]
    for other in other_records if new_units else ():
        closures = closures_by_identity(other.closures)
        for unit in new_units:
            _, *code_and_title = unit.name.identities(unit.key)
            if code_and_title and all(identity in closures for identity in code_and_title):
                held.append((unit, closures[code_and_title[0]]))
    return _with_units_closed(record, held)


def with_all_withheld_in(
    record: ReleaseRecord, survey: SourceSurvey, summary: SourceSummary, policy: AccessPolicy
) -> ReleaseRecord:
    """Return a record that also keeps the survey's closed units, withheld texts and withheld columns closed."""
    columns = record.columns
    if summary.headings:
        # A field that the profile hides from the public must still reach the reading room.
        withheld = survey.withheld_fields - hidden_fields((policy,), PUBLIC)
        columns = tuple(sorted(set(column_names(summary) if columns is None else columns) - withheld))
    texts = " ".join(sorted({*record.withheld_texts.split(), *survey.details.withheld_texts.split()}))
    return replace(with_closures_of(record, survey), reviewed=True, withheld_texts=texts, columns=columns)


def shown_despite_questions(survey: SourceSurvey) -> dict[str, str]:
    """Return, by open question, the keys of the units that it touches and that the public or the reading room sees."""
    is_shown = [not is_running(group.closure.on_site, date.today()) for group in survey.groups]
    found = {}
    for question_id, places in survey.details.units_by_question.items():
        units = (survey.units[place] for place in places)
        if keys := {unit.key for unit in units if is_shown[unit.group]}:
            found[question_id] = " ".join(sorted(keys))
    return found
