"""Checks files or a catalogue. The command line and the staff pages both call these."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from faszikel.catalogue.access.state import read_source_graphs
from faszikel.catalogue.decisions.access_log import answers_in, read_access_decisions
from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.loading.convert import read_file_graphs
from faszikel.core.i18n import Notify, Text, ignore_notice, tr
from faszikel.core.parallel import ProgressReporter, no_progress
from faszikel.loaders.notices import merge_repeated_notices
from faszikel.ontology.rdf.namespaces import DEFAULT_BASE
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.engines import FAST
from faszikel.shapes.profiles.loading import DEFAULT, Profile, load_profile
from faszikel.shapes.profiles.rules import read_rulebook
from faszikel.shapes.reports.source_tables import read_tables, rebuilt_tables
from faszikel.shapes.validation.check import check
from faszikel.shapes.validation.report import CheckReport


def _load_profiles(names: Sequence[str]) -> list[Profile]:
    """Load profiles with their rules, so that a broken profile is refused before any file is read."""
    return [read_rulebook(profile).profile for profile in dict.fromkeys(map(load_profile, names))]


def _stored_graphs(catalogue: Catalogue, profiles: Sequence[Profile]) -> list[SourceGraph]:
    """Return each source once for each of `profiles`. Without any, each comes under its own profile."""
    graphs = read_source_graphs(catalogue)
    loaded = [load_profile(name) for name in sorted({graph.profile for graph in graphs})]
    for profile in profiles:
        for other in loaded:
            if other.options().dates != profile.options().dates:
                catalogue.notify(
                    tr(
                        "Sources that were loaded under {loaded} keep its reading of dates and periods."
                        " For that of {profile}, check their files, or load them under it.",
                        loaded=other.name,
                        profile=profile.name,
                    )
                )
    return [replace(graph, profile=profile.address) for profile in profiles for graph in graphs] or graphs


def catalogue_report(
    catalogue: Catalogue,
    profiles: Sequence[str] = (),
    *,
    depth: str = "",
    engine: str = FAST,
    show_waived: bool = False,
    progress: ProgressReporter = no_progress,
) -> CheckReport:
    """Check a catalogue. Without `profiles`, each source is checked under the one that it was loaded with."""
    graphs = _stored_graphs(catalogue, _load_profiles(profiles))
    report = check(
        graphs,
        depth=depth,
        engine=engine,
        base=catalogue.settings.base_iri,
        decisions=None if show_waived else catalogue.decisions,
        cache=catalogue.cache,
        progress=progress,
        notify=catalogue.notify,
    )
    return replace(report, tables=partial(rebuilt_tables, {graph.key: graph for graph in graphs}))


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
    """Check files. With a catalogue, its profile, base address, waivers and answers apply, but nothing is loaded.

    The errors of files that cannot be read are in the report's `unread`.
    """
    first, *others = _load_profiles(profiles or [catalogue.profile.address if catalogue else DEFAULT])
    answers = answers_in(read_access_decisions(catalogue.decisions) if catalogue else ())
    reading_notices: list[Text] = []
    graphs, errors = read_file_graphs(paths, first, mapping, reading_notices.append, answers)
    keys = {graph.file: graph.key for graph in graphs}
    for profile in others:  # each reads headings and dates in its own way
        more, refused = read_file_graphs(paths, profile, mapping, ignore_notice, answers)
        graphs += [replace(graph, key=keys.get(graph.file, graph.key)) for graph in more]
        errors += refused
    notices, unread = (
        tuple(merge_repeated_notices(reading_notices)),
        tuple(dict.fromkeys(error.message for error in errors)),
    )
    for notice in (*notices, *unread):
        notify(notice)
    report = check(
        graphs,
        depth=depth,
        engine=engine,
        base=catalogue.settings.base_iri if catalogue else DEFAULT_BASE,
        decisions=catalogue.decisions if catalogue and not show_waived else None,
        progress=progress,
        notify=notify,
    )
    return replace(report, tables=partial(read_tables, paths, mapping), notices=notices, unread=unread)
