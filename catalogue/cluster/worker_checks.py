"""What a command takes for granted of a worker's machine, and how the worker makes sure of it."""

import json
import os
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
from faszikel.core.software import software_fingerprint
from faszikel.loaders.files import InputFile, find_files
from faszikel.shapes.profiles.loading import built_in, load_profile

_LIBRARIES = ("lxml", "pyoxigraph", "pyshacl", "rdflib", "shacl")
_SHARE = "Workers need a shared file system, mounted under the same path."


@dataclass(frozen=True)
class WorkerRequirements:
    run: str
    software: dict[str, str]
    profiles: dict[str, str]  # the fingerprint of each that is not built in, by its folder
    folder: Path  # to which paths are relative
    probe: Path | None  # lists the files to be read; None if the tasks carry their data with them


def _software() -> dict[str, str]:
    versions = {
        "Faszikel": f"build {software_fingerprint()[:12]}",
        "Python": f"{sys.version_info[0]}.{sys.version_info[1]}",
    }
    for name in _LIBRARIES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            versions[name] = "none"
    return versions


def _own_profiles(catalogue: Catalogue | None, named: Iterable[str]) -> dict[str, str]:
    names = set(named)
    if catalogue:
        with open_inventory(catalogue) as inventory:
            stored = {profile for _, profile in inventory.stamps_and_profiles()}
        names.update(map(catalogue.locate_profile, {*stored, catalogue.settings.profile}))
    found = {}
    for name in names - set(built_in()):
        with suppress(FaszikelError):  # the command says so, if it needs that profile
            profile = load_profile(name)
            found[profile.address] = profile.fingerprint
    return found


def _mark(path: Path) -> str:
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{status.st_size} {int(status.st_mtime)}"


@contextmanager
def premises(
    catalogue: Catalogue | None, paths: Iterable[Path], profiles: Iterable[str]
) -> Iterator[WorkerRequirements]:
    run = os.urandom(8).hex()
    probe = catalogue.cache / "cluster" / f"{run}.json" if catalogue else None
    stated = WorkerRequirements(run, _software(), _own_profiles(catalogue, profiles), Path.cwd(), probe)
    if probe:
        files = {file.path for file in find_files(paths, lambda _: None) if isinstance(file, InputFile)}
        with replace_file(probe) as stream:
            stream.write(json.dumps({str(path.absolute()): _mark(path) for path in files}).encode("ascii"))
    try:
        yield stated
    finally:
        if probe:
            probe.unlink(missing_ok=True)


def objection(stated: WorkerRequirements) -> str:
    """Why this process must not work for the command, as the end of a sentence; or nothing."""
    for name, version in _software().items():
        if version != (wanted := stated.software.get(name)):
            return f"has {name} {version}, but this machine has {wanted}. Install the same on both."
    if stated.probe:
        try:
            files = json.loads(stated.probe.read_bytes())
            os.chdir(stated.folder)
        except OSError:
            return f"does not see the catalogue {stated.probe.parents[2]}. {_SHARE}"
        for path, mark in files.items():
            if _mark(Path(path)) != mark:
                return f"does not see {path} as this machine does. {_SHARE}"
    for address, fingerprint in stated.profiles.items():
        with suppress(FaszikelError):
            if load_profile(address).fingerprint == fingerprint:
                continue
        return f"does not see the profile {address} as this machine does. {_SHARE}"
    return ""
