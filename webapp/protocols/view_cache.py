"""Keeps what has been worked out from a view for as long as that view is in use."""

from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import TypeVar
from weakref import WeakKeyDictionary

from faszikel.catalogue.settings import CatalogueSettings
from faszikel.catalogue.views.view import View

T = TypeVar("T")


def per_view(make: Callable[[View], T]) -> Callable[[View], T]:
    """What `make` returns must not refer to the view, or its snapshot would stay on disk."""
    made: WeakKeyDictionary[View, tuple[CatalogueSettings, T]] = WeakKeyDictionary()
    lock = Lock()

    @wraps(make)
    def remembered(view: View) -> T:
        settings = view.catalogue.settings  # the archive's name may change while the view stays
        with lock:
            if view not in made or made[view][0] != settings:
                made[view] = settings, make(view)
            return made[view][1]

    return remembered
