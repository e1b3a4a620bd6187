"""Lets a load prepare the index for a running server, which meanwhile goes on with the view that it has.

Without this the server would still answer correctly, but its visitors would wait while it indexes.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from filelock import FileLock, Timeout

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.snapshots import ViewFolder
from faszikel.catalogue.views.view import View, open_view
from faszikel.core.errors import InputError
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.ontology.audiences import AUDIENCES

_LOCK, _GENERATION = "handover.lock", "handover.txt"


@contextmanager
def keeping_servers_on(view_folder: ViewFolder, generation: str) -> Iterator[None]:
    """Keep a running server on this generation of a view during the block.

    The generation must be up to date when the block starts.
    """
    (view_folder.folder / _GENERATION).write_text(generation, "ascii")
    with FileLock(view_folder.folder / _LOCK):
        try:
            yield
        finally:
            (view_folder.folder / _GENERATION).unlink(missing_ok=True)


@contextmanager
def reindexing_for_servers(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> Iterator[None]:
    """Wrap a change of the holdings, and index its result for running servers before they switch to it."""
    with catalogue.writing(), ExitStack() as locks:
        served = []
        for audience in AUDIENCES:
            view_folder = ViewFolder(catalogue.cache / "views" / audience)
            if any(view_folder.folder.glob("index-*")) and view_folder.in_use:
                # The change may be the very one that takes a damaged file away.
                with suppress(InputError), open_view(catalogue, audience, progress=progress) as view:
                    locks.enter_context(keeping_servers_on(view_folder, view.generation))
                served.append(audience)
        yield
        for audience in served:
            from faszikel.webapp.search.index import update_index

            with open_view(catalogue, audience, progress=progress) as view:
                update_index(view, progress)


def is_being_replaced(view: View) -> bool:
    """True if a load is under way that began when this view was the latest."""
    with suppress(OSError, ValueError):
        if (view.cache / _GENERATION).read_text("ascii") == view.generation:
            try:
                with FileLock(view.cache / _LOCK, blocking=False):
                    return False  # the load was killed
            except Timeout:
                return True
    return False
