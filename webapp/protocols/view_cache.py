"""Caches a result for as long as the view from which it was made is in use."""

from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import TypeVar
from weakref import WeakKeyDictionary

from faszikel.catalogue.settings import CatalogueSettings
from faszikel.catalogue.views.view import View

T = TypeVar("T")


def cache_per_view(function: Callable[[View], T]) -> Callable[[View], T]:
    """Cache a function of a view. Its result must not refer to the view, or the snapshot would stay on disk."""
    results: WeakKeyDictionary[View, T] = WeakKeyDictionary()
    settings_used: WeakKeyDictionary[View, CatalogueSettings] = WeakKeyDictionary()
    lock = Lock()

    @wraps(function)
    def cached(view: View) -> T:
        settings = view.catalogue.settings  # the archive's name may change while the view stays
        with lock:
            if settings_used.get(view) != settings:
                results[view] = function(view)
                settings_used[view] = settings
            return results[view]

    return cached
