"""Keeps what a check found in each of a catalogue's sources, so that only what has changed is done again."""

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
from faszikel.shapes.profiles.rules import rulebook
from faszikel.shapes.validation.cache_format import PackedFindings, findings_in, packed, rows_of
from faszikel.shapes.validation.grouping import DescriptionDepth, FindingGroup, SourceFindings
from faszikel.shapes.validation.source_result import SourceResult


class CacheFile(NamedTuple):
    """The place for one kind of thing about one part. Without a path, it keeps nothing."""

    path: Path | None
    stamp: bytes

    def recall(self) -> Any:
        """None if nothing is kept under this stamp, or the file is damaged."""
        if self.path is None:
            return None
        try:
            stamp, _, content = self.path.read_bytes().partition(b"\n")
            return json.loads(zlib.decompress(content)) if stamp == self.stamp else None
        except (OSError, ValueError, zlib.error):
            return None

    def keep(self, value: object) -> None:
        """A cache that cannot be written costs time, not the check."""
        if self.path is not None:
            with suppress(FaszikelError, OSError), replace_file(self.path) as stream:
                stream.write(self.stamp + b"\n" + zlib.compress(json.dumps(value).encode(), 1))


def slot_for(folder: Path | None, part: SourceGraph, kind: str, *depends_on: str) -> CacheFile:
    if folder is None or not part.fingerprint:
        return CacheFile(None, b"")
    profile = load_profile(part.profile)
    day = date.today().isoformat() if rulebook(profile).reads_clock else ""
    stamp = make_key(
        part.fingerprint, part.file, profile.fingerprint, software_fingerprint(), day, *depends_on
    )
    return CacheFile(folder / f"{part.key}-{make_key(part.profile, kind)[:8]}.json.z", stamp.encode())


def keep_outcome(slot: CacheFile, outcome: SourceResult) -> None:
    if slot.path:
        findings = {"findings": packed(outcome.findings), "spanning": rows_of(outcome.spanning)}
        slot.keep(vars(outcome) | findings)


def recall_outcome(slot: CacheFile) -> SourceResult | None:
    if (kept := slot.recall()) is None:
        return None
    kept["columns"] = list(map(tuple, kept["columns"]))
    kept["findings"], kept["spanning"] = PackedFindings(*kept["findings"]), findings_in(kept["spanning"])
    return SourceResult(**kept)


def keep_verdict(slot: CacheFile, verdict: SourceFindings) -> None:
    if slot.path:
        folded = [(e.rule.id, packed(e.findings), e.column, e.fold) for e in verdict.entries if e.fold]
        singles = rows_of(entry.findings[0] for entry in verdict.entries if not entry.fold)
        depths = [(*depth[1:4], [(rule.id, n) for rule, n in depth.missing]) for depth in verdict.depths]
        slot.keep([folded, singles, depths, verdict.waived])


def recall_verdict(slot: CacheFile, source: SourceResult) -> SourceFindings | None:
    if (kept := slot.recall()) is None:
        return None
    (folded, singles, depths, waived), rules, headings = kept, source.book.rules, source.headings
    entries = [
        FindingGroup(source, rules[rule], PackedFindings(*found), column, fold)
        for rule, found, column, fold in folded
    ]
    entries += (
        FindingGroup(source, rules[f.rule], (f,), headings.get(f.field)) for f in findings_in(singles)
    )
    reached = [
        DescriptionDepth(source, name, depth, following, [(rules[rule], units) for rule, units in missing])
        for name, depth, following, missing in depths
    ]
    return SourceFindings(entries, reached, waived)


def forget_others(folder: Path, keys: Iterable[str]) -> None:
    """Findings quote a source, so they go when it does."""
    kept = set(keys)
    for file in folder.glob("*.json.z"):
        if file.name.partition("-")[0] not in kept:
            with suppress(OSError):
                file.unlink()
