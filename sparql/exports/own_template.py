"""An archive's own export: runs a .rq file, and fills Jinja templates with the resulting rows."""

import json
import re
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

from jinja2 import StrictUndefined, Template, TemplateSyntaxError, Undefined
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from faszikel.core.csv_writer import escape_formula
from faszikel.core.errors import FaszikelError, InputError, describe_os_error
from faszikel.core.i18n import tr
from faszikel.ontology.rdf.ntriples import literal
from faszikel.sparql.exports.earlier_files import ExportKind
from faszikel.sparql.exports.internal import is_internal_view
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.sparql.exports.xml_writer import escape_text
from faszikel.sparql.guard import refuse_unsafe
from faszikel.sparql.run import QueryError, select_rows

_TEMPLATE_SUFFIXES = (".jinja", ".j2")
# Jinja's words for a name that a row, or `archive`, does not have.
_UNKNOWN_VALUE = re.compile(r"'types\.SimpleNamespace object' has no attribute '(.*)'")


def _escape_markup(value: object) -> str:
    return Markup(escape_text(str(value)).replace("'", "&#39;"))


# How to escape a value, by the suffix of the file to be written. Any other file is treated as XML or HTML.
_ESCAPE_BY_SUFFIX: dict[str, Callable[[object], str]] = {
    ".csv": lambda value: '"{}"'.format(escape_formula(str(value)).replace('"', '""')),
    ".tsv": lambda value: escape_formula(" ".join(str(value).split()).lstrip('"')),
    ".json": lambda value: json.dumps(value, ensure_ascii=False, default=vars),
    ".ttl": lambda value: literal(str(value)),
    ".txt": str,
}


def _read_text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeError:
        raise InputError(path, tr("The file is not in UTF-8. Save it as UTF-8.")) from None
    except OSError as error:
        cause = tr("The file cannot be read: {cause}.", cause=describe_os_error(error))
        raise InputError(path, cause) from None


def _compile_template(path: Path) -> Template:
    """Return a sandboxed template that escapes each value to suit the kind of file that it makes."""
    escape = _ESCAPE_BY_SUFFIX.get(Path(path.stem).suffix.lower(), _escape_markup)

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
        return environment.from_string(_read_text(path))
    except TemplateSyntaxError as error:
        cause = tr("The template cannot be read: {cause}", cause=error.message)
        raise InputError(path, cause, error.lineno) from None


def _template_error(path: Path, error: Exception) -> InputError:
    """Return an error that says why a template failed, and in which line."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == "<template>"]
    if unknown := _UNKNOWN_VALUE.fullmatch(str(error)):
        cause = tr("The template failed: there is no value '{name}'.", name=unknown[1])
    else:
        cause = tr("The template failed: {cause}.", cause=str(error).rstrip("."))
    return InputError(path, cause, lines[-1] if lines else None)


@dataclass(frozen=True)
class TemplateExport:
    """A query with its compiled templates."""

    path: Path  # of the .rq file
    query: str
    templates: dict[Path, Template]
    kind: ExportKind

    def files(self, job: ExportJob) -> Iterator[ExportFile]:
        """Run the query, and yield one file for each template."""
        if job.keys:
            raise FaszikelError(tr("An export of your own takes no KEY; choose the fonds in its query."))
        view, settings = job.view, job.view.catalogue.settings
        try:
            rows = [SimpleNamespace(**row) for row in select_rows(view, self.query)]
        except QueryError as error:
            raise InputError(self.path, error.message) from None
        archive = SimpleNamespace(
            name=settings.name, isil=settings.isil, state=settings.state, base_iri=view.base
        )
        variables = {
            "archive": archive,
            "audience": view.audience,
            "as_of": str(view.as_of),
            "internal": is_internal_view(view),
            "lang": job.language,
        }
        for path, template in self.templates.items():
            try:
                text = template.render(variables, rows=rows)
            except Exception as error:  # a template's expressions can raise any exception
                raise _template_error(path, error) from None
            yield ExportFile(path.stem, text.encode("utf-8", "replace"))


def _find_templates(query_file: Path) -> list[Path]:
    """Return the templates beside a query that share its name, such as list.html.jinja for list.rq."""
    templates = [
        path
        for path in sorted(query_file.parent.iterdir())
        if path.name.startswith(f"{query_file.stem}.") and path.suffix in _TEMPLATE_SUFFIXES
    ]
    if not templates:
        cause = tr(
            "The query has no template. Put one such as {name}.html.jinja beside it.", name=query_file.stem
        )
        raise InputError(query_file, cause)
    return templates


def read_own_export(path: Path, template: Path | None = None) -> TemplateExport:
    """Read and check a .rq file, with the given template or else with those beside it."""
    query = _read_text(path)
    try:
        refuse_unsafe(query)
    except QueryError as error:
        raise InputError(path, error.message) from None
    if template and template.suffix not in _TEMPLATE_SUFFIXES:
        cause = tr("Name the template {name}.jinja, so that no export can overwrite it.", name=template.name)
        raise InputError(template, cause)
    templates = [template] if template else _find_templates(path)
    # A file that is named after the query may be from a template that has gone. Only the folder's record can tell.
    pattern = "" if template else rf"{re.escape(path.stem)}\.(?:html?|xml|csv|tsv|json|ttl|txt)"
    kind = ExportKind(path.name, template.name if template else "", pattern, lambda *_: False)
    return TemplateExport(path, query, {file: _compile_template(file) for file in templates}, kind)
