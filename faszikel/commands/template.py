"""`faszikel template`."""

from pathlib import Path

import click

from faszikel.commands._language import language_option
from faszikel.commands._shared import find_catalogue, notify, output, profile_option
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr


@click.command()
@profile_option
@language_option(default="de", show_default=True, help="The language of headings and help.")
@click.option(
    "-o",
    "--output",
    "target",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The XLSX file to write.",
)
def command(profile: str | None, language: str, target: Path) -> None:
    """Write an empty workbook for cataloguing under a guideline."""
    from faszikel.shapes.profiles.loading import load_profile
    from faszikel.shapes.reports.blank_workbook import template

    if target.suffix.lower() != ".xlsx":
        raise FaszikelError(
            tr("The template is a workbook: give {file} a name that ends in .xlsx.", file=target)
        )
    if target.exists():
        raise FaszikelError(
            tr("{file} exists and may have been filled in. Delete it, or name another file.", file=target)
        )
    catalogue = find_catalogue()
    chosen = catalogue.profile if catalogue and not profile else load_profile(profile or "isadg")
    with output(target) as stream:
        stream.write(template(chosen, language))
    notify(
        tr(
            "Wrote {file}. Once it is filled in: faszikel check {file} --profile {profile}",
            file=target,
            profile=chosen.address,
        )
    )
