"""The public functions. Each imports what it needs when it is called, so that `import faszikel` is quick."""

import io
import os
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Text, ignore_notice, in_language, tr, tr_context, use_language

PathName = str | os.PathLike[str]


def _as_paths(paths: PathName | Iterable[PathName]) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]


def _require_one_of(what: Text, name: str, choices: Iterable[str]) -> None:
    if name not in choices:
        text = tr(
            "There is no {what} '{name}'. Name one of {choices}.",
            what=what,
            name=name,
            choices=", ".join(choices),
        )
        raise FaszikelError(text)


def convert(
    paths: PathName | Iterable[PathName],
    *,
    profile: PathName = "isadg",
    format: str = "turtle",
    mapping: PathName | None = None,
) -> str:
    """Return the RiC-O graph of files, folders or zip archives, with nothing withheld.

    `format` is turtle, ntriples, jsonld or rdfxml. Raises FaszikelError if any file cannot be read.
    """
    from faszikel.catalogue.loading.convert import read_file_graphs, serialize_blocks
    from faszikel.ontology.rdf.namespaces import DEFAULT_BASE
    from faszikel.ontology.rdf.serialization import RDF_FORMATS, write_rdf
    from faszikel.shapes.profiles.loading import load_profile

    _require_one_of(tr_context("There is no …", "format"), format, RDF_FORMATS)
    chosen = load_profile(os.fspath(profile))
    sources, errors = read_file_graphs(
        _as_paths(paths), chosen, Path(mapping) if mapping else None, ignore_notice
    )
    if errors:
        raise errors[0]
    stream = io.BytesIO()
    write_rdf(
        serialize_blocks((block for source in sources for block in source.blocks()), DEFAULT_BASE),
        format,
        stream,
    )
    return stream.getvalue().decode("utf-8")


def check(
    paths: PathName | Iterable[PathName],
    *,
    profile: PathName = "isadg",
    language: str = "en",
    mapping: PathName | None = None,
) -> list[dict[str, Any]]:
    """Return the findings on files, folders or zip archives, with the keys of `faszikel check --format json`.

    `language` is en or de, for findings and errors alike. Raises FaszikelError if any file cannot be read.
    """
    from faszikel.catalogue.checking.checks import file_report
    from faszikel.core.i18n import LANGUAGES
    from faszikel.core.parallel import in_this_process
    from faszikel.shapes.reports.json import as_mapping

    _require_one_of(tr_context("There is no …", "language"), language, LANGUAGES)
    with in_this_process(), use_language(language):
        report = file_report(
            _as_paths(paths), [os.fspath(profile)], mapping=Path(mapping) if mapping else None
        )
    if report.unread:
        raise FaszikelError(in_language(report.unread[0], language))
    return [as_mapping(report, entry, language) for entry in report.entries]


def query(
    catalogue: PathName,
    select: str,
    *,
    audience: str = "public",
    as_of: date | None = None,
    parameters: Mapping[str, str | int] | None = None,
) -> list[dict[str, str | None]]:
    """Return the rows of a SELECT query, given as text or by name, on what an audience may see of a catalogue.

    A row holds each variable's text or IRI, or None where it is unbound. `as_of` is today by default.
    The rows for a future day are internal, whatever the audience: they may hold what is still closed.
    """
    from pyoxigraph import QuerySolutions

    from faszikel.catalogue.folder import Catalogue
    from faszikel.catalogue.views.view import open_view
    from faszikel.core.parallel import in_this_process
    from faszikel.sparql.guard import refuse_unsafe
    from faszikel.sparql.parameters import set_parameters
    from faszikel.sparql.run import named_queries, run_query

    if not set(select) & set(" \n{<"):
        _require_one_of(tr_context("There is no …", "named query"), select, named_queries())
    values = {name: str(value) for name, value in (parameters or {}).items()}
    text = set_parameters(named_queries().get(select, select), values)
    refuse_unsafe(text)
    with in_this_process(), open_view(Catalogue(Path(catalogue)), audience, as_of) as view:
        solutions = run_query(view.store, text, view.base)
        if not isinstance(solutions, QuerySolutions):
            raise FaszikelError(tr("This must be a SELECT query."))
        names = [variable.value for variable in solutions.variables]
        return [{name: getattr(row[name], "value", None) for name in names} for row in solutions]
