"""Brings a list of records up to date with a view, reading only the sources that have changed."""

import json
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout

from faszikel.catalogue.errors import is_environment_error
from faszikel.catalogue.views.view import View
from faszikel.core.errors import FaszikelError
from faszikel.core.software import software_fingerprint
from faszikel.ontology.rdf.entity_lines import find_entities
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.ontology.rdf.predicates import IN_FINDING_AID, RANK
from faszikel.ontology.registry import fields
from faszikel.sparql.describe import describe_node
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.exports.ead import ddb
from faszikel.sparql.exports.fonds import read_outline
from faszikel.sparql.harvest.record_list import RecordContent, RecordList, digest
from faszikel.sparql.run import select_rows

# Brings a list up to date with a view. The last argument is the fingerprint of the whole view.
RecordListUpdate = Callable[[View, RecordList, str], None]

SECONDS_PER_REQUEST = 25.0  # the longest that one request works on a list; clients and proxies wait longer
_LOCK_SECONDS = 3  # the longest that a request waits while another one has the list
_WHOLE_VIEW = ""  # stands in place of a source's key


class RecordListNotReadyError(FaszikelError):
    """The list is not up to date yet. The work so far is kept, and the next request continues it."""


def _common_fingerprint(view: View) -> str:
    """Return a hash of what every record depends on: the software, the base IRI and the archive's name."""
    return str(digest(software_fingerprint(), view.base, view.catalogue.settings.name))


def _changed_sources(view: View, record_list: RecordList) -> Iterator[tuple[str, str]]:
    """Yield the key and fingerprint of each new or changed source. Raise when this request's time is up."""
    deadline = time.monotonic() + SECONDS_PER_REQUEST
    common = _common_fingerprint(view)
    stored_fingerprints = record_list.source_fingerprints()
    for source, own_fingerprint in view.sources.items():
        fingerprint = common + own_fingerprint
        if stored_fingerprints.get(source) != fingerprint:
            yield source, fingerprint
            if time.monotonic() > deadline:
                raise RecordListNotReadyError


def _remove_missing_sources(view: View, record_list: RecordList) -> None:
    for source in record_list.source_fingerprints().keys() - view.sources.keys() - {_WHOLE_VIEW}:
        record_list.remove_source(source)


def _unit_records(view: View, source: str) -> Iterator[RecordContent]:
    common = _common_fingerprint(view)
    for block in view.blocks(source):
        # A unit has not changed just because another was put in before it.
        statements = block.without_value(RANK, block.term(RANK) or "").own
        yield RecordContent(
            f"{view.base}unit/{key_of(block.subject)}",
            key_of(block.term(IN_FINDING_AID) or ""),
            digest(common, statements),
        )


def update_unit_records(view: View, record_list: RecordList, view_fingerprint: str) -> None:
    """Keep one record for each unit. It changes only with the unit's own block."""
    for source, fingerprint in _changed_sources(view, record_list):
        record_list.store_source(source, fingerprint, _unit_records(view, source))
    _remove_missing_sources(view, record_list)
    record_list.store_source(_WHOLE_VIEW, view_fingerprint)


def _summarize_source(view: View, source: str) -> str:
    """Return JSON that gives, for each finding aid in a source, a hash of its units and the entities they mention."""
    digests: dict[str, int] = {}
    entities: dict[str, set[str]] = {}
    for block in view.blocks(source):
        finding_aid = key_of(block.term(IN_FINDING_AID) or "")
        digests[finding_aid] = digest(str(digests.get(finding_aid)), block.own)
        paths = (f"{kind}/{key}" for kind, key in find_entities(block.own))
        entities.setdefault(finding_aid, set()).update(paths)
    return json.dumps({key: [digests[key], sorted(entities[key])] for key in digests})


