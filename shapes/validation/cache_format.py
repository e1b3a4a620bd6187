"""Findings as the cache keeps them. A report mostly needs only their number and the first few."""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, overload

from faszikel.shapes.validation.findings import Finding, FindingLocation, OtherUnit

AT_HAND = 60


def rows_of(findings: Iterable[Finding]) -> list[Any]:
    rows: list[Any] = []
    for rule, place, *rest in findings:
        if not rows or rows[-1][0] != place:
            rows.append([place])
        rows[-1].append([rule, *rest])
    return rows


def findings_in(rows: list[Any]) -> list[Finding]:
    findings = []
    held = dict[str, str]().setdefault
    for said, *found in rows:
        place = FindingLocation(*said)
        for rule, field, value, suggestion, component, variables, other in found:
            named, other = tuple(map(tuple, variables)), other and OtherUnit(*other)
            rule, field, component = held(rule, rule), held(field, field), held(component, component)
            findings.append(Finding(rule, place, field, value, suggestion, component, named, other))
    return findings


def packed(findings: Sequence[Finding]) -> list[Any]:
    rest = zlib.compress(json.dumps(rows_of(findings[AT_HAND:])).encode(), 1)
    return [len(findings), rows_of(findings[:AT_HAND]), b64encode(rest).decode()]


class PackedFindings(Sequence[Finding]):
    """Takes what `packed` gives, and unpacks no more than is asked for."""

    def __init__(self, count: int, first: list[Any], rest: str) -> None:
        self._count, self._rows, self._rest = count, first, rest

    @cached_property
    def _first(self) -> list[Finding]:
        return findings_in(self._rows)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Finding]:
        yield from self._first
        yield from findings_in(json.loads(zlib.decompress(b64decode(self._rest))))

    @overload
    def __getitem__(self, index: int) -> Finding: ...
    @overload
    def __getitem__(self, index: slice) -> list[Finding]: ...
    def __getitem__(self, index: int | slice) -> Finding | list[Finding]:
        is_at_hand = isinstance(index, int) and 0 <= index < len(self._first)
        return (self._first if is_at_hand else list(self))[index]
