"""`faszikel export`."""

from datetime import datetime
from pathlib import Path

import click

from faszikel.commands._language import language_option
from faszikel.commands._shared import (
    announced_view,
    notify,
    open_catalogue,
    usage_error,
    view_options,
)
from faszikel.core.i18n import (
    tr,
)
from faszikel.ontology.rdf.serialization import RDF_FORMATS
from faszikel.sparql.exports import FORMATS

_FORMAT_LIST = "\n".join(f"{name:9}{export_format.help}" for name, export_format in FORMATS.items())


@click.command(epilog=f"\b\n{_FORMAT_LIST}")
@click.argument("name", metavar="FORMAT")
@click.argument("keys", metavar="[KEY]...", nargs=-1)
@click.option(
    "-o",
    "--output",
    "folder",
    required=True,
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder to write into.",
)
@click.option(
    "--format", "syntax", type=click.Choice(RDF_FORMATS), help="The syntax of rdf. The default is turtle."
)
@click.option(
    "--template",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="The template for a .rq file. The default for list.rq is each list.*.jinja beside it.",
)
@language_option(default="de", show_default=True, help="The language of headings and labels.")
@view_options
def command(
    name: str,
    keys: tuple[str, ...],
    folder: Path,
    syntax: str | None,
    template: Path | None,
    language: str,
    audience: str,
    as_of: datetime | None,
) -> None:
    """Export what an audience may see.

    FORMAT is one of those below, or the .rq file of an export of your own. A KEY is the reference code of a
    fonds, or a source's key in `list`. Without one, everything is exported.
    """
    from faszikel.sparql.exports.folder import run_export, write_files
    from faszikel.sparql.exports.job import ExportJob

    if syntax and name != "rdf":
        raise usage_error(tr("--format is for the export rdf only."))
    template_export = None
    if name.lower().endswith(".rq"):
        from faszikel.sparql.exports.own_template import read_own_export

        template_export = read_own_export(Path(name), template)
    elif name not in FORMATS:
        raise usage_error(
            tr(
                "There is no export '{name}'. Name a .rq file, or one of {formats}.",
                name=name,
                formats=", ".join(FORMATS),
            )
        )
    elif template:
        raise usage_error(tr("--template goes with a .rq file only."))
    job = ExportJob(
        announced_view(open_catalogue(), audience, as_of), keys, language, syntax or "turtle", notify
    )
    written = (
        write_files(template_export.files(job), job, folder, template_export.kind)
        if template_export
        else run_export(name, job, folder)
    )
    for path in written:
        click.echo(path)
    if not written:
        notify(tr("There is nothing of this kind to export."))
