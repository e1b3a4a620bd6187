"""Rebuilds cache/ from the holdings and decisions, also under a running server."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path

from faszikel.authority.gnd.settings import read_gnd_settings
from faszikel.catalogue.errors import is_environment_error
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.inventory import discard_inventory
from faszikel.catalogue.views.fingerprints import quick_fingerprint
from faszikel.catalogue.views.view import list_view_folders, open_view
from faszikel.core.i18n import Text, tr
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.audiences import PUBLIC
from faszikel.webapp.search.index import discard_index, update_index
from faszikel.webapp.search.reindex_lock import keeping_servers_on


def _is_sound(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(path, timeout=600)) as db:
            return db.execute("PRAGMA integrity_check(1)").fetchall() == [("ok",)]
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        if isinstance(error, sqlite3.Error) and is_environment_error(error):
            raise
        return False


def _irreplaceable_databases(catalogue: Catalogue) -> Iterator[tuple[Path, Text]]:
    """Yield the databases that cannot be rebuilt from the holdings, each with the consequence of losing it."""
    gnd = catalogue.cache / "gnd"
    yield catalogue.folder / read_gnd_settings(catalogue).index, tr("Run 'faszikel gnd import DUMP' again.")
    yield gnd / "cases.sqlite", tr("'faszikel gnd link' brings back the names that waited for review.")
    yield gnd / "lobid.sqlite", tr("lobid will be asked again.")
    for path in sorted(catalogue.cache.glob("views/*/harvest/*.sqlite")):
        yield path, tr("Harvesters will be offered every record once more.")


def _delete_damaged_databases(catalogue: Catalogue) -> Iterator[Text]:
    """Delete the damaged databases inside cache/, and yield a sentence about each damaged one."""
    for path, consequence in _irreplaceable_databases(catalogue):
        if not path.is_file() or _is_sound(path):
            continue
        if path.resolve().is_relative_to(catalogue.cache.resolve()):
            path.unlink()
            yield tr(
                "{path} was damaged, and has been deleted. {consequence}", path=path, consequence=consequence
            )
        else:
            yield tr("{path} is damaged. Delete it. {consequence}", path=path, consequence=consequence)


def rebuild_cache(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> list[Text]:
    """Rebuild the cache, and return a sentence for each damaged database. The caller holds the catalogue's lock."""
    discard_inventory(catalogue)
    for name in ("access", "check", "named"):
        shutil.rmtree(catalogue.cache / name, ignore_errors=True)
    losses = list(_delete_damaged_databases(catalogue))
    views = list(list_view_folders(catalogue))
    audiences = sorted({PUBLIC} | {audience for _, audience, day in views if not day})
    indexed = {view_folder.folder for view_folder, _, _ in views if any(view_folder.folder.glob("index-*"))}
    # A server goes on with the view that it has open. Where that fails, its visitors wait for the new one.
    with ExitStack() as served:
        for view_folder, _, day in views:
            pointer = view_folder.pointer()
            is_served = not day and view_folder.in_use
            if is_served and pointer and pointer.quick_fingerprint == quick_fingerprint(catalogue):
                served.enter_context(keeping_servers_on(view_folder, pointer.snapshot))
            view_folder.invalidate()
            view_folder.delete_unused()
            discard_index(view_folder.folder)
        for audience in audiences:
            with open_view(catalogue, audience, progress=progress) as view:
                if view.cache in indexed:
                    update_index(view, progress)
    return losses
