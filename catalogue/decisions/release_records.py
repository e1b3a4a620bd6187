"""Reads and writes decisions/releases/, which says for each source what may not open before the next release."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from faszikel.catalogue.decisions.log import are_strings
from faszikel.catalogue.holdings import SourceSummary
from faszikel.core.atomic_write import replace_file, sync_folder
from faszikel.core.errors import InputError
from faszikel.core.i18n import tr
from faszikel.shapes.access.days import NO_PERIOD
from faszikel.shapes.access.inheritance import UnitClosure

RELEASES_FOLDER = "releases"


@dataclass(frozen=True)
class ReleaseRecord:
    """What was closed of one source at its last release, or has been since. Lists of keys are joined by blanks."""

    released: bool = True  # false if it only keeps the blocks that went missing before the first release
    reviewed: bool = False  # false if it only keeps the blocks that went missing in an automatic catalogue
    closures: Mapping[UnitClosure, str] = field(default_factory=dict)  # each with the identities of its units
    withheld_texts: str = ""  # their keys
    columns: tuple[str, ...] | None = None  # the released columns, if the source is a table
    # Columns that closed units and have gone missing. Meanwhile a new row cannot be known to be open.
    missing_columns: tuple[str, ...] = ()
    public_before_review: Mapping[str, str] = field(default_factory=dict)  # the keys of units, by question
    # The source's fingerprint at the release. While that is unchanged, nothing above needs to be applied.
    released_as: str = ""


def is_unreleased(source: SourceSummary, records: Mapping[str, ReleaseRecord]) -> bool:
    """True if only staff see the source. Changing the setting `publication` does not release it."""
    record = records.get(source.key)
    return not record.released if record else source.needs_release


def _as_json(record: ReleaseRecord) -> dict[str, Any]:
    closures = [
        {
            "until": {aspect: str(day) for aspect, day in closure._asdict().items() if day != NO_PERIOD},
            "units": identities,
        }
        for closure, identities in sorted(record.closures.items())
    ]
    return vars(record) | {"closures": closures}


def _from_json(values: dict[str, Any]) -> ReleaseRecord:
    if values.keys() != vars(ReleaseRecord()).keys():
        raise ValueError(values.keys())
    closures = {
        UnitClosure(**{aspect: date.fromisoformat(day) for aspect, day in entry["until"].items()}): entry[
            "units"
        ]
        for entry in values["closures"]
    }
    columns = None if values["columns"] is None else tuple(values["columns"])
    record = replace(
        ReleaseRecord(**values),
        closures=closures,
        columns=columns,
        missing_columns=tuple(values["missing_columns"]),
    )
    lists = (*closures.values(), record.withheld_texts, *record.public_before_review.values())
    texts = (*lists, *(columns or ()), *record.missing_columns, record.released_as)
    if not are_strings(*texts) or {type(record.released), type(record.reviewed)} != {bool}:
        raise ValueError(record)
    return record


def read_release_record(path: Path) -> ReleaseRecord:
    try:
        return _from_json(json.loads(path.read_bytes()))
    except (ValueError, TypeError, KeyError, AttributeError):
        cause = tr("The file is damaged. Restore it from a backup, or delete it and run 'faszikel release'.")
        raise InputError(path, cause) from None


def release_record_files(decisions_folder: Path) -> list[Path]:
    return sorted((decisions_folder / RELEASES_FOLDER).glob("[!.]*.json"))


def read_release_records(decisions_folder: Path) -> dict[str, ReleaseRecord]:
    """Return the records by the keys of their sources."""
    return {path.stem: read_release_record(path) for path in release_record_files(decisions_folder)}


def write_release_record(decisions_folder: Path, source_key: str, record: ReleaseRecord | None) -> None:
    """Write a source's record, or delete it if `record` is None."""
    path = decisions_folder / RELEASES_FOLDER / f"{source_key}.json"
    if record is None:
        path.unlink(missing_ok=True)
    else:
        with replace_file(path) as stream:
            stream.write(
                json.dumps(_as_json(record), ensure_ascii=False, indent=1).encode("utf-8", "replace")
            )
    sync_folder(path.parent)
