"""`faszikel check`."""

import sys
from dataclasses import replace
from pathlib import Path

import click

from faszikel.commands._language import language_option, output_language
from faszikel.commands._shared import (
    find_catalogue,
    is_standard_output,
    mapping_option,
    notify,
    output,
    progress,
    scheduler_option,
)
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import ignore_notice, in_language, join_texts, tr
from faszikel.shapes.reports import FORMATS, format_for, write_report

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


def _refuse_overwriting(target: Path, paths: tuple[Path, ...]) -> None:
    """Raise an error if the report's file is one of those that are to be checked."""
    from faszikel.loaders.files import InputFile, find_files

    files = (file.path for file in find_files(paths, ignore_notice) if isinstance(file, InputFile))
    if any(path.exists() and target.samefile(path) for path in (*paths, *files)):
        raise FaszikelError(
            tr("The report would overwrite {file}, which is to be checked. Name another file.", file=target)
        )


@click.command()
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path))
@profiles_option
@mapping_option
@click.option(
    "--format",
    "format_name",
    type=click.Choice(list(FORMATS)),
    help="The default follows -o, else it is text.",
)
@click.option(
    "-o", "--output", "target", type=click.Path(dir_okay=False, path_type=Path), help="The file to write."
)
@language_option()
@depth_option
@click.option("--all", "show_all", is_flag=True, help="Also show waived findings and those of the baseline.")
@click.option(
    "--engine",
    type=click.Choice(["fast", "pyshacl"]),
    default="fast",
    help="pyshacl is the reference: the same findings, much more slowly.",
)
@scheduler_option
def command(
    paths: tuple[Path, ...],
    profiles: tuple[str, ...],
    mapping: Path | None,
    format_name: str | None,
    target: Path | None,
    language: str,
    depth: str,
    show_all: bool,
    engine: str,
    scheduler: str | None,
) -> None:
    """Check files, or else the catalogue, against a cataloguing guideline.

    The report shows what is closed too, so it is for staff. Exit status 1 means that it holds errors.
    """
    from faszikel.catalogue.checking.checks import catalogue_report, file_report
    from faszikel.core.parallel import without_garbage_collection
    from faszikel.shapes.engines import FAST, choose_engine
    from faszikel.shapes.reports import sentences

    context = click.get_current_context()
    format_name = format_name or format_for(target)
    if format_name == "xlsx" and target is None and sys.stdout.isatty():
        raise FaszikelError(tr("A workbook cannot be shown here. Name a file for it with -o."))
    if target and target.exists():
        _refuse_overwriting(target, paths)
    engine = choose_engine(engine, notify)
    if engine == FAST:  # It makes millions of objects and, unlike pySHACL, no reference cycles.
        context.with_resource(without_garbage_collection())
    catalogue = find_catalogue()
    if scheduler is not None:
        from faszikel.catalogue.cluster.client import on_cluster

        # Files are read here, and travel with their tasks.
        names = list(profiles)
        if paths and catalogue and not names:
            names = [catalogue.profile.address]
        cluster = on_cluster(scheduler, notify, None if paths else catalogue, profiles=names)
        context.with_resource(cluster)
    if paths:
        report = file_report(
            paths,
            profiles,
            catalogue=catalogue,
            mapping=mapping,
            depth=depth,
            engine=engine,
            show_waived=show_all,
            progress=progress,
            notify=notify,
        )
        if not report.sources:
            context.exit(2)
    elif catalogue is None:
        raise FaszikelError(tr("Name the files to check, or a catalogue with -C DIR: this folder is none."))
    elif mapping:
        raise FaszikelError(tr("--mapping says how to read a table's file, so name one to check."))
    else:
        report = catalogue_report(
            catalogue, profiles, depth=depth, engine=engine, show_waived=show_all, progress=progress
        )
        if not report.sources:
            notify(tr("The catalogue is empty. Load something with 'faszikel load PATH'."))
    if format_name == "json":  # Programs read these sentences, so only --lang translates them.
        report = replace(report, unread=[in_language(error, output_language()) for error in report.unread])
    with output(target) as stream:
        write_report(report, format_name, language, stream)
    if not is_standard_output(target):
        notify(join_texts(" → ", [sentences.summarize(report), target]))
    if report.unread:
        context.exit(2)
    context.exit(1 if report.counts["error"] else 0)
