"""Keeps what a check found in each source of a catalogue, so that only changed sources are checked again."""

import json
import zlib
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import FaszikelError
from faszikel.core.software import software_fingerprint
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.source_graph import SourceGraph
from faszikel.shapes.profiles.loading import load_profile
from faszikel.shapes.profiles.rules import read_rulebook
from faszikel.shapes.validation.cache_format import (
    PackedFindings,
    decode_findings,
    encode_findings,
    pack_findings,
)
from faszikel.shapes.validation.grouping import DescriptionDepth, FindingGroup, SourceFindings
from faszikel.shapes.validation.source_result import SourceResult


class CacheFile(NamedTuple):
    """The file for one kind of result about one source. Without a path, nothing is cached."""

    path: Path | None
    fingerprint: bytes

    def read(self) -> Any:
        """Return the cached value. Return None if there is none with this fingerprint, or the file is damaged."""
        if self.path is None:
            return None
        try:
            fingerprint, _, content = self.path.read_bytes().partition(b"\n")
            return json.loads(zlib.decompress(content)) if fingerprint == self.fingerprint else None
        except (OSError, ValueError, zlib.error):
            return None

    def write(self, value: object) -> None:
        """Cache a value. A failure is ignored, because it only makes the next check slower."""
        if self.path is not None:
            with suppress(FaszikelError, OSError), replace_file(self.path) as stream:
                stream.write(self.fingerprint + b"\n" + zlib.compress(json.dumps(value).encode(), 1))


def cache_file_for(folder: Path | None, source: SourceGraph, kind: str, *depends_on: str) -> CacheFile:
    """Return the file for one kind of result. It goes stale with the source, its profile and `depends_on`."""
    if folder is None or not source.fingerprint:
        return CacheFile(None, b"")
    profile = load_profile(source.profile)
    day = date.today().isoformat() if read_rulebook(profile).reads_clock else ""
    fingerprint = make_key(
        source.fingerprint, source.file, profile.fingerprint, software_fingerprint(), day, *depends_on
    )
    return CacheFile(
        folder / f"{source.key}-{make_key(source.profile, kind)[:8]}.json.z", fingerprint.encode()
    )


def write_source_result(file: CacheFile, result: SourceResult) -> None:
    if file.path:
        findings = {
            "findings": pack_findings(result.findings),
            "cross_source_findings": encode_findings(result.cross_source_findings),
        }
        file.write(vars(result) | findings)


def read_source_result(file: CacheFile) -> SourceResult | None:
    cached = file.read()
    if cached is None or cached["valid_on"] not in ("", date.today().isoformat()):
        return None
    cached["columns"] = list(map(tuple, cached["columns"]))
    cached["findings"] = PackedFindings(*cached["findings"])
    cached["cross_source_findings"] = decode_findings(cached["cross_source_findings"])
    return SourceResult(**cached)


def write_source_findings(file: CacheFile, findings: SourceFindings) -> None:
    if not file.path:
        return
    folded = [
        (group.rule.id, pack_findings(group.findings), group.column, group.fold)
        for group in findings.groups
        if group.is_folded
    ]
    singles = encode_findings(group.findings[0] for group in findings.groups if not group.is_folded)
    depths = [
        (depth.finding_aid, depth.reached, depth.next, [(rule.id, units) for rule, units in depth.missing])
        for depth in findings.depths
    ]
    file.write([folded, singles, depths, findings.waived])


def read_source_findings(file: CacheFile, source: SourceResult) -> SourceFindings | None:
    cached = file.read()
    if cached is None:
        return None
    folded, singles, cached_depths, waived = cached
    rules, headings = source.book.rules, source.headings
    groups = [
        FindingGroup(source, rules[rule], PackedFindings(*packed), column, fold)
        for rule, packed, column, fold in folded
    ]
    groups += (
        FindingGroup(source, rules[finding.rule], (finding,), headings.get(finding.field))
        for finding in decode_findings(singles)
    )
    depths = [
        DescriptionDepth(source, name, reached, next_depth, [(rules[rule], units) for rule, units in missing])
        for name, reached, next_depth, missing in cached_depths
    ]
    return SourceFindings(groups, depths, waived)


def delete_removed_sources(folder: Path, current_keys: Iterable[str]) -> None:
    """Delete the files of sources that are no longer in the catalogue, because findings quote their text."""
    keys = set(current_keys)
    for file in folder.glob("*.json.z"):
        if file.name.partition("-")[0] not in keys:
            with suppress(OSError):
                file.unlink()
