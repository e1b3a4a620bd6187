"""Serves the fz: vocabulary and the profiles' shapes, under the same paths as their IRIs have."""

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from flask import Flask, Response, abort, make_response, redirect, render_template, url_for
from pyoxigraph import RdfFormat, parse, serialize
from werkzeug import Response as AnyResponse

from faszikel.core.i18n import current_language
from faszikel.ontology.audiences import STAFF
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.namespaces import FZ, LEVEL, PREFIXES, RDF, RDFS
from faszikel.ontology.rdf.turtle import ONTOLOGY_FOLDER, read_descriptions
from faszikel.ontology.registry import field_files, fields
from faszikel.shapes.profiles import loading
from faszikel.shapes.profiles.files import BUILT_IN_FOLDER, read_optional_toml
from faszikel.shapes.profiles.loading import Profile, built_in_profiles, load_profile
from faszikel.webapp.addresses import local_url, web_url
from faszikel.webapp.language import in_current_language
from faszikel.webapp.protocols.media_types import GRAPH_LABELS, graph_response, requested_graph_format
from faszikel.webapp.site import current_view

_ONTOLOGY_FILES = (*sorted(ONTOLOGY_FOLDER.glob("*.ttl")), *field_files())


class VocabularyTerm(NamedTuple):
    name: str
    is_class: bool
    comment: str


def _turtle_to_ntriples(documents: Iterable[bytes]) -> str:
    quads = (quad for text in documents for quad in parse(text, RdfFormat.TURTLE, rename_blank_nodes=True))
    return (serialize(quads, None, RdfFormat.N_TRIPLES) or b"").decode("utf-8")


@cache
def _vocabulary_ntriples() -> str:
    return _turtle_to_ntriples(
        path.read_bytes() for path in (*_ONTOLOGY_FILES, BUILT_IN_FOLDER / "scopes.ttl")
    )


@cache
def _terms_other_than_fields() -> list[VocabularyTerm]:
    """Return the fz: classes and properties that are not fields, sorted by name."""
    terms = []
    for iri, values in read_descriptions(_ONTOLOGY_FILES).items():
        name = iri.removeprefix(FZ)
        if iri.startswith(FZ) and name not in fields():
            is_class = any(type_iri.endswith("Class") for type_iri in values.get(f"{RDF}type", ()))
            comments = values.get(f"{RDFS}comment@en", [""])
            terms.append(VocabularyTerm(name, is_class, comments[0]))
    return sorted(terms)


@lru_cache(maxsize=16)
def _shapes_ntriples(profile: Profile) -> str:
    from faszikel.shapes.profiles.rules import read_rulebook
    from faszikel.shapes.reports.rule_list import as_turtle

    return _turtle_to_ntriples(["".join(as_turtle(read_rulebook(profile))).encode("utf-8")])


def _visible_profiles() -> dict[str, Profile]:
    """Return the built-in profiles by name, and for staff the catalogue's own too.

    An archive's own profile may list what is not public, such as the names of its staff.
    """
    view = current_view()
    profiles = [load_profile(name) for name in built_in_profiles()]
    if view.audience == STAFF:
        profiles.append(view.catalogue.profile)
    return {profile.name: profile for profile in profiles}


def _profile_title(profile: Profile) -> str:
    titles = read_optional_toml(profile.folders[-1] / "profile.toml").get("title", {})
    return str(in_current_language(titles) or profile.name)


def _render_page(template: str, **values: object) -> Response:
    response = make_response(render_template(f"protocols/{template}.html", formats=GRAPH_LABELS, **values))
    response.vary.add("Accept")
    return response


def vocabulary() -> Response:
    """Return the vocabulary as RDF or as a page."""
    if format_name := requested_graph_format():
        return graph_response([_vocabulary_ntriples()], format_name, "faszikel")
    return _render_page(
        "vocabulary",
        terms=_terms_other_than_fields(),
        fields=fields(),
        levels=levels(),
        profiles={name: _profile_title(profile) for name, profile in _visible_profiles().items()},
        namespace=FZ,
    )


def shapes(name: str = "") -> AnyResponse:
    """Return a profile's rules as RDF or as a page.

    Without a name, take the catalogue's profile or, if that is not visible, the built-in profile that it extends.
    """
    from faszikel.shapes.profiles.rules import read_rulebook
    from faszikel.shapes.validation.findings import message_of

    profiles = _visible_profiles()
    if not name:
        chain = current_view().catalogue.profile.chain
        name = next((candidate for candidate in chain if candidate in profiles), loading.DEFAULT)
    if name not in profiles:
        abort(404)
    profile = profiles[name]
    if format_name := requested_graph_format():
        return graph_response([_shapes_ntriples(profile)], format_name, "shapes")
    rules = [(rule, message_of(rule, current_language())) for rule in read_rulebook(profile).rules.values()]
    return _render_page("shapes", name=name, title=_profile_title(profile), rules=rules)


def redirect_to_term(kind: str, name: str = "") -> AnyResponse:
    """Lead from the IRI of a level, a heading or a scope to the vocabulary."""
    iri = f"{FZ.removesuffix('ns#')}{kind}/{name}"
    if name and f"<{iri}>" not in _vocabulary_ntriples():
        abort(404)
    anchor = f"level-{name}" if kind == "level" and name else None
    return redirect(url_for("vocabulary", _anchor=anchor), 303)


def _profile_with_page(name: str) -> str:
    """Return the profile whose page shows the rules of `name`. A base such as common has no page of its own."""
    profiles = _visible_profiles()
    if name in profiles:
        return name
    for other_name, other in profiles.items():
        if name in other.chain:
            return other_name
    abort(404)


def redirect_to_rule(kind: str, profile: str, name: str = "") -> AnyResponse:
    """Lead from the IRI of a rule, or of a profile's list of terms, to the shapes of a profile that has it."""
    anchor = f"{profile}/{name}" if name else None
    return redirect(url_for("shapes", name=_profile_with_page(profile), _anchor=anchor), 303)


def short_iri(iri: str) -> str:
    """Return an IRI without the catalogue's base, or else with a prefix in place of its namespace."""
    abbreviations = {"": current_view().base} | {
        f"{prefix}:": namespace for prefix, namespace in PREFIXES.items()
    }
    for abbreviation, namespace in abbreviations.items():
        if iri.startswith(namespace) and iri != namespace:
            return abbreviation + iri.removeprefix(namespace)
    return iri


def iri_url(iri: str) -> str | None:
    """Return the address at which to read about an IRI: on this site, if it is the catalogue's or the vocabulary's."""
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
    app.add_url_rule("/<any(level,heading,scope):kind>/", view_func=redirect_to_term)
    app.add_url_rule("/<any(level,heading,scope):kind>/<name>", view_func=redirect_to_term)
    app.add_url_rule("/<any(rule,vocabulary):kind>/<profile>/<name>", view_func=redirect_to_rule)
