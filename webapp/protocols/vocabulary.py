"""The fz: vocabulary and the profiles' shapes, under the same paths as their IRIs have."""

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from flask import Flask, Response, abort, make_response, redirect, render_template, url_for
from pyoxigraph import RdfFormat, parse, serialize
from werkzeug import Response as AnyResponse

from faszikel.core.i18n import (
    current_language,
)
from faszikel.ontology.audiences import STAFF
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.namespaces import FZ, LEVEL, PREFIXES, RDF, RDFS
from faszikel.ontology.rdf.turtle import FOLDER, read_descriptions
from faszikel.ontology.registry import field_files, fields
from faszikel.shapes.profiles import loading
from faszikel.shapes.profiles.loading import Profile, built_in, load_profile, read_toml
from faszikel.webapp.addresses import local_url, web_url
from faszikel.webapp.language import in_current_language
from faszikel.webapp.protocols.media import GRAPH_LABELS, graph_format, graph_response
from faszikel.webapp.site import current_view

_FILES = (*sorted(FOLDER.glob("*.ttl")), *field_files())


class VocabularyTerm(NamedTuple):
    name: str
    is_class: bool
    comment: str


def _ntriples(turtle: Iterable[bytes]) -> str:
    quads = (quad for text in turtle for quad in parse(text, RdfFormat.TURTLE, rename_blank_nodes=True))
    return (serialize(quads, None, RdfFormat.N_TRIPLES) or b"").decode("utf-8")


@cache
def _vocabulary() -> str:
    return _ntriples(path.read_bytes() for path in (*_FILES, loading.FOLDER / "scopes.ttl"))


@cache
def _terms() -> list[VocabularyTerm]:
    """Those that are no fields."""
    return sorted(
        VocabularyTerm(name, any(kind.endswith("Class") for kind in said.get(f"{RDF}type", ())), comment)
        for iri, said in read_descriptions(_FILES).items()
        if iri.startswith(FZ) and (name := iri.removeprefix(FZ)) not in fields()
        for comment in said.get(f"{RDFS}comment@en", [""])[:1]
    )


@lru_cache(maxsize=16)
def _shapes(profile: Profile) -> str:
    from faszikel.shapes.profiles.rules import rulebook
    from faszikel.shapes.reports.rule_list import as_turtle

    return _ntriples(["".join(as_turtle(rulebook(profile), "en")).encode("utf-8")])


def _profiles() -> dict[str, Profile]:
    """An archive's own profile may list what is not public, such as the names of its staff."""
    view = current_view()
    own = [view.catalogue.profile] if view.audience == STAFF else []
    return {profile.name: profile for profile in (*map(load_profile, built_in()), *own)}


def _title(profile: Profile) -> str:
    titles = read_toml(profile.folders[-1] / "profile.toml").get("title", {})
    return str(in_current_language(titles) or profile.name)


def _page(template: str, **values: object) -> Response:
    response = make_response(render_template(f"protocols/{template}.html", formats=GRAPH_LABELS, **values))
    response.vary.add("Accept")
    return response


def vocabulary() -> Response:
    if name := graph_format():
        return graph_response([_vocabulary()], name, "faszikel")
    titles = {name: _title(profile) for name, profile in _profiles().items()}
    return _page(
        "vocabulary", terms=_terms(), fields=fields(), levels=levels(), profiles=titles, namespace=FZ
    )


def shapes(name: str = "") -> AnyResponse:
    """Without a name, those of the catalogue's profile, or of the built-in one that it extends."""
    from faszikel.shapes.profiles.rules import rulebook
    from faszikel.shapes.validation.findings import message_of

    known = _profiles()
    name = name or next(
        (one for one in current_view().catalogue.profile.chain if one in known), loading.DEFAULT
    )
    profile = known.get(name) or abort(404)
    if syntax := graph_format():
        return graph_response([_shapes(profile)], syntax, "shapes")
    rules = [(rule, message_of(rule, current_language())) for rule in rulebook(profile).rules.values()]
    return _page("shapes", name=name, title=_title(profile), rules=rules)


def term(kind: str, name: str = "") -> AnyResponse:
    if name and f"<{FZ.removesuffix('ns#')}{kind}/{name}>" not in _vocabulary():
        abort(404)
    return redirect(url_for("vocabulary", _anchor=f"level-{name}" if kind == "level" and name else None), 303)


def rule(kind: str, profile: str, name: str = "") -> AnyResponse:
    """A base such as common has no page of its own, so its rules are shown in a profile that extends it."""
    known = _profiles()
    shown = (
        profile
        if profile in known
        else next((n for n, other in known.items() if profile in other.chain), None)
    )
    return redirect(
        url_for("shapes", name=shown or abort(404), _anchor=f"{profile}/{name}" if name else None), 303
    )


def short_iri(iri: str) -> str:
    for prefix, namespace in {"": current_view().base, **{f"{p}:": n for p, n in PREFIXES.items()}}.items():
        if iri.startswith(namespace) and iri != namespace:
            return prefix + iri.removeprefix(namespace)
    return iri


def iri_url(iri: str) -> str | None:
    """Where to read about an IRI: on this site if it is one of the catalogue's or of the vocabulary."""
    if iri.startswith(FZ):
        return url_for("vocabulary", _anchor=iri.removeprefix(FZ))
    if iri.startswith(LEVEL):
        return url_for("vocabulary", _anchor=f"level-{iri.removeprefix(LEVEL)}")
    return local_url(iri) or web_url(iri)


def register(app: Flask) -> None:
    app.jinja_env.filters.update(short_iri=short_iri, iri_url=iri_url)
    app.add_url_rule("/ns", view_func=vocabulary)
    app.add_url_rule("/shapes", view_func=shapes)
    app.add_url_rule("/shapes/<name>", view_func=shapes)
    app.add_url_rule("/<any(level,heading,scope):kind>/", view_func=term)
    app.add_url_rule("/<any(level,heading,scope):kind>/<name>", view_func=term)
    app.add_url_rule("/<any(rule,vocabulary):kind>/<profile>/<name>", view_func=rule)
