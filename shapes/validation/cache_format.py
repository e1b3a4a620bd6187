"""Turns findings into JSON for the cache, and back.

A report mostly needs only the number of findings and the first few. So the others are compressed separately.
"""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, overload

from faszikel.shapes.validation.findings import Finding, FindingLocation, OtherUnit

UNPACKED_FINDINGS = 60  # so many can be read without unpacking the rest


def encode_findings(findings: Iterable[Finding]) -> list[Any]:
    """Return a row for each location: the location, followed by the findings there."""
    rows: list[Any] = []
    for rule, location, *rest in findings:
        if not rows or rows[-1][0] != location:
            rows.append([location])
        rows[-1].append([rule, *rest])
    return rows


def decode_findings(rows: list[Any]) -> list[Finding]:
    findings = []
    intern = dict[str, str]().setdefault  # equal texts share one object, to save memory
    for encoded_location, *encoded_findings in rows:
        location = FindingLocation(*encoded_location)
        for rule, field, value, suggestion, component, variables, other in encoded_findings:
            rule, field, component = intern(rule, rule), intern(field, field), intern(component, component)
            variables = tuple(map(tuple, variables))
            other = OtherUnit(*other) if other else None
            findings.append(Finding(rule, location, field, value, suggestion, component, variables, other))
    return findings


def pack_findings(findings: Sequence[Finding]) -> list[Any]:
    """Return the arguments of `PackedFindings`: the number of findings, the first few, and the rest compressed."""
    first, rest = findings[:UNPACKED_FINDINGS], findings[UNPACKED_FINDINGS:]
    compressed = zlib.compress(json.dumps(encode_findings(rest)).encode(), 1)
    return [len(findings), encode_findings(first), b64encode(compressed).decode()]


class PackedFindings(Sequence[Finding]):
    """A sequence of cached findings that unpacks no more of them than is asked for."""

    def __init__(self, count: int, first: list[Any], rest: str) -> None:
        self._count, self._rows, self._rest = count, first, rest

    @cached_property
    def _first(self) -> list[Finding]:
        return decode_findings(self._rows)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Finding]:
        yield from self._first
        yield from decode_findings(json.loads(zlib.decompress(b64decode(self._rest))))

    @overload
    def __getitem__(self, index: int) -> Finding: ...
    @overload
    def __getitem__(self, index: slice) -> list[Finding]: ...
    def __getitem__(self, index: int | slice) -> Finding | list[Finding]:
        if isinstance(index, int) and 0 <= index < len(self._first):
            return self._first[index]
        return list(self)[index]
