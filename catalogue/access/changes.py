"""Compares two states of a catalogue, and says what opens and closes for the public."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

from faszikel.catalogue.access.state import AccessState
from faszikel.catalogue.access.survey import SourceSurvey, SurveyedUnit
from faszikel.catalogue.access.survey_cache import Surveys
from faszikel.catalogue.holdings import SourceSummary
from faszikel.catalogue.loading.diff import display_name
from faszikel.core.i18n import Text
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import fz, key_of
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.ontology.registry import fields
from faszikel.shapes.access.days import FOREVER
from faszikel.shapes.access.filter import AccessFilter
from faszikel.shapes.access.holds import NOTE_PREFIX, UnitName, paragraphs_of, texts_by_field
from faszikel.shapes.access.inheritance import NEVER_CLOSED, UnitClosure, absent_until, is_running

_MAX_EXAMPLES = 5
_HIDDEN, _STUB, _SHOWN = range(3)


@dataclass
class UnitCount:
    """A number of units, with the names of the first few."""

    count: int = 0
    examples: list[Text] = field(default_factory=list)

    def add(self, unit: SurveyedUnit | UnitName) -> None:
        self.count += 1
        if self.count <= _MAX_EXAMPLES:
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


def _visibility(closure: UnitClosure, today: date) -> int:
    if not is_running(closure.online, today):
        return _SHOWN
    return _HIDDEN if is_running(closure.absent_online, today) else _STUB


def _public_fields(survey: SourceSurvey, today: date) -> set[str]:
    names: set[str] = set()
    for closure, shown in zip(survey.closures, survey.public_fields, strict=True):
        if not is_running(closure.online, today):
            names |= shown - {"digitalCopy"} if is_running(closure.copies_online, today) else shown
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
        before, after = _visibility(old_closure, today), _visibility(new_closure, today)
        if after > before:
            changes.opened.add(new)
        elif after < before:
            changes.closed.add(new)
        elif after != _SHOWN and is_running(old_closure.on_site, today) > is_running(
            new_closure.on_site, today
        ):
            changes.opened_on_site.add(new)
        elif after != _SHOWN and new_closure.online < old_closure.online:
            changes.opening_earlier.add(new)
        elif self._shows_copy(new, new_closure) > self._shows_copy(old, old_closure):
            changes.copies_opened.add(new)
        elif self._shows_copy(new, new_closure) < self._shows_copy(old, old_closure):
            changes.copies_closed.add(new)

    def compare_units(self, before: SourceSurvey, after: SourceSurvey) -> None:
        old_units = {unit.key: unit for unit in before.units if not unit.is_implied}
        without_key = []
        for unit in after.units:
            if old := old_units.pop(unit.key, None):
                old_closure, closure = before.closures[old.closure], after.closures[unit.closure]
                if old_closure != closure or old.has_copy != unit.has_copy:
                    self._compare_unit(old, old_closure, unit, closure)
            elif not unit.is_implied:
                without_key.append(unit)
        # A unit that has been given another key is still the same unit.
        old_keys = {identity: key for key, old in old_units.items() for identity in old.name.identities(key)}
        for unit in without_key:
            identities = unit.name.identities(unit.key) if old_keys else ()
            old_key = next(
                (old_keys[identity] for identity in identities if old_keys.get(identity) in old_units), ""
            )
            closure = after.closures[unit.closure]
            if old_key:
                old = old_units.pop(old_key)
                self._compare_unit(old, before.closures[old.closure], unit, closure)
            elif _visibility(closure, self._today) != _HIDDEN:
                self.changes.added.add(unit)
            elif not is_running(closure.on_site, self._today):
                self.changes.opened_on_site.add(unit)
        for old in old_units.values():
            if _visibility(before.closures[old.closure], self._today) != _HIDDEN:
                self.changes.removed.add(old)

    def compare_fields(self, before: SourceSurvey, after: SourceSurvey, summary: SourceSummary) -> None:
        headings = {name or NOTE_PREFIX + heading: heading for heading, name in reversed(summary.headings)}
        old_fields, new_fields = _public_fields(before, self._today), _public_fields(after, self._today)
        in_order = [*reversed(headings), *sorted(new_fields | old_fields)]
        for name in in_order:
            if name in new_fields - old_fields:
                self.changes.new_fields.setdefault(name, headings.get(name, ""))
            elif name in old_fields & after.withheld_fields:
                self.changes.fields_withheld.setdefault(name, headings.get(name, ""))

    def compare_texts(self, before: SourceSurvey, after: SourceSurvey, graph: SourceGraph) -> None:
        """Look for the texts that are no longer withheld, unless a field that newly goes out accounts for them."""
        texts = set(before.withheld_texts.split()).difference(after.withheld_texts.split())
        if not texts:
            return
        for block in AccessFilter(PUBLIC, self._today).visible(graph, lambda block, kept: None):
            in_known_fields = (
                text for name, text in texts_by_field(block) if name not in self.changes.new_fields
            )
            if any(
                make_key(paragraph) in texts for text in in_known_fields for paragraph in paragraphs_of(text)
            ):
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


def _survey_of_view(blocks: Iterable[Block], now: SourceSurvey, today: date) -> SourceSurvey:
    """Return a source's survey as far as a view shows it. What the view does not show is taken from `now`."""
    visibility_by_key: dict[str, int] = {}
    public_fields: set[str] = set()
    with_copy = set()
    for block in blocks:
        key, names = key_of(block.subject), {name for name, _ in texts_by_field(block)}
        visibility_by_key[key] = _STUB if block.has(fz("stub")) else _SHOWN
        if not block.has(fz("stub")) and not block.has(fz("implied")):
            public_fields |= names
        if "digitalCopy" in names:
            with_copy.add(key)
    # In the order of _HIDDEN, _STUB and _SHOWN, after those of `now`.
    closures = [*now.closures, absent_until(FOREVER), UnitClosure(FOREVER, FOREVER), NEVER_CLOSED]
    units = []
    for unit in now.units:
        visibility = visibility_by_key.get(unit.key, _HIDDEN)
        differs = visibility != _visibility(now.closures[unit.closure], today)
        if not unit.is_record and (differs or visibility == _SHOWN):
            unit = unit._replace(closure=len(now.closures) + visibility, has_copy=unit.key in with_copy)
        units.append(unit)
    return SourceSurvey(units, closures, [*(set() for _ in closures[1:]), public_fields])


def compare_with_view(blocks_by_source: Mapping[str, Iterable[Block]], state: AccessState) -> PublicChanges:
    """Return what changes today for the public, against the blocks of a public view."""
    comparison = _Comparison(date.today())
    for key, now in state.surveys.read_each(blocks_by_source):
        before = _survey_of_view(blocks_by_source[key], now, date.today())
        comparison.compare_units(before, now)
        # A view keeps the texts that refer to other units apart from its blocks.
        before.public_fields[-1] |= {name for name, field in fields().items() if field.refers}
        comparison.compare_fields(before, now, state.files[key].summary)
    return comparison.changes
