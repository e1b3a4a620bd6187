"""An edition: a view as it was sent, kept in the cache mostly as hard links, and how two of them differ."""

import filecmp
import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from pyoxigraph import NamedNode, Quad, Store

from faszikel.catalogue.holdings import read_blocks
from faszikel.catalogue.views.cross_source import CrossSourceIndex
from faszikel.catalogue.views.snapshots import ViewFolder
from faszikel.catalogue.views.view import View
from faszikel.ontology.rdf.blocks import first_subject, split_lines
from faszikel.ontology.rdf.ntriples import rebase

_SETTLED = "settled.sqlite"


def keep_edition(view: View, folder: Path) -> bool:
    """False if the view's cache is not in step with itself. The caller holds the catalogue's lock."""
    slot = ViewFolder(view.cache)
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "shares").mkdir(parents=True)
    try:
        settlement = CrossSourceIndex(slot.settlement)
        with closing(settlement.db), closing(sqlite3.connect(folder / _SETTLED)) as db:
            if settlement.generation != view.generation:
                return False
            db.execute("CREATE TABLE settled (lines TEXT)")
            db.executemany("INSERT INTO settled VALUES (?)", zip(settlement.lines()))
            db.commit()
        for key, name in view.sources.items():
            try:
                os.link(slot.shares / name, folder / "shares" / key)
            except OSError:
                shutil.copy2(slot.shares / name, folder / "shares" / key)
    except (sqlite3.DatabaseError, FileNotFoundError):
        return False
    view.store.backup(str(folder / "store"))
    return True


def store_of(edition: Path) -> Store:
    return Store.read_only(str(edition / "store"))


def _same(one: Path, other: Path) -> bool:
    return one.exists() and other.exists() and (one.samefile(other) or filecmp.cmp(one, other, shallow=False))


def _only_in(edition: Path, other: Path) -> Iterator[str]:
    """The pieces of N-Triples that the other edition does not have in the same place."""
    for share in (edition / "shares").iterdir():
        counterpart = other / "shares" / share.name
        if not _same(share, counterpart):
            known = {hash(block.own) for block in read_blocks(counterpart)} if counterpart.exists() else ()
            yield from (block.own for block in read_blocks(share) if hash(block.own) not in known)
    with closing(sqlite3.connect(edition / _SETTLED)) as db:
        db.execute("ATTACH ? AS other", [str(other / _SETTLED)])
        yield from (
            lines for (lines,) in db.execute("SELECT * FROM settled EXCEPT SELECT * FROM other.settled")
        )


def lacking(edition: Path, other: Path, base: str) -> Iterator[Quad]:
    """Each triple of one edition that the other lacks, once.

    The files say where to look and the stores decide, as a unit may have moved between sources.
    """
    this, that = store_of(edition), store_of(other)
    with closing(sqlite3.connect("")) as db:  # a set that spills to disk
        db.execute("CREATE TABLE subject (term TEXT PRIMARY KEY) WITHOUT ROWID")
        for piece in _only_in(edition, other):
            subjects = set(map(first_subject, split_lines(piece)))
            db.executemany("INSERT OR IGNORE INTO subject VALUES (?)", zip(subjects))
        for (term,) in db.execute("SELECT term FROM subject"):
            subject = NamedNode(rebase(term, base)[1:-1])
            known = set(that.quads_for_pattern(subject, None, None))
            yield from (quad for quad in this.quads_for_pattern(subject, None, None) if quad not in known)
