"""`faszikel load`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from faszikel.commands._shared import (
    counted,
    mapping_option,
    notify,
    open_catalogue,
    profile_option,
    progress,
    scheduler_option,
)

if TYPE_CHECKING:
    from faszikel.catalogue.loading.load import LoadResult

_UNSTATED = {
    "public": "so it is public. To reverse that, set unstated_access in faszikel.toml",
    "reading-room": "so it does not go online, as unstated_access in faszikel.toml has it",
    "staff": "so only staff see it, as unstated_access in faszikel.toml has it",
}


def _report(loaded: "LoadResult") -> str:
    summary, changes = loaded.summary, loaded.changes
    size = counted(summary.units, "unit") if summary.units else counted(summary.records, "authority record")
    counts = ", ".join(f"{count:,} {what}" for what, count in changes.counts.items())
    state = "new" if loaded.is_new else "replaces" if any(changes.counts.values()) else "unchanged"
    lines = [f"{loaded.file}: {size}; {counts} ({state} source {summary.key})"]
    for what, names in changes.examples.items():
        lines += [f"  {what}: {name}" for name in names]
        if more := changes.counts[what] - len(names):
            lines.append(f"  {what}: {more:,} more")
    return "\n".join(lines)


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
@profile_option
@mapping_option
@click.option("--dry-run", is_flag=True, help="Only say what would be added, changed and removed.")
@click.option(
    "--replace", "replaces", metavar="KEY", help="The source that the file replaces, if Faszikel cannot tell."
)
@click.option("--new", is_flag=True, help="Replace no source, however alike it is.")
@scheduler_option
def command(
    paths: tuple[Path, ...],
    profile: str | None,
    mapping: Path | None,
    dry_run: bool,
    replaces: str | None,
    new: bool,
    scheduler: str | None,
) -> None:
    """Load files, folders and zip archives into the catalogue.

    A new version of a source replaces it, and keeps its IRIs and, unless another is named, its profile.
    """
    from faszikel.catalogue.loading.load import load
    from faszikel.core.errors import InputError
    from faszikel.shapes.profiles.loading import load_profile
    from faszikel.webapp.search.reindex_lock import handing_over

    if new and replaces:
        raise click.UsageError("Give either --new or --replace.")
    catalogue = open_catalogue()
    chosen = load_profile(profile) if profile else None
    if scheduler is not None:
        from faszikel.catalogue.cluster.client import on_cluster

        files = (*paths, mapping) if mapping else paths
        cluster = on_cluster(scheduler, notify, catalogue, files, [profile] if profile else [])
        click.get_current_context().with_resource(cluster)
    failed, silent = 0, []
    with handing_over(catalogue, progress):
        for outcome in load(catalogue, paths, chosen, mapping, dry_run, "" if new else replaces, progress):
            if isinstance(outcome, InputError):
                failed += 1
                notify(str(outcome))
                continue
            click.echo(_report(outcome))
            if outcome.summary.units and not outcome.summary.states_access:
                silent.append(outcome.file)
    if silent:
        which = silent[0] if len(silent) == 1 else f"Each of {len(silent):,} files, such as {silent[0]},"
        notify(f"{which} says nothing about access, {_UNSTATED[catalogue.settings.unstated_access]}.")
    if dry_run:
        notify("This was a dry run: the catalogue is as it was.")
    if failed:
        click.get_current_context().exit(2)
