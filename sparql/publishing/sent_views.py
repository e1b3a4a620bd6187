"""Keeps a copy of the view that was sent, mostly as hard links, and finds the differences between two copies."""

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

_CROSS_SOURCE_FILE = "settled.sqlite"


def copy_view(view: View, folder: Path) -> bool:
    """Copy a view into a folder. Return False if its files do not agree. The caller holds the catalogue's lock."""
    view_folder = ViewFolder(view.cache)
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "shares").mkdir(parents=True)
    try:
        index = CrossSourceIndex(view_folder.index_file)
        with closing(index.db), closing(sqlite3.connect(folder / _CROSS_SOURCE_FILE)) as db:
            if index.generation != view.generation:
                return False
            db.execute("CREATE TABLE settled (lines TEXT)")
            db.executemany("INSERT INTO settled VALUES (?)", zip(index.lines()))
            db.commit()
        for key, name in view.sources.items():
            try:
                os.link(view_folder.source_files / name, folder / "shares" / key)
            except OSError:
                shutil.copy2(view_folder.source_files / name, folder / "shares" / key)
    except (sqlite3.DatabaseError, FileNotFoundError):
        return False
    view.store.backup(str(folder / "store"))
    return True


def open_copied_store(copy: Path) -> Store:
    return Store.read_only(str(copy / "store"))


def _have_same_content(one: Path, other: Path) -> bool:
    return one.exists() and other.exists() and (one.samefile(other) or filecmp.cmp(one, other, shallow=False))


def _lines_only_in(copy: Path, other: Path) -> Iterator[str]:
    """Yield the pieces of N-Triples that the other copy does not have in the same file."""
    for file in (copy / "shares").iterdir():
        counterpart = other / "shares" / file.name
        if not _have_same_content(file, counterpart):
            known = {hash(block.own) for block in read_blocks(counterpart)} if counterpart.exists() else ()
            yield from (block.own for block in read_blocks(file) if hash(block.own) not in known)
    with closing(sqlite3.connect(copy / _CROSS_SOURCE_FILE)) as db:
        db.execute("ATTACH ? AS other", [str(other / _CROSS_SOURCE_FILE)])
        yield from (
            lines for (lines,) in db.execute("SELECT * FROM settled EXCEPT SELECT * FROM other.settled")
        )


def triples_only_in(copy: Path, other: Path, base: str) -> Iterator[Quad]:
    """Yield, once, each triple of one copy that the other lacks.

    The files only say which subjects to compare in the stores, because a unit may have moved between sources.
    """
    store, other_store = open_copied_store(copy), open_copied_store(other)
    with closing(sqlite3.connect("")) as db:  # a set that spills to disk
        db.execute("CREATE TABLE subject (term TEXT PRIMARY KEY) WITHOUT ROWID")
        for piece in _lines_only_in(copy, other):
            subjects = set(map(first_subject, split_lines(piece)))
            db.executemany("INSERT OR IGNORE INTO subject VALUES (?)", zip(subjects))
        for (term,) in db.execute("SELECT term FROM subject"):
            subject = NamedNode(rebase(term, base)[1:-1])
            known = set(other_store.quads_for_pattern(subject, None, None))
            yield from (quad for quad in store.quads_for_pattern(subject, None, None) if quad not in known)
