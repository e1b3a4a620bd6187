"""Makes cache/ anew from the holdings and decisions, also under a running server."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path

from faszikel.authority.gnd.settings import gnd_settings
from faszikel.catalogue.errors import is_environment_error
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.inventory import discard_inventory
from faszikel.catalogue.views.fingerprints import quick_fingerprint
from faszikel.catalogue.views.view import open_view, slots
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.audiences import PUBLIC
from faszikel.webapp.search.index import discard_index, update_index
from faszikel.webapp.search.reindex_lock import replacement_of


def _is_sound(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(path, timeout=600)) as db:
            return db.execute("PRAGMA integrity_check(1)").fetchall() == [("ok",)]
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        if isinstance(error, sqlite3.Error) and is_environment_error(error):
            raise
        return False


def _costly_files(catalogue: Catalogue) -> Iterator[tuple[Path, str]]:
    """Those that the holdings alone cannot give back, each with what follows from its loss."""
    gnd = catalogue.cache / "gnd"
    yield catalogue.folder / gnd_settings(catalogue).index, "Run 'faszikel gnd import DUMP' again."
    yield gnd / "cases.sqlite", "'faszikel gnd link' brings back the names that waited for review."
    yield gnd / "lobid.sqlite", "lobid will be asked again."
    for path in sorted(catalogue.cache.glob("views/*/harvest/*.sqlite")):
        yield path, "Harvesters will be offered every record once more."


def _sift(catalogue: Catalogue) -> Iterator[str]:
    for path, consequence in _costly_files(catalogue):
        if not path.is_file() or _is_sound(path):
            continue
        if path.resolve().is_relative_to(catalogue.cache.resolve()):
            path.unlink()
            yield f"{path} was damaged, and has been deleted. {consequence}"
        else:
            yield f"{path} is damaged. Delete it. {consequence}"


def rebuild_cache(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> list[str]:
    """Returns a sentence for each costly file that was damaged. The caller holds the catalogue's lock."""
    discard_inventory(catalogue)
    for name in ("check", "named"):
        shutil.rmtree(catalogue.cache / name, ignore_errors=True)
    losses = list(_sift(catalogue))
    found = list(slots(catalogue))
    audiences = sorted({PUBLIC} | {audience for _, audience, day in found if not day})
    searched = {slot.folder for slot, _, _ in found if any(slot.folder.glob("index-*"))}
    # A server goes on with the view that it has open. Where that fails, its visitors wait for the new one.
    with ExitStack() as served:
        for slot, _, day in found:
            if (
                not day
                and slot.in_use
                and (pointer := slot.pointer())
                and pointer.glance == quick_fingerprint(catalogue)
            ):
                served.enter_context(replacement_of(slot, pointer.snapshot))
            slot.forget()
            slot.tidy()
            discard_index(slot.folder)
        for audience in audiences:
            with open_view(catalogue, audience, progress=progress) as view:
                if view.cache in searched:
                    update_index(view, progress)
    return losses