def _digest_cross_references(view: View) -> dict[str, int]:
    """Return a hash of each finding aid's cross-references, by the finding aid's key.

    Cross-references come and go as units elsewhere open and close, without a change to their own source.
    """
    referring = [field for field in fields().values() if field.refers]
    properties = " ".join(f"<{field.property}>" for field in referring)
    names = " ".join(f"<{FZ}{field.name}>" for field in referring)
    query = f"""SELECT ?findingAid ?unit ?value {{
        {{ VALUES ?property {{ {properties} }} LATERAL {{ ?unit ?property ?value }} }}
        UNION {{ VALUES ?field {{ {names} }} LATERAL {{ ?value fz:field ?field }} LATERAL {{ ?unit fz:link ?value }} }}
        UNION {{ ?value fz:url ?url FILTER(!STRSTARTS(STR(?url), "http")) LATERAL {{ ?unit fz:link ?value }} }}
        LATERAL {{ ?unit fz:inFindingAid ?findingAid }}
    }}"""
    sums: dict[str, int] = {}  # a sum does not depend on the order of the rows
    for row in select_rows(view, query):
        finding_aid = key_of(row["findingAid"])
        sums[finding_aid] = sums.get(finding_aid, 0) + digest(row["unit"], row["value"])
    return sums


def _digest_finding_aids(
    view: View, record_list: RecordList, digest_node: Callable[[str], int]
) -> dict[str, str]:
    """Return a hash of each finding aid's units, cross-references and entities, by the finding aid's key."""
    reference_digests = _digest_cross_references(view)
    digests = {}
    for summary in record_list.source_summaries():
        for finding_aid, (units_digest, entity_paths) in json.loads(summary).items():
            entities_digest = sum(digest_node(view.base + path) for path in entity_paths)
            digests[finding_aid] = str(units_digest + reference_digests.get(finding_aid, 0) + entities_digest)
    return digests


def update_finding_aid_records(view: View, record_list: RecordList, view_fingerprint: str) -> None:
    """Keep one record for each fonds, and one for the Tektonik, whose identifier is the base IRI."""

    @cache
    def digest_node(iri: str) -> int:
        return digest(*sorted(describe_node(view.store, iri)))

    for source, fingerprint in _changed_sources(view, record_list):
        record_list.store_source(source, fingerprint, summary=_summarize_source(view, source))
    _remove_missing_sources(view, record_list)
    content_digests = _digest_finding_aids(view, record_list, digest_node)
    archive = read_archive(view)
    common = [_common_fingerprint(view), repr(archive)]
    if (
        archive.settings.source_ids
    ):  # A source's own ids are delivered only while no other source has the same.
        common += sorted(row["id"] for row in select_rows(view, "exports/repeated-ids"))
    records = []
    for fonds in ddb.deliverable_fonds(read_outline(view)):
        finding_aid = key_of(fonds.finding_aid_iri)
        units_above = (str(digest_node(unit.iri)) for unit in fonds.unit.ancestors())
        fonds_digest = digest(
            *common, content_digests[finding_aid], *sorted(fonds.subgroup_iris), *units_above
        )
        records.append(RecordContent(fonds.unit.iri, finding_aid, fonds_digest))
    if records and not ddb.find_state_mistakes(archive):
        records.append(RecordContent(view.base, "", digest(*common, *sorted(content_digests.values()))))
    record_list.store_source(_WHOLE_VIEW, view_fingerprint, records)


def is_preview(view: View) -> bool:
    """True for a view of another day. Its units have not been offered, and may still be closed."""
    return view.cache.name != view.audience


def _offered_file(view: View, name: str) -> Path | None:
    if is_preview(view):
        return None
    return view.catalogue.decisions / "offered" / f"{view.audience}-{name}.txt"


@contextmanager
def open_record_list(view: View, name: str, update: RecordListUpdate) -> Iterator[RecordList]:
    """Lock the list of this name, and yield it once it is up to date with the view.

    Raise a RecordListNotReadyError if that takes too long, or if the list was damaged and must be made again.
    """
    path = view.cache / "harvest" / f"{name}.sqlite"
    view_fingerprint = str(digest(repr(view.catalogue.settings), software_fingerprint(), view.generation))
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(path.with_suffix(".lock"), _LOCK_SECONDS):
            try:
                with closing(sqlite3.connect(path)) as db:
                    record_list = RecordList(db, _offered_file(view, name))
                    if record_list.source_fingerprints().get(_WHOLE_VIEW) != view_fingerprint:
                        record_list.clear_fingerprint(_WHOLE_VIEW)  # until every source is stored
                        update(view, record_list, view_fingerprint)
                    yield record_list
            except (sqlite3.DatabaseError, json.JSONDecodeError) as error:
                if isinstance(error, sqlite3.Error) and is_environment_error(error):
                    raise
                path.unlink()
                raise RecordListNotReadyError from None
    except Timeout:
        raise RecordListNotReadyError from None
