"""Checks files or a catalogue. The command line and the staff pages both call these."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.loading.convert import file_parts
from faszikel.catalogue.tree import catalogue_parts
from faszikel.core.i18n import Notify, Text, ignore_notice
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.loaders.notices import condensed
from faszikel.ontology.rdf.namespaces import DEFAULT_BASE
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.engines import FAST
from faszikel.shapes.profiles.loading import DEFAULT, Profile, load_profile
from faszikel.shapes.profiles.rules import rulebook
from faszikel.shapes.reports.source_tables import read_tables, rebuilt_tables
from faszikel.shapes.validation.check import check
from faszikel.shapes.validation.report import CheckReport


def _chosen(names: Sequence[str]) -> list[Profile]:
    """Reads the rules too, so that a broken profile is refused before any file is read."""
    return [rulebook(profile).profile for profile in dict.fromkeys(map(load_profile, names))]


def _held_parts(catalogue: Catalogue, profiles: Sequence[Profile]) -> list[SourceGraph]:
    parts = catalogue_parts(catalogue)
    loaded = [load_profile(name) for name in sorted({part.profile for part in parts})]
    for profile in profiles:
        for other in loaded:
            if other.options().dates != profile.options().dates:
                catalogue.notify(
                    f"Sources that were loaded under {other.name} keep its reading of dates and periods."
                    f" For that of {profile.name}, check their files, or load them under it."
                )
    return [replace(part, profile=profile.address) for profile in profiles for part in parts] or parts


def catalogue_report(
    catalogue: Catalogue,
    profiles: Sequence[str] = (),
    *,
    depth: str = "",
    engine: str = FAST,
    show_waived: bool = False,
    progress: ProgressReporter = no_progress,
) -> CheckReport:
    """Without `profiles`, each source is checked under the one that it was loaded with."""
    parts = _held_parts(catalogue, _chosen(profiles))
    report = check(
        parts,
        depth=depth,
        engine=engine,
        base=catalogue.settings.base_iri,
        decisions=None if show_waived else catalogue.decisions,
        cache=catalogue.cache,
        progress=progress,
        notify=catalogue.notify,
    )
    return replace(report, tables=partial(rebuilt_tables, {part.key: part for part in parts}))


def file_report(
    paths: Sequence[Path],
    profiles: Sequence[str] = (),
    *,
    catalogue: Catalogue | None = None,
    mapping: Path | None = None,
    depth: str = "",
    engine: str = FAST,
    show_waived: bool = False,
    progress: ProgressReporter = no_progress,
    notify: Notify = ignore_notice,
) -> CheckReport:
    """A catalogue lends its profile, base address and waivers; nothing is loaded into it.

    Files that cannot be read stand in the report's `unread`.
    """
    first, *others = _chosen(profiles or [catalogue.profile.address if catalogue else DEFAULT])
    heard: list[Text] = []
    parts, errors = file_parts(paths, first, mapping, heard.append)
    keys = {part.file: part.key for part in parts}
    for profile in others:  # each reads headings and dates in its own way
        more, refused = file_parts(paths, profile, mapping, ignore_notice)
        parts += [replace(part, key=keys.get(part.file, part.key)) for part in more]
        errors += refused
    notices, unread = tuple(condensed(heard)), tuple(dict.fromkeys(error.message for error in errors))
    for notice in (*notices, *unread):
        notify(notice)
    report = check(
        parts,
        depth=depth,
        engine=engine,
        base=catalogue.settings.base_iri if catalogue else DEFAULT_BASE,
        decisions=catalogue.decisions if catalogue and not show_waived else None,
        progress=progress,
        notify=notify,
    )
    return replace(report, tables=partial(read_tables, paths, mapping), notices=notices, unread=unread)
