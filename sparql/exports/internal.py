"""Decides whether output is internal, and for whom it is marked.

A view as of a future day holds descriptions that its audience may not see yet. So its output is for staff.
"""

from datetime import date

from faszikel.catalogue.views.view import View
from faszikel.ontology.audiences import PUBLIC, STAFF


def shows_future(audience: str, as_of: date | None) -> bool:
    """True for the public's or the reading room's view of a day after today. Staff see the same on every day."""
    return audience != STAFF and as_of is not None and as_of > date.today()


def is_future_view(view: View) -> bool:
    """True if the view may hold descriptions that are still closed to its audience."""
    return shows_future(view.audience, view.as_of)


def allowed_audience(view: View) -> str:
    """Return the audience that may see output from this view today."""
    return STAFF if is_future_view(view) else view.audience


def is_internal_view(view: View) -> bool:
    """True if output from this view must not be published."""
    return allowed_audience(view) != PUBLIC
