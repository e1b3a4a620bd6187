"""Remembers which surveys the last change of a catalogue left, and which software made them."""

import json
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.setting_declarations import FORMAT
from faszikel.core.atomic_write import read_with_checksum, write_with_checksum
from faszikel.core.software import software_fingerprint

if TYPE_CHECKING:
    from faszikel.catalogue.access.state import AccessState

_FILE = "last"


class LastSurveys(NamedTuple):
    """File names of surveys, by the key of their source."""

    software: str
    published: dict[str, str]
    recorded: dict[str, str]  # those of `surveys_once_released` that the release records cover


def read_last_surveys(catalogue: Catalogue) -> LastSurveys | None:
    try:
        return LastSurveys(*json.loads(read_with_checksum(catalogue.surveys / _FILE)))
    except (OSError, ValueError, TypeError):
        return None


def is_first_use_after_upgrade(catalogue: Catalogue) -> bool:
    """True if another Faszikel was the last to change the catalogue. Every command asks, so this must be quick."""
    last = read_last_surveys(catalogue)
    return last.software != software_fingerprint() if last else catalogue.settings.format < FORMAT


def write_last_surveys(state: "AccessState", recorded: bool = True) -> None:
    """Make the surveys that are missing, note their names, and delete all others. The caller holds the lock."""
    catalogue, published = state.catalogue, state.surveys.file_names
    state.surveys.prepare(published)
    once_released = state.surveys_once_released.file_names
    last = LastSurveys(software_fingerprint(), published, once_released if recorded else {})
    if last != read_last_surveys(catalogue):
        write_with_checksum(catalogue.surveys / _FILE, json.dumps(last).encode("ascii"))
    all_surveys = (state.surveys, state.surveys_once_released, state.stated_surveys)
    needed = {_FILE}.union(*(surveys.needed_files for surveys in all_surveys))
    for path in catalogue.surveys.glob("*"):
        if path.name not in needed:
            with suppress(OSError):
                path.unlink()
