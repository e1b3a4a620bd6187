"""An archive's own export: the rows of a .rq file, put through a template."""

import json
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

from jinja2 import StrictUndefined, Template, TemplateSyntaxError, Undefined
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from faszikel.core.csv_writer import (
    escape_formula,
)
from faszikel.core.errors import FaszikelError, InputError
from faszikel.ontology.rdf.ntriples import literal
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.xml_writer import escaped
from faszikel.sparql.guard import refuse_unsafe
from faszikel.sparql.run import QueryError, select_rows

_SUFFIXES = (".jinja", ".j2")


def _in_markup(value: object) -> str:
    return Markup(escaped(str(value)).replace("'", "&#39;"))


# By the suffix of the file to be written. Any other is taken for XML or HTML.
_ESCAPES: dict[str, Callable[[object], str]] = {
    ".csv": lambda value: '"{}"'.format(escape_formula(str(value)).replace('"', '""')),
    ".tsv": lambda value: escape_formula(" ".join(str(value).split()).lstrip('"')),
    ".json": lambda value: json.dumps(value, ensure_ascii=False, default=vars),
    ".ttl": lambda value: literal(str(value)),
    ".txt": str,
}


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeError:
        raise InputError(path, "The file is not in UTF-8; save it as that.") from None
    except OSError as error:
        raise InputError(path, f"The file cannot be read: {error.strerror}.") from None


def _compiled(path: Path) -> Template:
    escape = _ESCAPES.get(Path(path.stem).suffix.lower(), _in_markup)

    def finalize(value: object) -> object:
        return value if isinstance(value, Markup | Undefined) else Markup(escape(value))

    environment = ImmutableSandboxedEnvironment(
        autoescape=True,
        finalize=finalize,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    try:
        return environment.from_string(_text(path))
    except TemplateSyntaxError as error:
        raise InputError(path, f"The template cannot be read: {error.message}", error.lineno) from None


@dataclass(frozen=True)
class TemplateExport:
    path: Path
    query: str
    templates: dict[Path, Template]

    def files(self, job: ExportJob) -> Iterator[ExportFile]:
        if job.keys:
            raise FaszikelError("An export of your own takes no KEY; choose the fonds in its query.")
        view, settings = job.view, job.view.catalogue.settings
        try:
            rows = [SimpleNamespace(**row) for row in select_rows(view, self.query)]
        except QueryError as error:
            raise InputError(self.path, str(error)) from None
        archive = SimpleNamespace(
            name=settings.name, isil=settings.isil, state=settings.state, base_iri=view.base
        )
        given = {
            "archive": archive,
            "audience": view.audience,
            "as_of": str(view.as_of),
            "lang": job.language,
        }
        for path, template in self.templates.items():
            try:
                text = template.render(given, rows=rows)
            except Exception as error:  # a template's expressions can raise any
                lines = [
                    frame.lineno
                    for frame in traceback.extract_tb(error.__traceback__)
                    if frame.filename == "<template>"
                ]
                cause = str(error).replace(
                    "'types.SimpleNamespace object' has no attribute", "there is no value"
                )
                raise InputError(
                    path, f"The template failed: {cause.rstrip('.')}.", lines[-1] if lines else None
                ) from None
            yield ExportFile(path.stem, text.encode("utf-8", "replace"))


def read_own_export(path: Path, template: Path | None = None) -> TemplateExport:
    query = _text(path)
    try:
        refuse_unsafe(query)
    except QueryError as error:
        raise InputError(path, str(error)) from None
    beside = (other for other in sorted(path.parent.iterdir()) if other.name.startswith(f"{path.stem}."))
    paths = [template] if template else [other for other in beside if other.suffix in _SUFFIXES]
    if not paths:
        raise InputError(path, f"It has no template. Put one such as {path.stem}.html.jinja beside it.")
    if template and template.suffix not in _SUFFIXES:
        raise InputError(
            template, f"Name the template {template.name}.jinja, so that no export can overwrite it."
        )
    return TemplateExport(path, query, {other: _compiled(other) for other in paths})
