"""Records the periods of the further persons whom a unit names, and those of its group's minimum."""

from collections.abc import Mapping

from faszikel.ontology.headings import fold
from faszikel.ontology.rdf.ntriples import fz
from faszikel.shapes.access.period_recorder import PeriodRecorder, StatedTerm
from faszikel.shapes.access.persons.unit_persons import UnitPersons
from faszikel.shapes.access.policy import AccessPolicy

_FURTHER_PERSON_IN = fz("furtherPersonIn")


def count_other_persons(periods: PeriodRecorder, kind: str, subject_years: Mapping[str, int | None]) -> None:
    """Lengthen a personal period to that of each person whom the unit names.

    `subject_years` count for the person whom the unit is about. For that person, a stated end stands in for one
    that cannot be computed: the archivist may know of a death that no field records.
    """
    persons, access = periods.stated.persons, periods.access
    for person in (*persons.subjects, *persons.others):
        if not person.is_subject:
            access.further_facts.append((_FURTHER_PERSON_IN, fz(person.field)))
        day = periods.count_for_person(
            person, subject_years if person.is_subject else vars(periods.policy.personal)
        )
        if person.is_unreadable or (day and day > periods.until[kind]):
            periods.close(kind, day, person.field, person.text, periods.policy.persons.section)
            if day:
                access.computed[kind] = day
        elif day and kind in access.computed:
            access.computed[kind] = max(access.computed[kind], day)


def minimum_terms(persons: UnitPersons, policy: AccessPolicy) -> list[StatedTerm]:
    """Return the minimum of each of the unit's groups, as a term of each setting for which it holds."""
    rule = policy.minimum
    return [
        StatedTerm(field, group, setting.terms[fold(term)], setting.of, rule.section)
        for field, group, term in persons.minimums
        for setting in map(policy.settings.__getitem__, rule.settings)
    ]
