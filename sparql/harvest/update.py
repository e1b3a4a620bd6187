"""Brings a ledger in step with a view, reading only the sources that have changed."""

import json
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import cache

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
from faszikel.sparql.describe import description
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.exports.ead import ddb
from faszikel.sparql.exports.fonds import read_outline
from faszikel.sparql.harvest.record_list import RecordContent, RecordList, digest
from faszikel.sparql.run import select_rows

PATIENCE = 25.0  # seconds of work for one request, which is less than clients and proxies wait
_WAIT = 3  # seconds for which a request waits for another one's work
_WHOLE = ""  # in place of a source's key: the view as a whole


class RecordListNotReadyError(FaszikelError):
    """The ledger is not in step yet. What has been done is kept, and the next request goes on from there."""


def _terms(view: View) -> str:
    """What goes into every record."""
    settings = view.catalogue.settings
    return str(digest(software_fingerprint(), view.base, settings.name))


def _stale(view: View, ledger: RecordList) -> Iterator[tuple[str, str]]:
    deadline, terms = time.monotonic() + PATIENCE, _terms(view)
    marks, sources = ledger.marks(), view.sources
    for key, mark in sources.items():
        if marks.get(key) != terms + mark:
            yield key, terms + mark
            if time.monotonic() > deadline:
                raise RecordListNotReadyError
    for key in marks.keys() - sources.keys() - {_WHOLE}:
        ledger.enter(key, None)


def _unit_entries(view: View, source: str) -> Iterator[RecordContent]:
    terms = _terms(view)
    for block in view.blocks(source):
        # A unit has not changed just because another was put in before it.
        said = block.without_value(RANK, block.term(RANK) or "").own
        yield RecordContent(
            f"{view.base}unit/{key_of(block.subject)}",
            key_of(block.term(IN_FINDING_AID) or ""),
            digest(terms, said),
        )


def enter_units(view: View, ledger: RecordList, mark: str) -> None:
    """One record for each unit, made from its own block alone."""
    for source, source_mark in _stale(view, ledger):
        ledger.enter(source, source_mark, _unit_entries(view, source))
    ledger.enter(_WHOLE, mark)


def _memo(view: View, source: str) -> str:
    """For each finding aid in a source: a digest of its units, and the nodes that they name."""
    digests: dict[str, int] = {}
    named: dict[str, set[str]] = {}
    for block in view.blocks(source):
        aid = key_of(block.term(IN_FINDING_AID) or "")
        digests[aid] = digest(str(digests.get(aid)), block.own)
        named.setdefault(aid, set()).update(f"{kind}/{key}" for kind, key in find_entities(block.own))
    return json.dumps({aid: [digests[aid], sorted(named[aid])] for aid in digests})


def _cross_references(view: View) -> dict[str, int]:
    """They come and go as units elsewhere open and close, without a change to their own source."""
    referring = [field for field in fields().values() if field.refers]
    properties = " ".join(f"<{field.property}>" for field in referring)
    names = " ".join(f"<{FZ}{field.name}>" for field in referring)
    query = f"""SELECT ?aid ?unit ?value {{
        {{ VALUES ?property {{ {properties} }} LATERAL {{ ?unit ?property ?value }} }}
        UNION {{ VALUES ?field {{ {names} }} LATERAL {{ ?value fz:field ?field }} LATERAL {{ ?unit fz:link ?value }} }}
        UNION {{ ?value fz:url ?url FILTER(!STRSTARTS(STR(?url), "http")) LATERAL {{ ?unit fz:link ?value }} }}
        LATERAL {{ ?unit fz:inFindingAid ?aid }}
    }}"""
    sums: dict[str, int] = {}
    for row in select_rows(view, query):
        sums[key_of(row["aid"])] = sums.get(key_of(row["aid"]), 0) + digest(row["unit"], row["value"])
    return sums


def enter_finding_aids(view: View, ledger: RecordList, mark: str) -> None:
    """One record for each fonds, and one under the base address for the tree above them."""

    @cache
    def described(iri: str) -> int:
        return digest(*sorted(description(view.store, iri)))

    for source, source_mark in _stale(view, ledger):
        ledger.enter(source, source_mark, memo=_memo(view, source))
    references = _cross_references(view)
    contents = {
        aid: str(own + references.get(aid, 0) + sum(described(view.base + node) for node in named))
        for memo in ledger.memos()
        for aid, (own, named) in json.loads(memo).items()
    }
    archive, outline = read_archive(view), read_outline(view)
    # A source's own ids are delivered only while no other source has the same.
    repeated = (
        sorted(row["id"] for row in select_rows(view, "exports/repeated-ids"))
        if archive.settings.source_ids
        else []
    )
    common = (_terms(view), repr(archive), *repeated)
    entries = []
    for fonds in ddb.deliverable(outline):
        aid, above = key_of(fonds.aid), (str(described(unit.iri)) for unit in fonds.unit.ancestors())
        entries.append(
            RecordContent(fonds.unit.iri, aid, digest(*common, contents[aid], *sorted(fonds.beside), *above))
        )
    if entries and not ddb.state_faults(archive):
        entries.append(RecordContent(view.base, "", digest(*common, *sorted(contents.values()))))
    ledger.enter(_WHOLE, mark, entries)


def is_preview(view: View) -> bool:
    """A view of another day. What it shows has not been offered, and may still be closed."""
    return view.cache.name != view.audience


@contextmanager
def open_ledger(
    view: View, name: str, enter: Callable[[View, RecordList, str], None]
) -> Iterator[RecordList]:
    """The ledger `name`, in step with this view. Nobody else has it meanwhile."""
    path = view.cache / "harvest" / f"{name}.sqlite"
    offered = (
        None if is_preview(view) else view.catalogue.decisions / "offered" / f"{view.audience}-{name}.txt"
    )
    mark = str(digest(repr(view.catalogue.settings), software_fingerprint(), view.generation))
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(path.with_suffix(".lock"), _WAIT):
            try:
                with closing(sqlite3.connect(path)) as db:
                    ledger = RecordList(db, offered)
                    if ledger.marks().get(_WHOLE) != mark:
                        db.execute(
                            "UPDATE source SET mark = '' WHERE key = ?", [_WHOLE]
                        )  # until all is entered
                        enter(view, ledger, mark)
                    yield ledger
            except (sqlite3.DatabaseError, json.JSONDecodeError) as error:
                if isinstance(error, sqlite3.Error) and is_environment_error(error):
                    raise
                path.unlink()
                raise RecordListNotReadyError from None
    except Timeout:
        raise RecordListNotReadyError from None
