"""Chooses the profile and the mapping with which a file is read."""

import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from faszikel.catalogue.folder import Catalogue, stored_profile
from faszikel.catalogue.holdings import MAPPING_TEXT, SUFFIX, SourceSummary, read_blocks
from faszikel.catalogue.loading.staging import STAGED_SUFFIX
from faszikel.core.i18n import tr
from faszikel.core.software import software_fingerprint
from faszikel.core.text_files import read_text
from faszikel.loaders.model import ReadOptions
from faszikel.shapes.profiles.loading import Profile, load_profile


class ChosenReading(NamedTuple):
    """How a file is read."""

    options: ReadOptions
    mapping_name: str  # of the mapping's file, as the holdings record it
    fingerprint: str  # of all that affects the reading


def stored_name(path: Path, folder: Path) -> str:
    """Return a file's name as the holdings record it. Inside the catalogue it is relative, so that both can move."""
    path = path.resolve()
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


class ReadingChoice:
    """The choice for one run of `load`.

    A source keeps its profile and its mapping unless others are named, because without them it could be open.
    """

    def __init__(
        self, catalogue: Catalogue, profile: Profile | None, mapping: Path | None, keep_mapping: bool
    ) -> None:
        self._catalogue = catalogue
        self._profile = profile
        self._mapping = mapping
        self._keep_mapping = keep_mapping
        self._readings: dict[tuple[Profile, Path | None], ChosenReading] = {}
        self._mapping_copies: dict[str, Path] = {}  # by source

    def _kept_mapping(self, source: SourceSummary) -> Path:
        """Return the file of a source's mapping. If that is gone, return a temporary one with what it held."""
        path = self._catalogue.folder / source.mapping
        if path.is_file():
            return path
        if source.key not in self._mapping_copies:
            holdings = self._catalogue.holdings
            text = next(read_blocks(holdings / f"{source.key}{SUFFIX}")).text(MAPPING_TEXT)
            copy = self._mapping_copies[source.key] = (
                holdings / f".mapping-{os.urandom(8).hex()}{STAGED_SUFFIX}"
            )
            copy.write_bytes(text.encode("utf-8"))
            self._catalogue.notify(
                tr(
                    "{file}: Its mapping {mapping} is gone, so it is read with the copy that the catalogue has kept.",
                    file=source.file,
                    mapping=source.mapping,
                )
            )
        return self._mapping_copies[source.key]

    def for_source(self, source: SourceSummary | None) -> ChosenReading:
        """Return how to read a new version of a source, or with None a new source."""
        catalogue, profile, mapping = self._catalogue, self._profile, self._mapping
        if profile is None:
            profile = load_profile(catalogue.locate_profile(source.profile)) if source else catalogue.profile
        mapping_name = stored_name(mapping, catalogue.folder) if mapping else ""
        if source and source.mapping and self._keep_mapping and not mapping:
            mapping, mapping_name = self._kept_mapping(source), source.mapping
        if (profile, mapping) not in self._readings:
            profile_name = stored_profile(profile.address, catalogue.folder)
            options = replace(profile.options(mapping), profile=profile_name)
            mapping_text = read_text(mapping, allow_utf16=True) if mapping else ""
            fingerprint = (
                f"{software_fingerprint()} {profile_name} {profile.fingerprint} {mapping_name} {mapping_text}"
            )
            self._readings[profile, mapping] = ChosenReading(options, mapping_name, fingerprint)
        return self._readings[profile, mapping]
