"""The indexes and concordances at the end of a finding aid. They refer to running numbers."""

import re
from collections.abc import Iterator, Sequence

from faszikel.ontology.registry import fields
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.printing.arrangement import PrintedLine, full_code
from faszikel.sparql.exports.printing.conventions import PrintConventions
from faszikel.sparql.exports.printing.sorting import initial, sort_key

IndexTerm = tuple[str, ...]  # a heading, and any subheadings
IndexLine = tuple[str, int, str, str]  # the letter that it opens, its depth, its text, and the numbers
ConcordanceLine = tuple[str, str, int]  # two codes, and the running number

# Bavaria 1.3.4: "Chiemsee (Gewässer); Schifffahrt"
_LEVEL_END = re.compile(r";(?![^()]*\))")
_CODE_END = re.compile(r"\s*[\n|]\s*")
# GStA 3.2 and 4.2 allow this before a code, to tell systems apart.
_SYSTEM = re.compile(r"^(?:jüngste |ältere |weitere )?Altsignatur(?:en)? ?[0-9]*: *(?=\S)", re.I)


def _terms(unit: ExportUnit, conventions: PrintConventions) -> Iterator[tuple[int, IndexTerm]]:
    """Each with the position of its index. A name that a field only states, such as a provenance, is in none."""
    for position, rule in enumerate(conventions.indexes):
        for field in rule.fields:
            is_register = conventions.placement(field) == "register"
            for text in unit.values.get(field, ()):
                parts = _LEVEL_END.split(text) if is_register else [text]
                if term := tuple(filter(None, map(str.strip, parts))):
                    yield position, term
    taken = {field for rule in conventions.indexes for field in rule.fields}
    for name in unit.names:
        if name.field not in taken and _is_indexed(name.field, conventions):
            for position, rule in enumerate(conventions.indexes):
                if name.entity.kind in rule.kinds:
                    yield position, (name.entity.name or name.text,)


def _is_indexed(field: str, conventions: PrintConventions) -> bool:
    placement = conventions.placement(field)
    is_subject = fields()[field].linked_by.endswith("#hasOrHadSubject")
    return placement in ("index", "register") or (is_subject and placement != "nowhere")


def _numbers(spans: list[tuple[int, int]]) -> str:
    merged: list[list[int]] = []
    for first, last in sorted(spans):
        if merged and first <= merged[-1][1] + 1:
            merged[-1][1] = max(merged[-1][1], last)
        else:
            merged.append([first, last])
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in merged)


def _index(spans: dict[IndexTerm, list[tuple[int, int]]], umlauts: str) -> list[IndexLine]:
    terms = {term[:length] for term in spans for length in range(1, len(term) + 1)}
    keys = {term: [sort_key(text, umlauts) for text in term] for term in terms}
    lines, letter = [], ""
    for term in sorted(terms, key=keys.__getitem__):
        before, letter = letter, initial(keys[term][0])
        lines.append(
            (letter if letter != before else "", len(term) - 1, term[-1], _numbers(spans.get(term, [])))
        )
    return lines


def indexes(
    lines: Sequence[PrintedLine], conventions: PrintConventions, language: str
) -> list[tuple[str, list[IndexLine]]]:
    """Each that is not empty, with its title. A heading's terms refer to all entries below it."""
    found: list[dict[IndexTerm, list[tuple[int, int]]]] = [{} for _ in conventions.indexes]
    for line in lines:
        for position, term in _terms(line.unit, conventions) if line.unit else ():
            found[position].setdefault(term, []).extend(
                [(line.first, line.last)] if line.first <= line.last else []
            )
    return [
        (rule.titles[language], _index(spans, conventions.umlauts))
        for rule, spans in zip(conventions.indexes, found, strict=True)
        if spans
    ]


def _sorted(pairs: set[ConcordanceLine]) -> list[ConcordanceLine]:
    return sorted(pairs, key=lambda pair: (sort_key(pair[0]), sort_key(pair[1]), pair[2]))


def concordance(
    lines: Sequence[PrintedLine], field: str
) -> tuple[list[ConcordanceLine], list[ConcordanceLine]]:
    """From the field's codes to the current ones, and back."""
    pairs = {
        (
            _SYSTEM.sub("", code),
            full_code(line.unit) or "–",
            line.first if line.first <= line.last else 0,
        )
        for line in lines
        if line.unit
        for text in line.unit.values.get(field, ())
        for code in _CODE_END.split(text)
        if code
    }
    return _sorted(pairs), _sorted({(current, other, number) for other, current, number in pairs})


def codes_in_order(lines: Sequence[PrintedLine]) -> list[tuple[str, int]]:
    """Each code with its running number; or nothing, if the entries are in that order anyway."""
    entries = [(full_code(line.unit), line.first) for line in lines if line.unit and line.kind == "entry"]
    coded = [entry for entry in entries if entry[0]]
    ordered = sorted(coded, key=lambda entry: sort_key(entry[0]))
    return ordered if ordered != coded else []
