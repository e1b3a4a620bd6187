"""Weighs the evidence that a GND record is a certain corporate body or subject."""

import re
from collections.abc import Iterator

from faszikel.authority.gnd.index_keys import strip_doubt_and_dates
from faszikel.authority.gnd.search_name import SearchName
from faszikel.authority.scoring.reasons import Evidence, make_evidence, name_code
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.bodies import body_words, distinctive_words, seems_personal
from faszikel.ontology.names.spelling import normalize_spelling
from faszikel.ontology.names.words import find_qualifiers, strip_doubt_marks, without_qualifiers
from faszikel.ontology.names.years import read_year

_SAME_WORDS_POINTS = 70
_SAME_WITHOUT_QUALIFIER_POINTS = 62
_OTHER_SPELLING_POINTS = 55
# An office that is named only by its task, such as "Amt für Raumplanung".
_OFFICE_NAMED_BY_TASK = re.compile(
    r"\w*(?:amt|abteilung|direktion|departement|ministerium|stelle) (?:für|der|des) [^(]*", re.I
)
_YEARS_AFTER_END = 10  # in which files are still completed or continued after a body has ended


def _score_name(our_words: frozenset[str], their_name: str) -> int:
    their_words = body_words(their_name)
    if our_words == their_words:
        return _SAME_WORDS_POINTS
    if our_words == body_words(without_qualifiers(their_name)):
        return _SAME_WITHOUT_QUALIFIER_POINTS
    ours, theirs = set(map(normalize_spelling, our_words)), set(map(normalize_spelling, their_words))
    if ours == theirs:
        return _OTHER_SPELLING_POINTS
    in_common = len(ours & theirs)
    overlap = in_common / len(ours | theirs)
    if ours < theirs or (in_common > 1 and overlap >= 0.4):
        return round(15 + 35 * overlap)
    return 0


def _weigh_name(search_name: SearchName, record: GndRecord) -> tuple[list[Evidence], frozenset[str]]:
    """Return the evidence from the closest pair of names, and the words of our name in that pair."""
    our_forms: dict[frozenset[str], None] = {}
    for name in search_name.names:
        undoubted, _ = strip_doubt_marks(name)
        our_forms[body_words(undoubted)] = None
        our_forms[body_words(strip_doubt_and_dates(name))] = None
    best_points, matched_name, matched_words = 0, "", frozenset[str]()
    for their_name in (record.name, *record.variants):
        for our_words in filter(None, our_forms):
            points = _score_name(our_words, their_name)
            if points > best_points:
                best_points, matched_name, matched_words = points, their_name, our_words
    if not best_points:
        return [], matched_words
    if best_points <= _OTHER_SPELLING_POINTS:
        return [make_evidence(best_points, "similar-name", matched_name)], matched_words
    evidence = [make_evidence(best_points, name_code(matched_name, record), matched_name)]
    if best_points == _SAME_WITHOUT_QUALIFIER_POINTS:
        evidence.append(make_evidence(0, "qualified", ", ".join(find_qualifiers(matched_name))))
    return evidence, matched_words


def _compare_years(event: str, our_text: str, their_text: str) -> Iterator[Evidence]:
    """Compare two years, if both are known. `event` is "begin" or "end". One year apart counts for nothing."""
    ours, theirs = read_year(our_text), read_year(their_text)
    if not ours or not theirs:
        return
    if ours.number == theirs.number:
        yield make_evidence(12, f"same-{event}", theirs.number)
    elif abs(ours.number - theirs.number) > 1:
        yield make_evidence(-12, f"other-{event}", our_text, their_text)


def _weigh_dates(search_name: SearchName, record: GndRecord) -> Iterator[Evidence]:
    """Compare the record's dates of existence with ours, and with the dates of the units that name the body."""
    yield from _compare_years("begin", search_name.begin, record.begin)
    yield from _compare_years("end", search_name.end, record.end)
    begin, end, usage = read_year(record.begin), read_year(record.end), search_name.usage
    if begin and 0 < usage.first_end < begin.number:
        yield make_evidence(-20, "founded-later", record.begin, usage.first_end)
    elif end and usage.last_begin > end.number + _YEARS_AFTER_END:
        yield make_evidence(-15, "ended-earlier", record.end, usage.last_begin)
    elif (begin or end) and usage.first:
        yield make_evidence(6, "contemporary", usage.years)


def _contains_stem(words: frozenset[str], wanted: str) -> bool:
    """True if one of the words begins as the wanted word does, such as "Bayerisches" for "Bayern"."""
    stem = wanted[: max(5, len(wanted) - 1)]
    return any(word.startswith(stem) for word in words)


def _is_specific(our_words: frozenset[str], record: GndRecord, is_preferred_name: bool) -> bool:
    """True if our name can mean only one body.

    Every town has a "Stadtbauamt", and the GND lists such short forms and acronyms among the variants. So a variant
    must name the seat or superior body that the preferred name gives, or else that name's distinctive words.
    """
    if len(our_words) < 2:
        return False
    if is_preferred_name:
        return bool(distinctive_words(our_words)) and not _OFFICE_NAMED_BY_TASK.fullmatch(record.name)
    seat_and_superior = list(find_qualifiers(record.name))
    if ". " in record.name:
        seat_and_superior.append(record.name.partition(". ")[0])
    required = distinctive_words(body_words(" ".join(seat_and_superior))) or distinctive_words(
        body_words(record.name)
    )
    return bool(required) and all(_contains_stem(our_words, word) for word in required)


def weigh_body(search_name: SearchName, record: GndRecord) -> list[Evidence]:
    """Return the evidence for and against the record. It is empty if the names are not alike."""
    evidence, our_words = _weigh_name(search_name, record)
    if not evidence:
        return []
    evidence += _weigh_dates(search_name, record)
    if not all(reason.supports for _, reason in evidence):
        return evidence
    codes = {reason.code for _, reason in evidence}
    is_identified_by_dates = {"same-begin", "same-end"} <= codes and distinctive_words(our_words)
    if search_name.kind == "Agent" and seems_personal(search_name.name):
        evidence.append(make_evidence(-10, "other-type"))
    elif not is_identified_by_dates and not _is_specific(our_words, record, "same-name" in codes):
        evidence.append(make_evidence(0, "common-name"))
    return evidence


def weigh_subject(search_name: SearchName, record: GndRecord) -> list[Evidence]:
    """Return the evidence for and against the record. It is empty if the terms are not alike."""
    evidence, _ = _weigh_name(search_name, record)
    if evidence and record.kind != "Concept":
        evidence.append(make_evidence(-8, "other-type"))
    elif [reason.code for _, reason in evidence] == ["variant-name"]:
        # The GND also lists narrower and merely related terms as variants.
        evidence.append(make_evidence(-2, "name-alone"))
    return evidence
