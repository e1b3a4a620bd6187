"""The register of persons, bodies, places and subjects."""

from string import ascii_lowercase

from flask import render_template, request

from faszikel.webapp.nodes import read_node
from faszikel.webapp.pages.paging import requested_page
from faszikel.webapp.pages.search import requested_words
from faszikel.webapp.search.documents import ENTITY_KINDS
from faszikel.webapp.search.names import count_mentioning_units, find_names
from faszikel.webapp.site import current_view

_PAGE_SIZE = 60


def names() -> str:
    """Render a page of the register. If no kind is requested, show the first kind that has entries."""
    view, words = current_view(), requested_words("q")
    totals = {kind: find_names(view, kind, words, limit=0).total for kind in ENTITY_KINDS}
    kind = request.args.get("kind", "")
    if kind not in ENTITY_KINDS:
        kind = next((kind for kind, total in totals.items() if total), ENTITY_KINDS[0])
    letters = {letter: find_names(view, kind, limit=0, letter=letter).total for letter in ascii_lowercase}
    letter = request.args.get("letter", "")
    letter = letter if letter in letters else ""
    page = requested_page(_PAGE_SIZE, find_names(view, kind, words, limit=0, letter=letter).total)
    nodes = [
        read_node(view, iri) for iri in find_names(view, kind, words, page.offset, page.size, letter).iris
    ]
    return render_template(
        "names.html",
        kind=kind,
        words=words,
        totals=totals,
        letter=letter,
        letters=letters,
        page=page,
        entries=[(node, count_mentioning_units(view, node.key)) for node in nodes],
    )
