"""Remembers which surveys the last change of a catalogue left, and which software made them."""

import json
from typing import NamedTuple

from faszikel.catalogue.access.state import AccessState
from faszikel.catalogue.access.survey_cache import delete_other_surveys, survey_folder
from faszikel.catalogue.folder import Catalogue
from faszikel.core.atomic_write import read_with_checksum, remove_unfinished, write_with_checksum
from faszikel.core.software import software_fingerprint

_FILE = "last"


class LastSurveys(NamedTuple):
    """File names of surveys, by the key of their source."""

    software: str
    published: dict[str, str]
    recorded: dict[str, str]  # those of `surveys_once_released` that the release records cover


def read_last_surveys(catalogue: Catalogue) -> LastSurveys | None:
    try:
        return LastSurveys(*json.loads(read_with_checksum(survey_folder(catalogue) / _FILE)))
    except (OSError, ValueError, TypeError):
        return None


def write_last_surveys(state: AccessState, recorded: bool = True) -> None:
    """Make the surveys that are missing, note their names, and delete all others. The caller holds the lock."""
    catalogue, published = state.catalogue, state.surveys.file_names
    state.surveys.prepare(published)
    once_released = state.surveys_once_released.file_names
    last = LastSurveys(software_fingerprint(), published, once_released if recorded else {})
    if last != read_last_surveys(catalogue):
        write_with_checksum(survey_folder(catalogue) / _FILE, json.dumps(last).encode("ascii"))
    all_surveys = (state.surveys, state.surveys_once_released, state.stated_surveys)
    delete_other_surveys(catalogue, {name for surveys in all_surveys for name in surveys.needed_files})
    remove_unfinished(survey_folder(catalogue))
