"""Records what follows from the markings in a unit's code, title, remarks and other texts."""

from collections.abc import Iterator
from datetime import date

from faszikel.shapes.access.days import FOREVER, LONG_AGO, is_too_old
from faszikel.shapes.access.period_recorder import PeriodRecorder
from faszikel.shapes.access.unit_access import RestrictionClause, UnclearWords
from faszikel.shapes.access.wording.clauses import CLOSING_WORDS
from faszikel.shapes.access.wording.effects import Effect, apply_effect, effect_of
from faszikel.shapes.access.wording.entries import ask_about_entries
from faszikel.shapes.access.wording.free_text.segment_rules import TextPlace
from faszikel.shapes.access.wording.free_text.sentences import names_records_or_use
from faszikel.shapes.access.wording.free_text.staff_notes import is_staff_label, without_bracketed_labels
from faszikel.shapes.access.wording.markings import (
    Marking,
    find_markings,
    names_closed_records,
)
from faszikel.shapes.access.wording.restriction_text import HARMLESS_KINDS, read_text
from faszikel.shapes.access.wording.stated_periods import explicit_ends
from faszikel.shapes.access.wording.text_periods import (
    apply_periods,
    pass_to_named_files,
    read_conditions,
    states_end,
)
from faszikel.shapes.access.wording.words import read_meanings

_EARLIEST_END_IN_SUBJECT = date(2000, 1, 1)  # a road that was "gesperrt bis 1950" is what the file is about
_LONGEST_NOTE = 300  # characters; a longer history is running text
# Questions that many different texts share. Like every wording, these are stored and never translated.
OTHER_REMARKS = "{field}: …"
_WORD_IN_PASSING = "… {word} …"


def _markings(periods: PeriodRecorder) -> Iterator[tuple[str, str, TextPlace, Marking]]:
    """Yield the field, the whole text and its place, with each marking."""
    for name, text, place in periods.stated.free_texts:
        for marking in _markings_in(name, text, TextPlace(place), periods.stated.is_file):
            yield name, text, TextPlace(place), marking


def _markings_in(name: str, text: str, place: TextPlace, is_file: bool) -> list[Marking]:
    """Return the markings of one text, as they count on the unit's level."""
    if place is TextPlace.TITLE and not is_file and names_closed_records(text):
        return [Marking(text, True, is_sentence=True)]
    markings = []
    if place not in (TextPlace.TITLE, TextPlace.CODE):
        text = without_bracketed_labels(text)
    is_long_history = name == "creatorHistory" and len(text) > _LONGEST_NOTE
    for marking in find_markings(text, place):
        if is_long_history and _tells_of_creator(marking):
            continue
        if place is not TextPlace.TITLE and is_staff_label(marking.words) and f"{marking.words}:" in text:
            continue  # the field is withheld
        if name == "internalNote" and _labels_the_note(marking, text):
            marking = marking._replace(is_sure=False)
        # What a fonds' history or contents say of a block is mostly said of only some of its files.
        is_about_part = place is TextPlace.CONTENTS and not is_file and not marking.is_sentence
        if is_about_part and not (marking.is_sure and _speaks_of_whole_unit(marking, text)):
            marking = Marking(marking.words, False, is_sentence=True)
        markings.append(marking)
    # A sentence adds nothing to a marking in the same words that is at least as sure.
    segments = [marking for marking in markings if not marking.is_sentence]
    sentences = [
        marking
        for marking in markings
        if marking.is_sentence
        and not any(other.words in marking.words and other.is_sure >= marking.is_sure for other in segments)
    ]
    sure = [marking.words for marking in sentences if marking.is_sure]
    return [marking for marking in segments if not any(marking.words in words for words in sure)] + sentences


def _tells_of_creator(marking: Marking) -> bool:
    """True if words in the history of an office or a person say nothing of the records, as in a list of tasks."""
    words = set(read_meanings(marking.words))
    is_bare_marking = bool(words & CLOSING_WORDS) and words.isdisjoint({"unknown", "persons"})
    return not (marking.end or is_bare_marking or names_records_or_use(marking.words))


def _labels_the_note(marking: Marking, text: str) -> bool:
    """True for the first word of "Intern: Kaufpreis 500 Euro", which says who may read the note."""
    return read_meanings(marking.words) == ("secret",) and text.startswith(f"{marking.words}:")


def _speaks_of_whole_unit(marking: Marking, text: str) -> bool:
    meanings = read_meanings(marking.words)
    return "unknown" not in meanings and ("records" in meanings or text.startswith(marking.words))


def _is_recent_period(clause: RestrictionClause) -> bool:
    return (clause.end or FOREVER) >= _EARLIEST_END_IN_SUBJECT


def _stated_periods(text: str, place: TextPlace, is_file: bool) -> list[RestrictionClause]:
    """Return the ends that a free text states outright, whatever else it says."""
    if place is TextPlace.LABEL or (place is TextPlace.CONTENTS and not is_file) or not explicit_ends(text):
        return []
    reading = read_text(text)
    if reading.kinds and reading.kinds <= HARMLESS_KINDS and not reading.periods:
        return []  # a bar for conservation
    is_partial = bool(reading.periods) and all(clause.general for clause in reading.periods)
    ends = (clause._replace(general=is_partial) for clause in explicit_ends(text))
    return [
        clause
        for clause in ends
        if place in (TextPlace.REMARK, TextPlace.TERMS_OF_USE) or _is_recent_period(clause)
    ]


