"""The public functions. Each imports what it needs when it is called, so that `import faszikel` is quick."""

import io
import os
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any

from faszikel.core.errors import FaszikelError

PathName = str | os.PathLike[str]


def _paths(paths: PathName | Iterable[PathName]) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]


def _one_of(what: str, given: str, known: Iterable[str]) -> None:
    if given not in known:
        raise FaszikelError(f"There is no {what} '{given}'. Name one of {', '.join(known)}.")


def convert(
    paths: PathName | Iterable[PathName],
    *,
    profile: PathName = "isadg",
    format: str = "turtle",
    mapping: PathName | None = None,
) -> str:
    """The RiC-O graph of files, folders or zip archives, with nothing withheld.

    `format` is turtle, ntriples, jsonld or rdfxml. Raises FaszikelError if any file cannot be read.
    """
    from faszikel.catalogue.loading.convert import file_parts, whole_graph
    from faszikel.ontology.rdf.namespaces import DEFAULT_BASE
    from faszikel.ontology.rdf.serialization import RDF_FORMATS, write_rdf
    from faszikel.shapes.profiles.loading import load_profile

    _one_of("format", format, RDF_FORMATS)
    chosen = load_profile(os.fspath(profile))
    parts, errors = file_parts(_paths(paths), chosen, Path(mapping) if mapping else None, lambda _: None)
    if errors:
        raise errors[0]
    stream = io.BytesIO()
    write_rdf(whole_graph((block for part in parts for block in part.blocks()), DEFAULT_BASE), format, stream)
    return stream.getvalue().decode("utf-8")


def check(
    paths: PathName | Iterable[PathName],
    *,
    profile: PathName = "isadg",
    language: str = "en",
    mapping: PathName | None = None,
) -> list[dict[str, Any]]:
    """The findings on files, folders or zip archives, with the keys of `faszikel check --format json`.

    `language` is en or de. Raises FaszikelError if any file cannot be read.
    """
    from faszikel.catalogue.checking.checks import file_report
    from faszikel.core.i18n import LANGUAGES
    from faszikel.core.parallel import in_this_process
    from faszikel.shapes.reports.json import as_mapping

    _one_of("language", language, LANGUAGES)
    with in_this_process():
        report = file_report(_paths(paths), [os.fspath(profile)], mapping=Path(mapping) if mapping else None)
    if report.unread:
        raise FaszikelError(report.unread[0])
    return [as_mapping(report, entry, language) for entry in report.entries]


def query(
    catalogue: PathName,
    select: str,
    *,
    audience: str = "public",
    as_of: date | None = None,
    parameters: Mapping[str, str | int] | None = None,
) -> list[dict[str, str | None]]:
    """The rows of a SELECT query, given as text or by name, on what an audience may see of a catalogue.

    A row holds each variable's text or IRI, or None where it is unbound. `as_of` is today by default.
    """
    from pyoxigraph import QuerySolutions

    from faszikel.catalogue.folder import Catalogue
    from faszikel.catalogue.views.view import open_view
    from faszikel.core.parallel import in_this_process
    from faszikel.sparql.guard import refuse_unsafe
    from faszikel.sparql.parameters import with_values
    from faszikel.sparql.run import named_queries, run

    if not set(select) & set(" \n{<"):
        _one_of("named query", select, named_queries())
    values = {name: str(value) for name, value in (parameters or {}).items()}
    text = with_values(named_queries().get(select, select), values)
    refuse_unsafe(text)
    with in_this_process(), open_view(Catalogue(Path(catalogue)), audience, as_of) as view:
        solutions = run(view.store, text, view.base)
        if not isinstance(solutions, QuerySolutions):
            raise FaszikelError("This must be a SELECT query.")
        names = [variable.value for variable in solutions.variables]
        return [{name: getattr(row[name], "value", None) for name in names} for row in solutions]
