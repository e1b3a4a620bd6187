"""`faszikel mapping`."""

from pathlib import Path

import click

from faszikel.commands._language import output_language
from faszikel.commands._shared import find_catalogue, is_standard_output, output, profile_option, usage_error
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import current_language, tr, use_language


def _list_fields() -> str:
    """Return a line for each field of a unit, with the German and English labels by which a table may head it."""
    from faszikel.ontology.registry import fields

    unit_fields = (field for field in fields().values() if field.describes == "RecordResource")
    return "".join(f"{field.name:24} {field.labels['de']} / {field.labels['en']}\n" for field in unit_fields)


@click.command()
@click.argument("table", required=False, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@profile_option
@click.option(
    "--header-row",
    type=click.IntRange(0),
    metavar="N",
    help="The row of the headings, or 0 if there is none. The default is to look for it.",
)
@click.option("--fields", "list_fields", is_flag=True, help="List the fields that a column can be read as.")
@click.option(
    "-o", "--output", "target", type=click.Path(dir_okay=False, path_type=Path), help="The file to write."
)
def command(
    table: Path | None, profile: str | None, header_row: int | None, list_fields: bool, target: Path | None
) -> None:
    """Draft a mapping for a table, to correct and pass with --mapping."""
    from faszikel.loaders.files import InputFile
    from faszikel.loaders.tables.mapping_writer import draft_mapping
    from faszikel.shapes.profiles.loading import load_profile

    if target and target.exists():
        raise FaszikelError(
            tr("{file} exists and may hold your corrections. Delete it, or name another file.", file=target)
        )
    if list_fields:
        text = _list_fields()
    elif table:
        catalogue = find_catalogue()
        chosen = catalogue.profile if catalogue and not profile else load_profile(profile or "isadg")
        # The comments in a file follow the locale. On standard output they are English unless --lang is given.
        with use_language(output_language() if is_standard_output(target) else current_language()):
            text = draft_mapping(InputFile(table), chosen.options(), header_row)
    else:
        raise usage_error(tr("Name a table, or ask for --fields."))
    with output(target) as stream:
        stream.write(text.encode("utf-8"))