def read_texts(periods: PeriodRecorder) -> None:
    """Read the entries and the prose on access, and the periods that other texts state."""
    ask_about_entries(periods, states_end(periods))
    read_conditions(periods)
    stated = periods.stated
    found: dict[tuple[str, str], list[RestrictionClause]] = {}
    for name, text, place in stated.free_texts:
        found[name, text] = _stated_periods(text, TextPlace(place), stated.is_file)
    for name, text, _, marking in _markings(periods):
        if not marking.is_sure or (found[name, text] and explicit_ends(marking.words)):
            continue
        if marking.end:
            found[name, text].append(RestrictionClause(block=True, end=marking.end))
        else:
            found[name, text] += filter(_is_recent_period, read_text(marking.words).periods)
    for (name, text), clauses in found.items():
        words = UnclearWords(name, text, text)
        if clauses and not pass_to_named_files(periods, words):
            apply_periods(periods, words, clauses)


def _has_own_reason(periods: PeriodRecorder) -> bool:
    """True if the unit itself says why it is marked. A period from a unit above does not explain a marking."""
    access = periods.access
    if access.overrides_inherited or not periods.stated.inherited:
        return periods.has_reason
    return periods.has_reason and any(reason.field != "accessConditions" for reason in access.reasons)


def _is_hidden_by_period(periods: PeriodRecorder) -> bool:
    """True if a period that has not ended long ago hides the description."""
    return any(
        day > LONG_AGO and periods.rule(kind).hides_from != "nobody" for kind, day in periods.until.items()
    )


def _is_barred_for_conservation(periods: PeriodRecorder) -> bool:
    """True if the conditions of access give the state of the records as the reason for a bar."""
    return any(
        "damage" in read_meanings(text) and read_text(text).kinds <= HARMLESS_KINDS
        for _, text in periods.texts(periods.policy.prose)
    )


def _effect_of_marking(marking: Marking, place: TextPlace, is_file: bool) -> Effect:
    reading = read_text(marking.words)
    if not marking.is_sure:
        return Effect.ASK
    if marking.end and not reading.periods:
        return Effect.NONE
    if reading.periods:
        return effect_of(reading.beyond_period, is_file)
    effect = effect_of(reading.kinds, is_file)
    if marking.is_sentence:
        effect = max(effect, Effect.CLOSE_RECENT)
    # Outside the conditions of access, only a block reaches old records. "Geheim" there is a grade of long ago.
    says_closed = "closed" in read_meanings(marking.words) or "sperr" in marking.words.lower()
    if not says_closed:
        return min(effect, Effect.CLOSE_RECENT)
    return Effect.CLOSE_AND_ASK if effect is Effect.CLOSE and place is TextPlace.CONTENTS else effect


def _wording_of(marking: Marking, name: str) -> str:
    """Return the wording of the question. Possible markings share one by word or field, to keep the list short."""
    if not marking.is_sure and marking.is_sentence and not marking.end:
        return OTHER_REMARKS.format(field=name)
    if not marking.is_sure and marking.cue:
        return _WORD_IN_PASSING.format(word=marking.cue)
    return marking.words


def _read_listed_marks(periods: PeriodRecorder) -> None:
    """Close a unit that has one of the profile's `marks` in its code or its title."""
    for name, text in periods.texts(("reference", "title")):
        # A title may tell of a road that was blocked. A code does not, and so needs no brackets.
        marks = (mark if name == "title" else mark.strip("()[]") for mark in periods.policy.marks)
        if not periods.has_reason and any(mark.lower() in text.lower() for mark in marks):
            periods.close("block", None, name, text)


def read_unexplained_marks(periods: PeriodRecorder) -> None:
    """Close a unit that is marked in its code, its title or another text, or ask, if nothing says why it is."""
    is_explained = _has_own_reason(periods) or _is_barred_for_conservation(periods)
    if is_explained and _is_hidden_by_period(periods):
        return
    if not is_explained:
        _read_listed_marks(periods)
        if FOREVER in periods.until.values() and periods.has_reason:
            return
    marked_fields = set()
    for name, text, place, marking in _markings(periods):
        marked_fields.add(name)
        effect = _effect_of_marking(marking, place, periods.stated.is_file)
        speaks_of_period = not {"closed", "block"}.isdisjoint(read_meanings(marking.words))
        if is_explained and speaks_of_period and not read_text(marking.words).periods:
            # The marking is probably about a period that has ended, or about one that hides nothing.
            effect = Effect.NONE if place in (TextPlace.CODE, TextPlace.CONTENTS) else Effect.ASK
        # "Geheim" on an old file is a grade of long ago.
        closes_old = "secret" not in read_meanings(marking.words)
        words = UnclearWords(name, _wording_of(marking, name), text, closes_old=closes_old)
        if effect is not Effect.NONE and not pass_to_named_files(periods, words):
            apply_effect(periods, effect, words)
    # Nothing in these remarks speaks of access, so they are asked about only while some period could run.
    for name, text in () if is_too_old(periods.stated.latest_end) else periods.stated.unexplained_remarks:
        if name not in marked_fields:
            apply_effect(periods, Effect.ASK, UnclearWords(name, OTHER_REMARKS.format(field=name), text))
