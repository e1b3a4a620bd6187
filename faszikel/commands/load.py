"""`faszikel load`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from faszikel.commands._shared import (
    echo,
    mapping_option,
    notify,
    open_catalogue,
    profile_option,
    progress,
    scheduler_option,
    usage_error,
)
from faszikel.core.i18n import (
    Text,
    count_units,
    join_texts,
    tr,
    tr_context,
    tr_plural,
)
from faszikel.ontology.audiences import PUBLIC, READING_ROOM, STAFF

if TYPE_CHECKING:
    from faszikel.catalogue.loading.load import LoadResult

_UNSTATED_ACCESS = {
    PUBLIC: tr(
        "so it is public unless something else closes it. To reverse that, set unstated_access in faszikel.toml."
    ),
    READING_ROOM: tr("so it does not go online, as unstated_access in faszikel.toml has it."),
    STAFF: tr("so only staff see it, as unstated_access in faszikel.toml has it."),
}
_CHANGES = {
    "added": tr_context("load", "added"),
    "changed": tr_context("load", "changed"),
    "removed": tr_context("load", "removed"),
}


def _describe_source(loaded: "LoadResult") -> Text:
    key = loaded.summary.key
    if loaded.is_new:
        return tr("new source {key}", key=key)
    if any(loaded.changes.counts.values()):
        return tr("replaces source {key}", key=key)
    return tr("unchanged source {key}", key=key)


def _print_result(loaded: "LoadResult") -> None:
    """Print what a file adds, changes and removes, with the names of the first few units."""
    summary, changes = loaded.summary, loaded.changes
    size = count_units(summary.units)
    if not summary.units:
        size = tr_plural("{count:,} authority record", "{count:,} authority records", summary.records)
    line = tr(
        "{file}: {size}; {added:,} added, {changed:,} changed, {removed:,} removed ({source})",
        file=loaded.file,
        size=size,
        source=_describe_source(loaded),
        **changes.counts,
    )
    echo(line)
    for change, names in changes.examples.items():
        examples: list[Text] = list(names)
        if more := changes.counts[change] - len(names):
            examples.append(tr("{count:,} more", count=more))
        for example in examples:
            echo(join_texts("", ["  ", _CHANGES[change], ": ", example]))


def _describe_unstated_access(files: list[str], audience: str) -> Text:
    """Say who sees the files that state nothing about access."""
    consequence = _UNSTATED_ACCESS[audience]
    if len(files) == 1:
        return tr("{file} says nothing about access, {consequence}", file=files[0], consequence=consequence)
    return tr(
        "Each of {count:,} files, such as {file}, says nothing about access, {consequence}",
        count=len(files),
        file=files[0],
        consequence=consequence,
    )


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
@profile_option
@mapping_option
@click.option("--no-mapping", is_flag=True, help="Read a table without the mapping that its source has kept.")
@click.option(
    "--dry-run", is_flag=True, help="Only say what would be added, changed, removed, opened and closed."
)
@click.option(
    "--replace", "replaces", metavar="KEY", help="The source that the file replaces, if Faszikel cannot tell."
)
@click.option("--new", is_flag=True, help="Replace no source, however alike it is.")
@scheduler_option
def command(
    paths: tuple[Path, ...],
    profile: str | None,
    mapping: Path | None,
    no_mapping: bool,
    dry_run: bool,
    replaces: str | None,
    new: bool,
    scheduler: str | None,
) -> None:
    """Load files, folders and zip archives into the catalogue.

    A new version of a source replaces the old one and keeps its IRIs. It keeps its profile and its mapping too, unless
    others are named. Each load says what it opens and closes for the public.
    """
    from faszikel.catalogue.loading.load import load
    from faszikel.core.errors import InputError
    from faszikel.core.parallel import keeping_workers
    from faszikel.shapes.profiles.loading import load_profile
    from faszikel.webapp.search.reindex_lock import reindexing_for_servers

    if new and replaces:
        raise usage_error(tr("Give either --new or --replace."))
    if mapping and no_mapping:
        raise usage_error(tr("Give either --mapping or --no-mapping."))
    catalogue = open_catalogue()
    chosen = load_profile(profile) if profile else None
    if scheduler is not None:
        from faszikel.catalogue.cluster.client import on_cluster

        files = (*paths, mapping) if mapping else paths
        cluster = on_cluster(scheduler, notify, catalogue, files, [profile] if profile else [])
        click.get_current_context().with_resource(cluster)
    failed, without_access = 0, []
    with reindexing_for_servers(catalogue, progress), keeping_workers():
        replaces = "" if new else replaces
        for result in load(catalogue, paths, chosen, mapping, dry_run, replaces, progress, not no_mapping):
            if isinstance(result, InputError):
                failed += 1
                notify(result.message)
                continue
            _print_result(result)
            if result.summary.units and not result.summary.states_access:
                without_access.append(result.file)
    settings = catalogue.settings
    if without_access and not (settings.is_reviewed and settings.unstated_access == PUBLIC):
        notify(_describe_unstated_access(without_access, settings.unstated_access))
    if dry_run:
        notify(tr("This was a dry run: the catalogue is as it was."))
    if failed:
        click.get_current_context().exit(2)
