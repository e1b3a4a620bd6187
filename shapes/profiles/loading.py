"""Finds a profile's folder, and the folders of the profiles that it extends."""

import re
from dataclasses import dataclass
from functools import cache, partial
from hashlib import blake2b
from pathlib import Path
from typing import Any

from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import Text, tr
from faszikel.core.nearest_name import did_you_mean
from faszikel.core.setting_warnings import warn_about, withdraw_warnings
from faszikel.core.settings_validator import SettingProblem, raise_if_serious
from faszikel.core.text_files import read_text
from faszikel.loaders.model import ReadOptions, SignVerdict
from faszikel.ontology.dates import DateConventions
from faszikel.shapes.profiles.files import (
    BUILT_IN_FOLDER,
    chain_problems,
    file_problems,
    merged_problems,
    read_merged,
    read_optional_toml,
)

BASE = "common"
DEFAULT = "isadg"

_PROFILE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]*")

# The path, the size and the time of the last change of each file.
_QuickFingerprint = list[tuple[Path, int, int]]


@dataclass(frozen=True)
class Profile:
    """The rules and settings of one cataloguing guideline, as a chain of folders."""

    name: str
    chain: tuple[str, ...]  # its name, then the names of the profiles that it extends
    folders: tuple[Path, ...]  # the base first
    fingerprint: str  # changes with any file in the folders

    @property
    def address(self) -> str:
        """The argument with which `load_profile` finds this profile: a built-in name, or the folder's full path."""
        return self.name if self.folders[-1].parent == BUILT_IN_FOLDER else str(self.folders[-1])

    def settings(self, file_name: str) -> dict[str, Any]:
        """Return a TOML file, merged along the chain. Tables merge key by key; any other value replaces."""
        return read_merged(self.folders, file_name)

    def checked_settings(self, file_name: str) -> dict[str, Any]:
        """Return a merged TOML file. For a serious mistake, raise a SettingsError that names its file."""
        merged = self.settings(file_name)
        problems = merged_problems(self.folders, file_name, merged)
        withdraw_warnings(problems)
        raise_if_serious(problems)
        return merged

    def options(self, mapping: Path | None = None) -> ReadOptions:
        """Return what a reader needs to know of this profile, together with a table's mapping."""
        dates = DateConventions.from_mapping(self.checked_settings("dates.toml"))
        headings = self.settings("profile.toml").get("headings", {})
        if mapping:
            # The reader may run in a worker process, where nobody would see a warning.
            warn_about(mapping, partial(_tolerated_mapping_problems, mapping))
        return ReadOptions(self.address, self.chain, dates, headings, mapping, _judge_sign)


def _judge_sign(wording: str) -> SignVerdict:
    from faszikel.shapes.access.signs import judge_sign

    return judge_sign(wording)


def _tolerated_mapping_problems(mapping: Path) -> list[SettingProblem]:
    """Return the mistakes in a mapping that are only warnings. The reader raises an error for the others."""
    from faszikel.loaders.tables.mapping import mapping_problems

    if not mapping.is_file():  # a pipe can be read only once
        return []
    return [problem for problem in mapping_problems(mapping) if not problem.is_serious]


@cache
def built_in_profiles() -> tuple[str, ...]:
    """Return the names that --profile takes. Bases that only other profiles extend are left out."""
    files = sorted(BUILT_IN_FOLDER.glob("*/profile.toml"), key=lambda file: file.parent)
    return tuple(file.parent.name for file in files if not read_optional_toml(file).get("abstract"))


def find_profile_folder(name_or_folder: str, start: Path = Path()) -> Path | None:
    """Return the folder of a profile, or None if there is none. A relative path begins at `start`."""
    if _PROFILE_NAME.fullmatch(name_or_folder) and any((BUILT_IN_FOLDER / name_or_folder).glob("*.toml")):
        return BUILT_IN_FOLDER / name_or_folder
    if name_or_folder in (BASE, DEFAULT):
        return BUILT_IN_FOLDER / name_or_folder
    folder = start / Path(name_or_folder).expanduser()
    if folder.name == "profile.toml":
        folder = folder.parent
    return folder.resolve() if name_or_folder and (folder / "profile.toml").is_file() else None


def _explain_unknown_profile(name: str) -> Text:
    return tr(
        "There is no profile {name}.{hint} Name one of {names}, or a folder that holds a profile.toml.",
        name=name,
        hint=did_you_mean(name, built_in_profiles()),
        names=", ".join(built_in_profiles()),
    )


def _profile_name(folder: Path, settings: dict[str, Any]) -> str:
    name: str = settings.get("name") or re.sub(r"[^A-Za-z0-9_.-]+", "-", folder.name).strip("-._")
    if not _PROFILE_NAME.fullmatch(name):
        cause = tr('Set name = "…" to a word of letters, digits and hyphens.')
        raise InputError(folder / "profile.toml", cause)
    return name


def _fingerprinted_files(folder: Path) -> list[Path]:
    return sorted([*folder.glob("*.toml"), *folder.rglob("*.ttl")])


def _follow_chain(folder: Path) -> dict[Path, str]:
    """Return the name of each profile by its folder, from `folder` down to the base."""
    names: dict[Path, str] = {}
    while True:
        file = folder / "profile.toml"
        settings = read_optional_toml(file)
        if folder.parent != BUILT_IN_FOLDER:
            raise_if_serious(file_problems(file, settings))
        names[folder] = _profile_name(folder, settings)
        if folder == BUILT_IN_FOLDER / BASE:
            return names
        extends = settings.get("extends", BASE)
        extended_folder = find_profile_folder(extends, folder)
        if extended_folder is None:
            raise InputError(file, _explain_unknown_profile(extends))
        if extended_folder in names:
            raise InputError(file, tr("extends leads in a circle, back to {name}.", name=extends))
        folder = extended_folder


def _read_profile(top_folder: Path) -> Profile:
    names = _follow_chain(top_folder)
    digest = blake2b(digest_size=12)
    for folder, name in names.items():
        for file in _fingerprinted_files(folder):
            digest.update(f"{name}/{file.name}\0{read_text(file)}\0".encode())
    chain = tuple(names.values())
    return Profile(chain[0], chain, tuple(reversed(names)), digest.hexdigest())


@cache
def _read_built_in(name: str) -> Profile:
    return _read_profile(BUILT_IN_FOLDER / name)


def _quick_fingerprint(profile: Profile) -> _QuickFingerprint:
    own_folders = (folder for folder in profile.folders if folder.parent != BUILT_IN_FOLDER)
    statuses = ((file, file.stat()) for folder in own_folders for file in _fingerprinted_files(folder))
    return [(file, status.st_size, status.st_mtime_ns) for file, status in statuses]


_own_profiles: dict[Path, tuple[Profile, _QuickFingerprint]] = {}


def load_profile(name_or_folder: str) -> Profile:
    """Return a built-in profile, or the profile in a folder.

    An archive's own profile is read again once its files have changed: a server must not go on with laxer rules.
    """
    if name_or_folder in built_in_profiles():
        return _read_built_in(name_or_folder)
    folder = find_profile_folder(name_or_folder)
    if folder is None:
        raise FaszikelError(_explain_unknown_profile(name_or_folder))
    profile, quick_fingerprint = _own_profiles.get(folder, (None, None))
    if profile is None or _quick_fingerprint(profile) != quick_fingerprint:
        profile = _read_profile(folder)
        _own_profiles[folder] = profile, _quick_fingerprint(profile)
    warn_about(profile, partial(chain_problems, profile.folders))
    return profile
