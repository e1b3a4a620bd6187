"""Keeps the outcomes of a catalogue's sources, so that only those that have changed are checked again."""

import json
import zlib
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import Any

from faszikel.ontology.disk import replacing
from faszikel.ontology.errors import FaszikelError
from faszikel.ontology.keys import make_key
from faszikel.ontology.registry import field_files
from faszikel.shapes.findings import Finding, Other, Place
from faszikel.shapes.outcomes import Outcome
from faszikel.shapes.parts import Part
from faszikel.shapes.profiles import FOLDER, load_profile
from faszikel.shapes.rules import rulebook


@cache
def _version() -> str:
    """Another release may find other things in the same data."""
    files = sorted([*FOLDER.glob("*.py"), *FOLDER.glob("*/*.py"), FOLDER / "scopes.ttl", *field_files()])
    return blake2b(b"".join(file.read_bytes() for file in files), digest_size=12).hexdigest()


def stamp_of(part: Part, *more: str) -> str:
    """Changes whenever the part's outcome may. Empty for a part that cannot be cached."""
    profile = load_profile(part.profile)
    day = date.today().isoformat() if rulebook(profile).reads_clock else ""
    marks = (part.fingerprint, part.file, profile.fingerprint, _version(), day)
    return part.fingerprint and make_key(*marks, *more)


def _path(folder: Path, part: Part, kind: str) -> Path:
    return folder / f"{part.key}-{make_key(part.profile, kind)[:8]}.json.z"


def _packed(findings: list[Finding]) -> list[Any]:
    rows: list[Any] = []
    for rule, place, *rest in findings:
        if not rows or rows[-1][0] != place:
            rows.append([place])
        rows[-1].append([rule, *rest])
    return rows


def _unpacked(rows: list[Any]) -> list[Finding]:
    findings = []
    held = dict[str, str]().setdefault
    for said, *found in rows:
        place = Place(*said)
        for rule, field, value, suggestion, component, variables, other in found:
            named = tuple(map(tuple, variables))
            rule, field, component = held(rule, rule), held(field, field), held(component, component)
            findings.append(
                Finding(rule, place, field, value, suggestion, component, named, other and Other(*other))
            )
    return findings


def recall(folder: Path | None, part: Part, kind: str, stamp: str) -> dict[str, Any] | None:
    """None if nothing is kept under that stamp, or the file is damaged."""
    if folder is None or not stamp:
        return None
    try:
        kept_stamp, _, packed = _path(folder, part, kind).read_bytes().partition(b"\n")
        if kept_stamp != stamp.encode():
            return None
        kept: dict[str, Any] = json.loads(zlib.decompress(packed))
        return kept | {"findings": _unpacked(kept["findings"])}
    except (OSError, ValueError, zlib.error):
        return None


def recall_outcome(folder: Path | None, part: Part, engine: str) -> Outcome | None:
    kept = recall(folder, part, engine, stamp_of(part))
    if kept is None:
        return None
    kept["columns"] = list(map(tuple, kept["columns"]))
    return Outcome(**kept)


def keep(folder: Path | None, part: Part, kind: str, stamp: str, values: dict[str, Any]) -> None:
    """A cache that cannot be written costs time, not the check."""
    if folder is not None and stamp:
        packed = zlib.compress(json.dumps(values | {"findings": _packed(values["findings"])}).encode(), 1)
        with suppress(FaszikelError), replacing(_path(folder, part, kind)) as stream:
            stream.write(stamp.encode() + b"\n" + packed)


def forget_others(folder: Path, keys: Iterable[str]) -> None:
    """Findings quote a source, so they go when it does."""
    kept = set(keys)
    for file in folder.glob("*.json.z"):
        if file.name.partition("-")[0] not in kept:
            with suppress(OSError):
                file.unlink()
