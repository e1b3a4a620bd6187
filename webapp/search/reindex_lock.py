"""Lets a load prepare the index for a running server, which meanwhile goes on with the view that it has.

Without this the server would be just as right, but its visitors would wait while it indexes.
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
def replacement_of(slot: ViewFolder, generation: str) -> Iterator[None]:
    """While it lasts, a server stays with that generation, which must be up to date at the start."""
    (slot.folder / _GENERATION).write_text(generation, "ascii")
    with FileLock(slot.folder / _LOCK):
        try:
            yield
        finally:
            (slot.folder / _GENERATION).unlink(missing_ok=True)


@contextmanager
def handing_over(catalogue: Catalogue, progress: ProgressReporter = no_progress) -> Iterator[None]:
    """To put around a change of the holdings."""
    with catalogue.writing(), ExitStack() as locks:
        served = []
        for audience in AUDIENCES:
            slot = ViewFolder(catalogue.cache / "views" / audience)
            if any(slot.folder.glob("index-*")) and slot.in_use:
                # The change may be the very one that takes a damaged file away.
                with suppress(InputError), open_view(catalogue, audience, progress=progress) as view:
                    locks.enter_context(replacement_of(slot, view.generation))
                served.append(audience)
        yield
        for audience in served:
            from faszikel.webapp.search.index import update_index

            with open_view(catalogue, audience, progress=progress) as view:
                update_index(view, progress)


def is_being_replaced(view: View) -> bool:
    """Whether a load is under way that began when this view was the latest."""
    with suppress(OSError, ValueError):
        if (view.cache / _GENERATION).read_text("ascii") == view.generation:
            try:
                with FileLock(view.cache / _LOCK, blocking=False):
                    return False  # the load was killed
            except Timeout:
                return True
    return False
