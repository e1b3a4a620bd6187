"""`faszikel check`."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from faszikel.commands._shared import find_catalogue, mapping_option, notify, output, progress
from faszikel.ontology.errors import FaszikelError, InputError
from faszikel.shapes.reports import FORMATS, format_for, write_report

if TYPE_CHECKING:
    from faszikel.shapes.parts import Part
    from faszikel.sparql.catalogue import Catalogue

profiles_option = click.option(
    "--profile",
    "profiles",
    metavar="P",
    multiple=True,
    help="isadg, bayern, gsta-nachlass, gsta-karten, zuerich, voea, ead-ddb, or a profile's folder; may be repeated."
    " The default is the one that a source was loaded with, else the catalogue's, else isadg.",
)
depth_option = click.option(
    "--depth",
    default="",
    metavar="NAME",
    help="The depth of description to check against, where the profile has some.",
)
language_option = click.option(
    "--lang", "language", type=click.Choice(["de", "en"]), help="The default follows the locale."
)


def held_parts(catalogue: "Catalogue", profiles: Sequence[str]) -> list["Part"]:
    """The catalogue's sources, once for each profile."""
    from faszikel.shapes.profiles import load_profile
    from faszikel.sparql.assembly import catalogue_parts

    chosen = list(dict.fromkeys(map(load_profile, profiles)))
    parts = catalogue_parts(catalogue)
    for profile in chosen:
        loaded = {load_profile(part.profile) for part in parts}
        for name in sorted(
            other.name for other in loaded if other.options().dates != profile.options().dates
        ):
            notify(
                f"Sources that were loaded under {name} keep its reading of dates and periods."
                f" For that of {profile.name}, check their files, or load them under it."
            )
    return [replace(part, profile=profile.address) for profile in chosen for part in parts] or parts


def _file_parts(
    paths: Sequence[Path], profiles: Sequence[str], mapping: Path | None
) -> tuple[list["Part"], list[InputError]]:
    """Each profile reads the files in its own way."""
    from faszikel.shapes.profiles import load_profile
    from faszikel.shapes.rules import rulebook
    from faszikel.sparql.assembly import file_parts

    first, *others = (rulebook(profile).profile for profile in dict.fromkeys(map(load_profile, profiles)))
    parts, errors = file_parts(paths, first, mapping, notify)
    keys = {part.file: part.key for part in parts}
    for profile in others:
        more, _ = file_parts(paths, profile, mapping, lambda _: None)
        parts += [replace(part, key=keys.get(part.file, part.key)) for part in more]
    return parts, errors


@click.command()
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path))
@profiles_option
@mapping_option
@click.option(
    "--format", "name", type=click.Choice(list(FORMATS)), help="The default follows -o, else it is text."
)
@click.option(
    "-o", "--output", "target", type=click.Path(dir_okay=False, path_type=Path), help="The file to write."
)
@language_option
@depth_option
@click.option("--all", "show_all", is_flag=True, help="Also show waived findings and those of the baseline.")
@click.option(
    "--engine",
    type=click.Choice(["fast", "pyshacl"]),
    default="fast",
    help="pyshacl is the reference: the same findings, much more slowly.",
)
def command(
    paths: tuple[Path, ...],
    profiles: tuple[str, ...],
    mapping: Path | None,
    name: str | None,
    target: Path | None,
    language: str | None,
    depth: str,
    show_all: bool,
    engine: str,
) -> None:
    """Check files, or else the catalogue, against a cataloguing guideline.

    The report shows what is closed too, so it is for staff. Exit status 1 means that it holds errors.
    """
    from faszikel.ontology.namespaces import DEFAULT_BASE
    from faszikel.shapes.check import check
    from faszikel.shapes.reports import words
    from faszikel.sparql.workers import spread

    name, language = name or format_for(target), language or words.user_language()
    if name == "xlsx" and target is None and sys.stdout.isatty():
        raise FaszikelError("A workbook cannot be shown here. Name a file for it with -o.")
    if target and target.exists() and any(path.exists() and target.samefile(path) for path in paths):
        raise FaszikelError(
            f"The report would overwrite {target}, which is to be checked. Name another file."
        )
    catalogue = find_catalogue()
    errors: list[InputError] = []
    if paths:
        parts, errors = _file_parts(
            paths, profiles or [catalogue.profile.address if catalogue else "isadg"], mapping
        )
    elif catalogue:
        parts = held_parts(catalogue, profiles)
    else:
        raise FaszikelError("Name the files to check, or a catalogue with -C DIR: this folder is none.")
    for error in errors:
        notify(str(error))
    if errors and not parts:
        click.get_current_context().exit(2)
    if not parts:
        notify("The catalogue is empty. Load something with 'faszikel load PATH'.")
    report = check(
        parts,
        depth=depth,
        engine=engine,
        base=catalogue.settings.base_iri if catalogue else DEFAULT_BASE,
        decisions=catalogue.decisions if catalogue and not show_all else None,
        cache=catalogue.cache if catalogue and not paths else None,
        spread=spread,
        progress=progress,
        notify=notify,
    )
    with output(target) as stream:
        if name == "xlsx":
            from faszikel.shapes.reports import tables, xlsx

            xlsx.write(report, language, stream, tables.tables_of(parts, paths, mapping))
        else:
            write_report(report, name, language, stream)
    if target and str(target) != "-":
        notify(f"{words.what_was_checked(report, language)}: {words.tally(report, language)} → {target}")
    click.get_current_context().exit(2 if errors else 1 if report.counts["error"] else 0)
