"""A catalogue's sources together with its decisions on access. Views, checks and surveys get their graphs here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

from faszikel.catalogue.access.other_sources import (
    ClosedElsewhere,
    find_closed_elsewhere,
    find_overlapping_sources,
)
from faszikel.catalogue.access.survey_cache import Surveys
from faszikel.catalogue.decisions.access_log import CLOSE, AccessDecision, answers_in, read_access_decisions
from faszikel.catalogue.decisions.release_records import ReleaseRecord, is_unreleased, read_release_records
from faszikel.catalogue.entities import EntityResolver
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.holdings import SourceSummary, read_blocks
from faszikel.catalogue.inventory import InventoryRow, open_inventory
from faszikel.catalogue.tree import StoredSource, join_sources, with_authority_records
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.audiences import STAFF
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.access.field_texts import NOTE_PREFIX
from faszikel.shapes.access.holds import SourceHolds
from faszikel.shapes.access.inheritance import BY_DECISION, BY_OTHER_SOURCE, UnitClosure, absent_until
from faszikel.shapes.access.questions import AS_READ, CLOSED_ELSEWHERE, OPEN, Answers, Doubt
from faszikel.shapes.access.source_access import SourceAccess

_UnitHolds = dict[str, tuple[tuple[UnitClosure, str], ...]]


class SourceFile(NamedTuple):
    """A source in holdings/, or one that a dry run has staged."""

    summary: SourceSummary
    tops: tuple[Block, ...]
    path: Path
    staged_units: Sequence[tuple[str, str]] | None = None  # key and code, unless the inventory has them

    @classmethod
    def of_staged(cls, row: InventoryRow, path: Path) -> "SourceFile":
        return cls(row.summary, tuple(row.tops), path, row.units)


def column_names(summary: SourceSummary) -> frozenset[str]:
    """Return a table's columns, as `texts_by_field` names them."""
    return frozenset(name or NOTE_PREFIX + heading for heading, name in summary.headings)


def _is_closed_by(decision: AccessDecision, source: str, unit: str, code: str) -> bool:
    # A bare number names other units in other sources.
    code_counts = source in decision.sources or any(map(str.isalpha, code))
    return unit in decision.units or (code == decision.target and code_counts)


