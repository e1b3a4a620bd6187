"""Evidence that a GND record is a certain body or subject."""

import re
from collections.abc import Iterator

from faszikel.authority.gnd.index_keys import plain_name
from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.scoring.reasons import Evidence, evidence
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.bodies import body_words, distinctive, seems_personal
from faszikel.ontology.names.spelling import spelling
from faszikel.ontology.names.words import qualifiers, unqualified, without_doubt
from faszikel.ontology.names.years import read_year

_SAME, _UNQUALIFIED, _SPELLING = 70, 62, 55
_PORTFOLIO = re.compile(
    r"\w*(?:amt|abteilung|direktion|departement|ministerium|stelle) (?:für|der|des) [^(]*", re.I
)
_AFTERMATH = 10  # years in which files are still closed or continued after a body has ended


def _points(ours: frozenset[str], name: str) -> int:
    theirs = body_words(name)
    if ours == theirs:
        return _SAME
    if ours == body_words(unqualified(name)):
        return _UNQUALIFIED
    ours, theirs = (frozenset(map(spelling, said)) for said in (ours, theirs))
    shared, share = len(ours & theirs), len(ours & theirs) / len(ours | theirs)
    if share == 1:
        return _SPELLING
    return round(15 + 35 * share) if ours < theirs or (shared > 1 and share >= 0.4) else 0


def _name(heading: SearchName, record: GndRecord) -> tuple[list[Evidence], frozenset[str]]:
    """What the closest pair of names says, and the words of ours."""
    forms = dict.fromkeys(
        body_words(form) for name in heading.names for form in (without_doubt(name)[0], plain_name(name))
    )
    pairs = [
        (_points(ours, name), name, ours)
        for name in (record.name, *record.variants)
        for ours in forms
        if ours
    ]
    points, matched, ours = max(pairs, key=lambda pair: pair[0], default=(0, "", frozenset[str]()))
    if points <= _SPELLING:
        return [evidence(points, "similar-name", matched)] if points else [], ours
    said = [evidence(points, "same-name" if matched == record.name else "variant-name", matched)]
    if points == _UNQUALIFIED:
        said.append(evidence(0, "qualified", ", ".join(qualifiers(matched))))
    return said, ours


def _times(heading: SearchName, record: GndRecord) -> Iterator[Evidence]:
    for which, ours, theirs in (("begin", heading.begin, record.begin), ("end", heading.end, record.end)):
        if (this := read_year(ours)) and (that := read_year(theirs)):
            apart = abs(this.number - that.number)
            if apart > 1:
                yield evidence(-12, f"other-{which}", ours, theirs)
            elif apart == 0:
                yield evidence(12, f"same-{which}", that.number)
    begin, end, use = read_year(record.begin), read_year(record.end), heading.use
    if begin and 0 < use.first_end < begin.number:
        yield evidence(-20, "founded-later", record.begin, use.first_end)
    elif end and use.last_begin > end.number + _AFTERMATH:
        yield evidence(-15, "ended-earlier", record.end, use.last_begin)
    elif (begin or end) and use.first:
        yield evidence(6, "contemporary", use.years)


def _is_specific(ours: frozenset[str], record: GndRecord, preferred: bool) -> bool:
    """Every town has a "Stadtbauamt", and the GND lists such short forms and acronyms among the variants."""
    if len(ours) < 2:
        return False
    if preferred:
        return bool(distinctive(ours)) and not _PORTFOLIO.fullmatch(record.name)
    owner = [*qualifiers(record.name), *record.name.split(". ")[:-1][:1]]
    anchors = distinctive(body_words(" ".join(owner))) or distinctive(body_words(record.name))
    return bool(anchors) and all(any(_begins_with(word, anchor) for word in ours) for anchor in anchors)


def _begins_with(word: str, anchor: str) -> bool:
    """As "Bayerisches" does with "Bayern"."""
    return word.startswith(anchor[: max(5, len(anchor) - 1)])


def body_evidence(heading: SearchName, record: GndRecord) -> list[Evidence]:
    said, ours = _name(heading, record)
    if not said:
        return []
    said += _times(heading, record)
    if all(reason.supports for _, reason in said):
        dated = {"same-begin", "same-end"} <= {reason.code for _, reason in said} and distinctive(ours)
        if heading.kind == "Agent" and seems_personal(heading.name):
            said.append(evidence(-10, "other-type"))
        elif not dated and not _is_specific(ours, record, said[0][1].code == "same-name"):
            said.append(evidence(0, "common-name"))
    return said


def subject_evidence(heading: SearchName, record: GndRecord) -> list[Evidence]:
    said, _ = _name(heading, record)
    if said and record.kind != "Concept":
        said.append(evidence(-8, "other-type"))
    elif len(said) == 1 and said[0][1].code == "variant-name":
        # The GND also files narrower and merely related terms as variants.
        said.append(evidence(-2, "name-alone"))
    return said
