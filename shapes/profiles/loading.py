"""Finds a profile's folders, and merges its settings with those of the profiles that it extends."""

import re
import tomllib
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import Any

from faszikel.core.errors import FaszikelError, InputError
from faszikel.loaders.model import ReadOptions
from faszikel.ontology.dates import DateConventions
from faszikel.ontology.registry import fields

FOLDER = Path(__file__).parents[1] / "guidelines"
BASE = "common"
DEFAULT = "isadg"

_KEYS: dict[str, type] = {
    "name": str,
    "extends": str,
    "title": dict,
    "guideline": str,
    "abstract": bool,
    "depth": str,
    "depths": dict,
    "template": list,
    "headings": dict,
}
_KINDS = {str: "a text in quotation marks", dict: "a table", bool: "true or false", list: "a list"}
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]*")


@dataclass(frozen=True)
class Profile:
    name: str
    chain: tuple[str, ...]  # its name, then those that it extends
    folders: tuple[Path, ...]  # the base first
    fingerprint: str  # changes with any file in the folders

    @property
    def address(self) -> str:
        """What `load_profile` takes to find it again: a built-in name, or the folder's full path."""
        return self.name if self.folders[-1].parent == FOLDER else str(self.folders[-1])

    def settings(self, file_name: str) -> dict[str, Any]:
        """That TOML file, merged along the chain. Tables merge key by key; any other value replaces."""
        merged: dict[str, Any] = {}
        for folder in self.folders:
            merged = merge(merged, read_toml(folder / file_name))
        return merged

    def options(self, mapping: Path | None = None) -> ReadOptions:
        try:
            dates = DateConventions.from_mapping(self.settings("dates.toml"))
        except ValueError as error:
            files = [folder / "dates.toml" for folder in self.folders if (folder / "dates.toml").exists()]
            raise InputError(files[-1], f"{error}.") from error
        headings = self.settings("profile.toml").get("headings", {})
        return ReadOptions(self.address, self.chain, dates, headings, mapping)


def merge(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = merge(base[key], value) if both else value
    return merged


def read_text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(path, "This file is not in UTF-8. Save it in that encoding.") from error
    except OSError as error:
        raise InputError(path, f"This file cannot be read: {error.strerror}.") from error


def read_toml(path: Path) -> dict[str, Any]:
    """An absent file is an empty one."""
    try:
        return tomllib.loads(read_text(path)) if path.exists() else {}
    except tomllib.TOMLDecodeError as error:
        raise InputError(path, f"This is not valid TOML: {error}.") from error


def did_you_mean(word: str, known: Any) -> str:
    """A sentence to append to a message, or nothing."""
    near = get_close_matches(word, list(known), n=1)
    return f" Did you mean {near[0]}?" if near else ""


def _declared(folder: Path) -> dict[str, Any]:
    file = folder / "profile.toml"
    declared = read_toml(file)
    for key, value in declared.items():
        if key not in _KEYS:
            raise InputError(file, f"There is no setting {key}. The settings are {', '.join(_KEYS)}.")
        if not isinstance(value, _KEYS[key]):
            raise InputError(file, f"{key} must be {_KINDS[_KEYS[key]]}.")
    for name in map(str, [*declared.get("template", ()), *declared.get("headings", {}).values()]):
        if name not in fields():
            raise InputError(file, f"There is no field {name}.{did_you_mean(name, fields())}")
    for key, depth in declared.get("depths", {}).items():
        if not isinstance(depth, dict) or not {"de", "en"} <= depth.keys():
            raise InputError(file, f'The depth {key} needs its names: {key} = {{ de = "…", en = "…" }}.')
    return declared


@cache
def built_in() -> tuple[str, ...]:
    """The names that --profile takes. Bases that only other profiles extend are left out."""
    folders = sorted(file.parent for file in FOLDER.glob("*/profile.toml"))
    return tuple(folder.name for folder in folders if not read_toml(folder / "profile.toml").get("abstract"))


def _find(name_or_folder: str, beside: Path) -> Path | None:
    if _NAME.fullmatch(name_or_folder) and any((FOLDER / name_or_folder).glob("*.toml")):
        return FOLDER / name_or_folder
    if name_or_folder in (BASE, DEFAULT):
        return FOLDER / name_or_folder
    folder = beside / Path(name_or_folder).expanduser()
    folder = folder.parent if folder.name == "profile.toml" else folder
    return folder.resolve() if name_or_folder and (folder / "profile.toml").is_file() else None


def _unknown(name: str) -> str:
    return (
        f"There is no profile {name}.{did_you_mean(name, built_in())}"
        f" Name one of {', '.join(built_in())}, or a folder that holds a profile.toml."
    )


def _name(folder: Path, declared: dict[str, Any]) -> str:
    name: str = declared.get("name") or re.sub(r"[^A-Za-z0-9_.-]+", "-", folder.name).strip("-._")
    if not _NAME.fullmatch(name):
        raise InputError(folder / "profile.toml", 'Set name = "…" to a word of letters, digits and hyphens.')
    return name


def _files(folder: Path) -> list[Path]:
    return sorted([*folder.glob("*.toml"), *folder.rglob("*.ttl")])


def _load(folder: Path) -> Profile:
    folders: dict[Path, str] = {}
    while True:
        declared = _declared(folder)
        folders[folder] = _name(folder, declared)
        if folder == FOLDER / BASE:
            break
        extends = declared.get("extends", BASE)
        above = _find(extends, folder)
        if above is None:
            raise InputError(folder / "profile.toml", _unknown(extends))
        if above in folders:
            raise InputError(folder / "profile.toml", f"extends leads in a circle, back to {extends}.")
        folder = above
    digest = blake2b(digest_size=12)
    for folder, name in folders.items():
        for file in _files(folder):
            digest.update(f"{name}/{file.name}\0{read_text(file)}\0".encode())
    chain = tuple(folders.values())
    return Profile(chain[0], chain, tuple(reversed(folders)), digest.hexdigest())


@cache
def _load_built_in(name: str) -> Profile:
    return _load(FOLDER / name)


def _status(profile: Profile) -> list[tuple[Path, int, int]]:
    files = (file for folder in profile.folders if folder.parent != FOLDER for file in _files(folder))
    return [(file, status.st_size, status.st_mtime_ns) for file in files if (status := file.stat())]


_own: dict[Path, tuple[Profile, object]] = {}


def load_profile(name_or_folder: str) -> Profile:
    """An archive's own is read again once its files have changed: a server must not go on with laxer rules."""
    if name_or_folder in built_in():
        return _load_built_in(name_or_folder)
    folder = _find(name_or_folder, Path())
    if folder is None:
        raise FaszikelError(_unknown(name_or_folder))
    profile, status = _own.get(folder, (None, None))
    if profile is None or _status(profile) != status:
        profile = _load(folder)
        _own[folder] = profile, _status(profile)
    return profile