@dataclass(frozen=True)
class AccessState:
    """One state of a catalogue. `dataclasses.replace` gives the state that a change would lead to."""

    catalogue: Catalogue
    files: Mapping[str, SourceFile]  # by the source's key
    decisions: Sequence[AccessDecision]
    records: Mapping[str, ReleaseRecord]
    is_reviewed: bool
    unstated_access: str
    progress: ProgressReporter = no_progress

    @classmethod
    def read(cls, catalogue: Catalogue, progress: ProgressReporter = no_progress) -> "AccessState":
        with open_inventory(catalogue) as inventory:
            files = {
                summary.key: SourceFile(summary, tops, inventory.path(summary.key))
                for summary, tops in inventory.summaries_with_tops()
            }
        settings = catalogue.settings
        decisions, records = (
            read_access_decisions(catalogue.decisions),
            read_release_records(catalogue.decisions),
        )
        return cls(
            catalogue, files, decisions, records, settings.is_reviewed, settings.unstated_access, progress
        )

    @cached_property
    def answers(self) -> Answers:
        return answers_in(self.decisions)

    def is_unreleased(self, key: str) -> bool:
        """True if only staff see the source."""
        return is_unreleased(self.files[key].summary, self.records)

    def is_under_review(self, key: str) -> bool:
        """True if the rules of a reviewed catalogue hold for the source.

        They do not yet for a source from before the switch, until its public view has been recorded as released.
        """
        record = self.records.get(key)
        return self.is_reviewed and (self.is_unreleased(key) or bool(record and record.reviewed))

    def is_waiting(self, key: str) -> bool:
        """True if a release would lift a hold on the source, or at least the record of one."""
        record = self.records.get(key)
        if record is None or not record.released:
            return self.is_unreleased(key)
        if record.reviewed:
            return record.released_as != self.surveys_once_released.file_names[key]
        return bool(record.closures or record.missing_columns)

    @cached_property
    def sources_as_stated(self) -> list[StoredSource]:
        """The sources with only their own statements and the answers."""
        return [
            StoredSource(
                summary,
                partial(read_blocks, path),
                self.catalogue.locate_profile(summary.profile),
                SourceAccess(summary.columns, answers=self.answers),
                tops=tops,
                facts_folder=self.catalogue.surveys,
            )
            for summary, tops, path, _ in (self.files[key] for key in sorted(self.files))
        ]

    @cached_property
    def stated_surveys(self) -> Surveys:
        """The surveys of the sources that may describe the same units as others, by their own statements."""
        summaries = [file.summary for file in self.files.values()]
        staged = [key for key, file in self.files.items() if file.staged_units is not None]
        with open_inventory(self.catalogue, catch_up=False) as inventory:
            keys = find_overlapping_sources(summaries, inventory, staged)
        graphs = _graphs_for_surveys(self.sources_as_stated) if keys else []
        graphs = [graph for graph in graphs if graph.key in keys]
        return Surveys(self.catalogue, graphs, self.progress)

    @cached_property
    def closed_elsewhere(self) -> list[ClosedElsewhere]:
        return find_closed_elsewhere(self.stated_surveys, self.stated_surveys.file_names)

    def _units_to_close(self, decisions: Sequence[AccessDecision]) -> Iterator[tuple[str, str, str]]:
        """Yield the source, key and code of the units that these closings may concern."""
        keys = [key for decision in decisions for key in decision.units]
        with open_inventory(self.catalogue, catch_up=False) as inventory:
            stored = inventory.units_with(keys, [decision.target for decision in decisions])
        for source, key, code in stored:
            if source in self.files and self.files[source].staged_units is None:
                yield source, key, code
        for source, file in self.files.items():
            yield from ((source, key, code) for key, code in file.staged_units or ())

    @cached_property
    def _unit_holds(self) -> dict[str, _UnitHolds]:
        """By source: the holds from `access close`, and from other sources."""
        holds: dict[str, _UnitHolds] = defaultdict(lambda: defaultdict(tuple))
        if closings := [decision for decision in self.decisions if decision.action == CLOSE]:
            for source, key, code in self._units_to_close(closings):
                for decision in closings:
                    if _is_closed_by(decision, source, key, code):
                        holds[source][key] += ((absent_until(decision.last_closed_day), BY_DECISION),)
        for unit in self.closed_elsewhere:
            if self.answers.get(CLOSED_ELSEWHERE, unit.fonds) != OPEN:
                holds[unit.source][unit.unit] += ((unit.closure, BY_OTHER_SOURCE),)
        return {source: dict(units) for source, units in holds.items()}

    @cached_property
    def _doubts_about_other_sources(self) -> dict[str, dict[str, tuple[Doubt, ...]]]:
        """By source and unit: the doubts about units that another source closes."""
        doubts: dict[str, dict[str, tuple[Doubt, ...]]] = {}
        for unit in self.closed_elsewhere:
            if not self.answers.get(CLOSED_ELSEWHERE, unit.fonds):
                other_file = self.files[unit.other_source].summary.file
                doubt = Doubt(
                    CLOSED_ELSEWHERE, unit.fonds, AS_READ, AS_READ, text=other_file, until=unit.closure.online
                )
                by_unit = doubts.setdefault(unit.source, {})
                by_unit[unit.unit] = (*by_unit.get(unit.unit, ()), doubt)
        return doubts

    @cached_property
    def _sources_once_released(self) -> list[StoredSource]:
        """The sources as a release of everything would leave them."""
        sources = []
        for source in self.sources_as_stated:
            key, access = source.summary.key, source.access
            if self.is_under_review(key):
                accepted = self.records.get(key, ReleaseRecord()).public_before_review
                by_question = {question: frozenset(units.split()) for question, units in accepted.items()}
                access = replace(access, reviewed=True, public_before_review=by_question)
            holds = SourceHolds(self._unit_holds.get(key, {}), self._doubts_about_other_sources.get(key, {}))
            sources.append(source._replace(access=access, unstated_access=self.unstated_access, holds=holds))
        return sources

    @cached_property
    def surveys_once_released(self) -> Surveys:
        graphs = _graphs_for_surveys(self._sources_once_released)
        return Surveys(self.catalogue, graphs, self.progress)

    def _until_next_release(self, source: StoredSource) -> StoredSource:
        """Return the source with the holds that last until its next release."""
        key = source.summary.key
        record = self.records.get(key)
        if self.is_unreleased(key):
            return source._replace(holds=replace(source.holds, unreleased=True))
        if record is None or record.released_as == self.surveys_once_released.file_names[key]:
            return source
        holds = replace(source.holds, earlier_closures=record.closures)
        if self.is_under_review(key):
            columns = column_names(source.summary)
            new_columns = columns.difference(columns if record.columns is None else record.columns)
            holds = replace(holds, earlier_withheld_texts=record.withheld_texts, new_columns=new_columns)
        return source._replace(holds=holds)

    @cached_property
    def _published_sources(self) -> list[StoredSource]:
        return list(map(self._until_next_release, self._sources_once_released))

    @cached_property
    def surveys(self) -> Surveys:
        """The surveys of what is published now. An unreleased source has none, as if it were not there."""
        if self._published_sources == self._sources_once_released:
            return self.surveys_once_released
        graphs = (
            graph
            for graph in _graphs_for_surveys(self._published_sources)
            if not self.is_unreleased(graph.key)
        )
        return Surveys(self.catalogue, graphs, self.progress)

    def graphs_for(self, audience: str | None) -> tuple[list[SourceGraph], EntityResolver]:
        """Return the graphs for an audience's view, and the resolver for their entities.

        With None, return those for a check, which no release changes.
        """
        sources = self._published_sources if audience else self._sources_once_released
        if audience == STAFF:
            sources = list(map(_joined_although_unreleased, sources))
        entities = with_authority_records(EntityResolver.of(self.catalogue.folder), sources)
        return join_sources(sources, entities), entities


def _joined_although_unreleased(source: StoredSource) -> StoredSource:
    """Return a source as staff see it: they see the finding aids in their Tektonik before that is released."""
    return (
        source._replace(holds=replace(source.holds, unreleased=False)) if source.summary.overview else source
    )


def _graphs_for_surveys(sources: Iterable[StoredSource]) -> list[SourceGraph]:
    """Return graphs whose fingerprints depend neither on decisions about names, nor on the time of a file."""
    by_content = [
        source._replace(summary=source.summary._replace(fingerprint=source.summary.content_hash))
        for source in sources
    ]
    return join_sources(by_content, EntityResolver())


def read_source_graphs(catalogue: Catalogue, audience: str | None = None) -> list[SourceGraph]:
    """Return the graph of each source in a catalogue. See `AccessState.graphs_for`."""
    graphs, _ = AccessState.read(catalogue).graphs_for(audience)
    return graphs
