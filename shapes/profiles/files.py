"""Reads a profile's TOML files, merges them along the chain of profiles, and finds their mistakes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.core.nearest_name import did_you_mean, nearest_name
from faszikel.core.setting_types import KeyPath
from faszikel.core.settings_validator import SettingProblem, find_problems
from faszikel.core.text_files import read_toml
from faszikel.shapes.profiles.declarations import profile_files

BUILT_IN_FOLDER = Path(__file__).parents[1] / "guidelines"

# A profile's file of one of these names changes the settings that the profile inherits.
_INHERITED_FILES = ("access.toml", "visibility.toml", "dates.toml", "print.toml")


def read_optional_toml(path: Path) -> dict[str, Any]:
    """Read a TOML file. An absent file counts as an empty one."""
    return read_toml(path) if path.exists() else {}


def merge_tables(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Return `base` with `changes`. Tables merge key by key; any other value replaces."""
    merged = dict(base)
    for key, value in changes.items():
        both_are_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = merge_tables(base[key], value) if both_are_tables else value
    return merged


def read_merged(folders: Sequence[Path], file_name: str) -> dict[str, Any]:
    """Read the file of this name in each folder, the base first, and merge them."""
    merged: dict[str, Any] = {}
    for folder in folders:
        merged = merge_tables(merged, read_optional_toml(folder / file_name))
    return merged


def example_files(folder: Path) -> list[Path]:
    return [*folder.glob("examples.toml"), *sorted(folder.glob("examples/*.toml"))]


def file_problems(
    file: Path, values: Mapping[str, Any], kind: str = "", is_complete: bool = True
) -> list[SettingProblem]:
    """Return the mistakes in one file of a profile. `kind` is the name of its declaration, by default its own."""
    declarations = profile_files()
    return find_problems(file, values, declarations[kind or file.name], declarations, is_complete)


def _file_with_key(folders: Sequence[Path], file_name: str, path: KeyPath) -> Path:
    """Return the last file in the chain that holds a key or, if none does, the innermost table around the key."""

    def count_keys_present(file: Path) -> int:
        value: Any = read_optional_toml(file)
        for count, key in enumerate(path):
            if not isinstance(value, dict) or key not in value:
                return count
            value = value[key]
        return len(path)

    return max((folder / file_name for folder in reversed(folders)), key=count_keys_present)


def merged_problems(
    folders: Sequence[Path], file_name: str, merged: Mapping[str, Any]
) -> list[SettingProblem]:
    """Return the mistakes in merged settings, each with the file that holds it.

    The tests vouch for the built-in profiles. Checking those here would slow the start of every command.
    """
    if all(folder.parent == BUILT_IN_FOLDER for folder in folders):
        return []
    return [
        replace(problem, file=_file_with_key(folders, file_name, problem.path))
        for problem in file_problems(folders[-1] / file_name, merged)
    ]


def depth_problems(folders: Sequence[Path], merged: Mapping[str, Any]) -> Iterator[SettingProblem]:
    """Yield a problem if the default depth of the merged profile.toml is none of its depths."""
    depth, depths = merged.get("depth"), merged.get("depths", {})
    if depth and depth not in depths:
        cause = tr("[depths] has no depth {depth}.{hint}", depth=depth, hint=did_you_mean(depth, depths))
        yield SettingProblem(_file_with_key(folders, "profile.toml", ("depth",)), ("depth",), cause)


def _misnamed_files(folder: Path) -> Iterator[SettingProblem]:
    """Yield a problem for each TOML file that is not read, although its name is nearly that of one that is."""
    stems = [name.removesuffix(".toml") for name in profile_files()]
    for file in sorted(folder.iterdir()):
        # An editor on Windows may add ".txt" unseen.
        if file.name in profile_files() or not file.name.lower().endswith((".toml", ".toml.txt")):
            continue
        if stem := nearest_name(file.name.partition(".")[0], stems, 0.7):
            meant = folder / f"{stem}.toml"
            if not (meant.exists() and meant.samefile(file)):  # a disk may ignore capitals
                cause = tr("Faszikel does not read this file; the nearest name is {name}.", name=meant.name)
                yield SettingProblem(file, (), cause, is_serious=False)


def folder_problems(folder: Path) -> Iterator[SettingProblem]:
    """Yield the mistakes in each file of one profile's folder, whatever it inherits or passes on."""
    kinds = {folder / name: name for name in profile_files()}
    kinds |= dict.fromkeys(example_files(folder), "examples.toml")
    for file, kind in kinds.items():
        try:
            yield from file_problems(file, read_optional_toml(file), kind, kind not in _INHERITED_FILES)
        except InputError as error:
            yield SettingProblem.of_file(error)
    yield from _misnamed_files(folder)


def chain_problems(folders: Sequence[Path]) -> list[SettingProblem]:
    """Return every mistake in a profile and in those that it extends. The tests vouch for the built-in ones."""
    own_folders = [folder for folder in folders if folder.parent != BUILT_IN_FOLDER]
    if not own_folders:
        return []
    problems = list(depth_problems(folders, read_merged(folders, "profile.toml")))
    for file_name in _INHERITED_FILES:
        try:
            problems += merged_problems(folders, file_name, read_merged(folders, file_name))
        except InputError as error:
            problems.append(SettingProblem.of_file(error))
    for folder in own_folders:
        problems += folder_problems(folder)
    # Both passes find most mistakes. The first knows better whether they are serious.
    unique: dict[object, SettingProblem] = {}
    for problem in problems:
        unique.setdefault((problem.file, problem.path, problem.cause), problem)
    return list(unique.values())
