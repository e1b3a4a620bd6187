"""What a command requires of a worker's machine, and how the worker checks it."""

import json
import os
import socket
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.inventory import open_inventory
from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import Message, ignore_notice, join_texts, tr
from faszikel.core.software import software_fingerprint
from faszikel.loaders.files import InputFile, find_files
from faszikel.shapes.profiles.loading import built_in_profiles, load_profile

_LIBRARIES = ("lxml", "pyoxigraph", "pyshacl", "rdflib", "shacl")
_NOT_INSTALLED = "none"
_SHARED_FILES_ADVICE = tr("Workers need a shared file system, mounted under the same path.")


@dataclass(frozen=True)
class WorkerRequirements:
    """The software and the files that a worker must have in common with the command's machine."""

    run_id: str  # new for each command
    versions: dict[str, str]  # of Faszikel, Python and the libraries
    profiles: dict[str, str]  # the fingerprint of each profile that is not built in, by its folder
    working_folder: Path  # to which paths are relative
    # A file in the catalogue's cache that lists the files to be read. None if the tasks carry their own data.
    file_list: Path | None


def _installed_versions() -> dict[str, str]:
    versions = {
        "Faszikel": f"build {software_fingerprint()[:12]}",
        "Python": f"{sys.version_info.major}.{sys.version_info.minor}",
    }
    for name in _LIBRARIES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            versions[name] = _NOT_INSTALLED
    return versions


def _own_profile_fingerprints(catalogue: Catalogue | None, requested: Iterable[str]) -> dict[str, str]:
    """Return the fingerprints of the requested profiles and of the catalogue's, except the built-in ones."""
    names = set(requested)
    if catalogue:
        with open_inventory(catalogue) as inventory:
            in_use = {profile for _, profile in inventory.fingerprints_and_profiles()}
        names.update(map(catalogue.locate_profile, {*in_use, catalogue.settings.profile}))
    fingerprints = {}
    for name in names - set(built_in_profiles()):
        with suppress(FaszikelError):  # the command reports the error, if it needs that profile
            profile = load_profile(name)
            fingerprints[profile.address] = profile.fingerprint
    return fingerprints


def _file_fingerprint(path: Path) -> str:
    """Return the file's size and its time in whole seconds, or "" if it cannot be reached."""
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{status.st_size} {int(status.st_mtime)}"


def _write_file_list(file_list: Path, paths: Iterable[Path]) -> None:
    files = {file.path for file in find_files(paths, ignore_notice) if isinstance(file, InputFile)}
    fingerprints = {str(path.absolute()): _file_fingerprint(path) for path in files}
    with replace_file(file_list) as stream:
        stream.write(json.dumps(fingerprints).encode("ascii"))


@contextmanager
def prepare_requirements(
    catalogue: Catalogue | None, paths: Iterable[Path], profiles: Iterable[str]
) -> Iterator[WorkerRequirements]:
    """Yield the requirements for one command. Their list of files exists until the block ends."""
    run_id = os.urandom(8).hex()
    file_list = catalogue.cache / "cluster" / f"{run_id}.json" if catalogue else None
    own_profiles = _own_profile_fingerprints(catalogue, profiles)
    requirements = WorkerRequirements(run_id, _installed_versions(), own_profiles, Path.cwd(), file_list)
    if file_list:
        _write_file_list(file_list, paths)
    try:
        yield requirements
    finally:
        if file_list:
            file_list.unlink(missing_ok=True)


def _compare_versions(required: dict[str, str], host: str) -> Message | None:
    def shown(version: str | None) -> Message | str | None:
        return tr("(not installed)") if version == _NOT_INSTALLED else version

    for name, version in _installed_versions().items():
        if version != required.get(name):
            return tr(
                "The worker on {host} has {software} {version}, but this machine has {required}."
                " Install the same on both.",
                host=host,
                software=name,
                version=shown(version),
                required=shown(required.get(name)),
            )
    return None


def _compare_files(file_list: Path, working_folder: Path, host: str) -> Message | None:
    try:
        fingerprints = json.loads(file_list.read_bytes())
        os.chdir(working_folder)
    except OSError:
        catalogue_folder = file_list.parents[2]  # above cache/cluster/
        return tr(
            "The worker on {host} does not see the catalogue {folder}.", host=host, folder=catalogue_folder
        )
    for path, fingerprint in fingerprints.items():
        if _file_fingerprint(Path(path)) != fingerprint:
            return tr("The worker on {host} does not see {path} as this machine does.", host=host, path=path)
    return None


def _compare_profiles(fingerprints: dict[str, str], host: str) -> Message | None:
    for address, fingerprint in fingerprints.items():
        try:
            is_same = load_profile(address).fingerprint == fingerprint
        except FaszikelError:
            is_same = False
        if not is_same:
            return tr(
                "The worker on {host} does not see the profile {profile} as this machine does.",
                host=host,
                profile=address,
            )
    return None


def find_unmet_requirement(requirements: WorkerRequirements) -> Message | None:
    """Return why this process must not work for the command, or None if it may.

    If the tasks read files, this also changes to the command's working folder.
    """
    host = socket.gethostname()
    if difference := _compare_versions(requirements.versions, host):
        return difference
    if requirements.file_list:
        difference = _compare_files(requirements.file_list, requirements.working_folder, host)
    difference = difference or _compare_profiles(requirements.profiles, host)
    return join_texts(" ", [difference, _SHARED_FILES_ADVICE]) if difference else None
