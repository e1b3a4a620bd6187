"""Reads from each unit of a source what its policy needs to know about persons."""

from datetime import date

from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.ontology.rdf.namespaces import LEVEL
from faszikel.ontology.rdf.ntriples import fz, rico, text_of
from faszikel.ontology.rdf.predicates import LEVEL_OF_DESCRIPTION, PARENT
from faszikel.ontology.registry import fields
from faszikel.shapes.access.persons.anonymised_titles import has_anonymised_title
from faszikel.shapes.access.persons.life_dates import may_have_life_date, read_others, read_subjects
from faszikel.shapes.access.persons.minimum_terms import find_minimums
from faszikel.shapes.access.persons.unit_persons import NO_PERSONS, MinimumTerm, UnitPersons
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.profiles.loading import Profile

_FILE = f"<{LEVEL}file>"
_COMPOSED_FIELD = fz("composedField")


class PersonsReader:
    """Reads the units of one source, which must come each after its parent."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._policy = read_access_policy(profile)
        self._names = {f"<{fields()[name].property}>": name for name in self._policy.person_fields}
        self._predicates = PredicateSet(self._names)
        # By unit: the minimums that hold below it, and whether it is a file or in one.
        self._passed_on: dict[str | None, tuple[tuple[MinimumTerm, ...], bool]] = {}

    def read(self, block: Block) -> UnitPersons:
        """Return what the unit says about persons, with the minimums of the groups above it."""
        persons = self._read_fields(block) if self._names else NO_PERSONS
        if self._policy.anonymised.marks and has_anonymised_title(block, self._policy.anonymised):
            return persons._replace(has_anonymised_title=True)
        return persons

    def _values(self, block: Block) -> dict[str, list[str]]:
        """Return the texts of the fields about persons. A composed title only repeats other fields."""
        values: dict[str, list[str]] = {}
        for subject, predicate, term in block.statements(self._predicates):
            name = self._names[predicate]
            is_text = name in self._policy.persons.texts
            if is_text and (not may_have_life_date(term) or block.has_statement(_COMPOSED_FIELD, fz(name))):
                continue
            if subject == block.subject and term[0] == '"':
                values.setdefault(name, []).append(text_of(term))
        return values

    def _read_fields(self, block: Block) -> UnitPersons:
        values = self._values(block)
        above, is_in_file = (
            self._passed_on.get(block.term(PARENT), ((), False)) if self._passed_on else ((), False)
        )
        if not values and not above:
            return NO_PERSONS
        own = tuple(
            minimum
            for name in self._policy.minimum.groups
            for text in values.get(name, ())
            for minimum in find_minimums(self._profile, name, text)
        )
        minimums = tuple(dict.fromkeys(own + above))
        if minimums:
            self._passed_on[block.subject] = minimums, is_in_file or block.term(LEVEL_OF_DESCRIPTION) == _FILE
        rule = self._policy.persons
        subjects = read_subjects(values, rule)
        begin = block.text(rico("beginningDate"))
        others = tuple(read_others(values, rule, subjects, date.fromisoformat(begin) if begin else None))
        # A part of a file is closed with the file. It needs a period of its own only for what it adds.
        if is_in_file and not (subjects or others):
            minimums = own
        if not rule.count_all:
            return UnitPersons(minimums=minimums)
        if len(subjects) > 1:
            return UnitPersons(tuple(subjects), others, minimums)
        return UnitPersons((), (*(one for one in subjects if one.is_unreadable), *others), minimums)
