"""Compares two states of a catalogue, and says what opens and closes for the public."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from faszikel.catalogue.access.state import AccessState
from faszikel.catalogue.access.survey import MAX_NAMES, SourceSurvey, SurveyedUnit
from faszikel.catalogue.access.survey_cache import Surveys
from faszikel.catalogue.holdings import SourceSummary
from faszikel.catalogue.loading.diff import display_name
from faszikel.core.i18n import Text
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.field_texts import NOTE_PREFIX, fields_with_withheld_texts
from faszikel.shapes.access.filter import AccessFilter
from faszikel.shapes.access.holds import UnitName
from faszikel.shapes.access.inheritance import UnitClosure, is_running

HIDDEN, STUB, SHOWN = range(3)


@dataclass
class UnitCount:
    """A number of units, with the names of the first few."""

    count: int = 0
    examples: list[Text] = field(default_factory=list)

    def add(self, unit: SurveyedUnit | UnitName) -> None:
        self.add_many(1, [unit])

    def add_many(self, count: int, first_units: Sequence[SurveyedUnit | UnitName]) -> None:
        self.count += count
        for unit in first_units[: MAX_NAMES - len(self.examples)]:
            self.examples.append(display_name(unit.code, unit.title))

    def __bool__(self) -> bool:
        return self.count > 0


@dataclass
class PublicChanges:
    """What a change does for the public. A fonds or class that Faszikel added is not counted."""

    opened: UnitCount = field(default_factory=UnitCount)  # they were withheld, whole or but for a stub
    added: UnitCount = field(default_factory=UnitCount)  # they were not there
    closed: UnitCount = field(default_factory=UnitCount)
    removed: UnitCount = field(default_factory=UnitCount)
    opening_earlier: UnitCount = field(default_factory=UnitCount)  # still closed, but for a shorter time
    texts_opened: UnitCount = field(default_factory=UnitCount)  # with a text that was for staff
    copies_opened: UnitCount = field(default_factory=UnitCount)
    copies_closed: UnitCount = field(default_factory=UnitCount)
    opened_on_site: UnitCount = field(default_factory=UnitCount)  # for the reading room alone
    # The fields that newly go out, and those that no longer do. Each is named as `texts_by_field` names it, and
    # has the heading of its column, if it is one.
    new_fields: dict[str, str] = field(default_factory=dict)
    fields_withheld: dict[str, str] = field(default_factory=dict)

    @property
    def opens_anything(self) -> bool:
        opened_units = self.opened or self.added or self.opening_earlier or self.copies_opened
        return bool(opened_units or self.opened_on_site or self.new_fields or self.texts_opened)

    def __bool__(self) -> bool:
        return self.opens_anything or bool(
            self.closed or self.removed or self.copies_closed or self.fields_withheld
        )


def public_visibility(closure: UnitClosure, today: date) -> int:
    """Return how much of a unit the public sees: HIDDEN, STUB or SHOWN."""
    if not is_running(closure.online, today):
        return SHOWN
    return HIDDEN if is_running(closure.absent_online, today) else STUB


def public_fields_on(survey: SourceSurvey, today: date) -> set[str]:
    names: set[str] = set()
    for group in survey.groups:
        if not is_running(group.closure.online, today):
            are_copies_closed = is_running(group.closure.copies_online, today)
            names |= group.public_fields - {"digitalCopy"} if are_copies_closed else group.public_fields
    return names


class _Comparison:
    """Compares the two surveys of one source after another."""

    def __init__(self, today: date) -> None:
        self.changes = PublicChanges()
        self._today = today

    def _shows_copy(self, unit: SurveyedUnit, closure: UnitClosure) -> bool:
        return unit.has_copy and not is_running(max(closure.online, closure.copies_online), self._today)

    def _compare_unit(
        self, old: SurveyedUnit, old_closure: UnitClosure, new: SurveyedUnit, new_closure: UnitClosure
    ) -> None:
        changes, today = self.changes, self._today
        before, after = public_visibility(old_closure, today), public_visibility(new_closure, today)
        if after > before:
            changes.opened.add(new)
        elif after < before:
            changes.closed.add(new)
        elif after != SHOWN and is_running(old_closure.on_site, today) > is_running(
            new_closure.on_site, today
        ):
            changes.opened_on_site.add(new)
        elif after != SHOWN and new_closure.online < old_closure.online:
            changes.opening_earlier.add(new)
        elif self._shows_copy(new, new_closure) > self._shows_copy(old, old_closure):
            changes.copies_opened.add(new)
        elif self._shows_copy(new, new_closure) < self._shows_copy(old, old_closure):
            changes.copies_closed.add(new)

    def _count_new(
        self, closure: UnitClosure, count: int, first_units: Sequence[SurveyedUnit | UnitName]
    ) -> None:
        if public_visibility(closure, self._today) != HIDDEN:
            self.changes.added.add_many(count, first_units)
        elif not is_running(closure.on_site, self._today):
            self.changes.opened_on_site.add_many(count, first_units)

    def compare_units(self, before: SourceSurvey, after: SourceSurvey) -> None:
        if not before.groups:
            for group in after.groups:
                self._count_new(group.closure, group.count, group.first_names)
            return
        old_units = {unit.key: unit for unit in before.units if not unit.is_implied}
        with_new_key = []
        for unit in after.units:
            if old := old_units.pop(unit.key, None):
                old_closure, closure = before.closure_of(old), after.closure_of(unit)
                if old_closure != closure or old.has_copy != unit.has_copy:
                    self._compare_unit(old, old_closure, unit, closure)
            elif not unit.is_implied:
                with_new_key.append(unit)
        # A unit that has been given another key is still the same unit.
        old_keys = {identity: key for key, old in old_units.items() for identity in old.name.identities(key)}
        for unit in with_new_key:
            keys = map(old_keys.get, unit.name.identities(unit.key)) if old_units else ()
            if old_key := next((key for key in keys if key in old_units), None):
                old = old_units.pop(old_key)
                self._compare_unit(old, before.closure_of(old), unit, after.closure_of(unit))
            else:
                self._count_new(after.closure_of(unit), 1, [unit])
        for old in old_units.values():
            if public_visibility(before.closure_of(old), self._today) != HIDDEN:
                self.changes.removed.add(old)

    def compare_fields(self, before: SourceSurvey, after: SourceSurvey, summary: SourceSummary) -> None:
        headings = {name or NOTE_PREFIX + heading: heading for heading, name in reversed(summary.headings)}
        old_fields, new_fields = public_fields_on(before, self._today), public_fields_on(after, self._today)
        in_order = [*reversed(headings), *sorted(new_fields | old_fields)]
        for name in in_order:
            if name in new_fields - old_fields:
                self.changes.new_fields.setdefault(name, headings.get(name, ""))
            elif name in old_fields & after.withheld_fields:
                self.changes.fields_withheld.setdefault(name, headings.get(name, ""))

    def compare_texts(self, before: SourceSurvey, after: SourceSurvey, graph: SourceGraph) -> None:
        """Look for the texts that are no longer withheld, unless a field that newly goes out accounts for them."""
        texts = set(before.details.withheld_texts.split())
        if texts:
            texts.difference_update(after.details.withheld_texts.split())
        for block in (
            AccessFilter(PUBLIC, self._today).visible(graph, lambda block, kept: None) if texts else ()
        ):
            if fields_with_withheld_texts(block, texts).difference(self.changes.new_fields):
                self.changes.texts_opened.add(UnitName.of(block))


def changed_sources(before: Mapping[str, str], after: Mapping[str, str]) -> list[str]:
    """Return the keys of the sources whose surveys have other file names."""
    return sorted(key for key in before.keys() | after.keys() if before.get(key) != after.get(key))


def compare_surveys(
    read_before: Callable[[str], SourceSurvey], after: Surveys, keys: Iterable[str], state: AccessState
) -> PublicChanges:
    """Return what changes today for the public in these sources. `after` is of `state`."""
    keys = sorted(keys, key=lambda key: state.files[key].summary.file if key in state.files else "")
    after.prepare(keys)
    comparison = _Comparison(date.today())
    for key in keys:
        old, new = read_before(key), after.read(key)
        comparison.compare_units(old, new)
        if key in after.file_names:
            comparison.compare_fields(old, new, state.files[key].summary)
            comparison.compare_texts(old, new, after.graph(key))
    return comparison.changes
