"""Decides which files of earlier exports are deleted from a folder, and which are only pointed out."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pyoxigraph import NamedNode

from faszikel.catalogue.views.view import View
from faszikel.core.i18n import Text, tr, tr_plural
from faszikel.ontology.audiences import may_see
from faszikel.ontology.keys import KEY_LENGTH, make_key
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.sparql.exports.folder_record import FileOrigin, FolderRecord
from faszikel.sparql.exports.internal import allowed_audience
from faszikel.sparql.exports.job import ExportJob

_KEY_IN_NAME = re.compile(rf"(?:^|-)([0-9a-f]{{{KEY_LENGTH}}})(?:-vol[0-9]+)?\.\w+$")
_MOST_FILES_LISTED = 10


@dataclass(frozen=True)
class ExportKind:
    """An export, and how to recognise the files that it has written."""

    name: str  # the format, or the name of a .rq file
    variant: str = ""  # the syntax of RDF, or the name given with --template
    name_pattern: str = ""  # matches the name of each file that it can write
    # Tells by its content whether an unrecorded file is this export's. Without it, a matching name is enough.
    is_own_file: Callable[[Path, View], bool] | None = None

    def origin(self, job: ExportJob) -> FileOrigin:
        """Return the origin of the files that this export writes for a job."""
        selection = make_key(*sorted(job.keys))
        return FileOrigin(self.name, self.variant, selection, allowed_audience(job.view), job.view.generation)

    def matches(self, file: Path) -> bool:
        return bool(re.fullmatch(self.name_pattern, file.name))


@dataclass
class EarlierFiles:
    """The files in a folder that need attention after an export. Only the obsolete ones are deleted."""

    obsolete: list[Path] = field(default_factory=list)
    doubtful: list[Path] = field(default_factory=list)  # obsolete, unless they are the user's work
    internal: list[Path] = field(default_factory=list)  # for an audience that sees more than this one
    outdated: list[Path] = field(default_factory=list)  # of other fonds, and from an earlier view

    def describe(self, folder: Path) -> Iterator[Text]:
        """Yield the notices that say what was deleted, and what the user should look at."""
        for file in self.obsolete:
            yield tr("Removed {file}, which is from an earlier export and not part of this one.", file=file)
        for file in self.doubtful:
            yield tr(
                "{file} looks like a file of an earlier export, and may hold descriptions that are closed now."
                " It was not removed, since it may be your own work. Delete it if you do not need it.",
                file=file,
            )
        if self.internal:
            yield tr_plural(
                "{folder} also holds {count:,} internal file from an earlier export. Do not publish it: {files}",
                "{folder} also holds {count:,} internal files from earlier exports. Do not publish them: {files}",
                len(self.internal),
                folder=folder,
                files=_list_names(self.internal),
            )
        if self.outdated:
            yield tr_plural(
                "{count:,} earlier file in {folder} was not renewed, and may hold descriptions that are closed now."
                " Export without a KEY to renew it: {files}",
                "{count:,} earlier files in {folder} were not renewed, and may hold descriptions that are closed now."
                " Export without a KEY to renew them: {files}",
                len(self.outdated),
                folder=folder,
                files=_list_names(self.outdated),
            )


def _list_names(files: list[Path]) -> str:
    names = ", ".join(file.name for file in files[:_MOST_FILES_LISTED])
    return f"{names}, …" if len(files) > _MOST_FILES_LISTED else names


def key_in_name(name: str) -> str:
    """Return the key of the fonds or agent that a file is named after, or an empty text."""
    match = _KEY_IN_NAME.search(name)
    return match[1] if match else ""


def _is_shown(view: View, key: str) -> bool:
    """True if the view describes a unit or an agent with this key. A blocked unit's stub does not count."""

    def has_statement(kind: str, property: NamedNode | None) -> bool:
        return any(view.store.quads_for_pattern(NamedNode(f"{view.base}{kind}/{key}"), property, None))

    if has_statement("unit", NamedNode(f"{FZ}stub")):
        return False
    return has_statement("unit", None) or has_statement("agent", None)


def _is_for_wider_audience(earlier: FileOrigin | None, current: FileOrigin) -> bool:
    return earlier is not None and not may_see(current.audience, earlier.audience)


def _is_stale(
    file: Path, earlier: FileOrigin | None, current: FileOrigin, job: ExportJob, written_keys: set[str]
) -> bool:
    """True if an earlier file of this export, which was not written again, has no place in the folder any more."""
    if earlier and earlier.variant != current.variant:
        # One folder may offer the same view in several syntaxes.
        return (earlier.generation, earlier.audience) != (current.generation, current.audience)
    key = key_in_name(file.name)
    if not job.keys or key in written_keys:
        return True
    if _is_for_wider_audience(earlier, current):
        return False
    if earlier and earlier.selection == current.selection:
        return True
    return bool(key) and not _is_shown(job.view, key)


def _is_surely_exported(file: Path, kind: ExportKind, record: FolderRecord, view: View) -> bool:
    """True if the file is this export's, and holds none of the user's work."""
    if kind.matches(file) and not kind.is_own_file:
        return True
    try:
        if record.origin(file):
            return record.is_unchanged(file)
        return kind.is_own_file is not None and kind.is_own_file(file, view)
    except OSError:
        return False


def find_earlier_files(
    folder: Path, written: Collection[str], kind: ExportKind, job: ExportJob, record: FolderRecord
) -> EarlierFiles:
    """Sort the files that are in the folder, apart from those that are `written` now."""
    found, current = EarlierFiles(), kind.origin(job)
    written_keys = set(map(key_in_name, written)) - {""}
    for name in sorted({path.name for path in folder.iterdir() if path.is_file()} - set(written)):
        file = folder / name
        earlier = record.origin(file)
        is_of_this_export = earlier.export == kind.name if earlier else kind.matches(file)
        if is_of_this_export and _is_stale(file, earlier, current, job, written_keys):
            if _is_surely_exported(file, kind, record, job.view):
                found.obsolete.append(file)
            else:
                found.doubtful.append(file)
        elif _is_for_wider_audience(earlier, current):
            found.internal.append(file)
        elif is_of_this_export and (not earlier or earlier.generation != current.generation):
            found.outdated.append(file)
    return found
