"""Finds markings by the build of a sentence, so that none depends on a closing word being known.

A description tells of the past. A year to come, or a present limit on use, is therefore worth a question.
"""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from faszikel.shapes.access.days import LONG_AGO
from faszikel.shapes.access.wording.clauses import CLOSING_WORDS, ClauseKind, classify_clause
from faszikel.shapes.access.wording.free_text.segments import split_segments, split_sentences
from faszikel.shapes.access.wording.restriction_text import HARMLESS_KINDS
from faszikel.shapes.access.wording.stated_periods import find_coming_end, find_loose_end, with_digits
from faszikel.shapes.access.wording.vocabulary import BLOCKED_THINGS, KINDS_OF_RECORDS, SUBJECT_COMPOUNDS
from faszikel.shapes.access.wording.words import fold_spelling, has_word, read_meanings, read_words


class LimitingSentence(NamedTuple):
    """A sentence that may limit access."""

    text: str
    is_plain: bool  # it plainly limits access to some records
    is_of_whole: bool  # it speaks of the whole unit, or of nothing else
    end: date | None  # the day to come that it names


_USES = frozenset({"use", "usable", "open", "online", "publishing", "barred"})
_BARS = CLOSING_WORDS | {"block", "limited", "privacy", "restriction"}
_LIMITS = frozenset({"not", "only", "permission", "consulting", "required", "event", "barred", "forbidden"})
_RESERVATIONS = frozenset({"permission", "event", "endless", "limited", "secret", "privacy", "persons"})
_OTHER_MATTERS = frozenset({"damage", "copying", "surrogate", "commerce"})

_PAST_TENSE = re.compile(
    r"\b(?:war(?:en)?|(?:wurd|durft|konnt|musst|hatt|sollt|erfolgt)en?|blieb(?:en)?|(?:gab|kam|lag)(?:en)?"
    r"|was|were|had|could)\b"
)
_PRESENT_TENSE = re.compile(
    r"\b(?:ist|sind|wird|werden|darf|duerfen|kann|koennen|muss|muessen|soll(?:en)?|bedarf|beduerfen|hat|haben|gibt"
    r"|(?:bleib|erfolg|unterlieg|steh|besteh|entscheid|wuensch|erforder|setz|brauch|benoetig|erteil)(?:e?t|en)"
    r"|moechten?|will|gilt|gelten|(?:be|er)h(?:aelt|alten)|bitte"
    r"|is|are|may|must|can|cannot|requires?|remains?|est|sont)\b"
)
_CONDITION = re.compile(r"\b(?:wenn|falls|sobald|solange|sofern|bevor|entscheide[nt]|voraus|unless|if)\b")
_DURATION = re.compile(
    r"\b(?:fuer|auf|noch|weitere|vor ablauf von|for)(?: weitere| mindestens)? \d+ (?:jahre|years)"
    r"|\d jahren? lang|^\d+ jahre$|(?:frist|wartezeit|dauer) von \d+ jahren"
)
_CLOSING_STEM = re.compile(r"sperr|geheim|vertraulich|verschluss|schutzfrist|embargo")
_WHOLE = (
    r"(?:teil|gesamt)?bestand|nachlass|vorlass|depositum|sammlung|archiv|serie|gruppe|ablieferung|zugang|akten?|akt"
    r"|unterlagen|dossiers?|archivalien|archivgut|schriftgut|material|dokumente|vorgang|band|inhalt"
    r"|collection|fonds|series|files?|records|papers"
)
# "Die Akten der Kasse" are a part, but "die Akten des Bestands" and "der Bestand der Einsicht entzogen" are not.
_NARROWING = (
    r" (?:der|des|zu[mr]?|ueber|mit|aus|von|of|on|nr)\b(?! (?:bestand|serie|nachlass|\w*nutz|einsicht))"
)
# After "die folgenden Akten", a colon begins a list of some files.
_ALL_OF_THEM = (
    r"(?:gesamt|ganz|vorliegend|(?:hier|darin) (?:verzeichnet|enthalten|aufgefuehrt)"
    r"|(?:(?:nach)?folgend|nachstehend)(?!.*:))en? "
)
_WHOLE_UNIT = re.compile(
    rf"\b(?:d(?:er|ie|as|e[mns])|diese[mnrs]?|alle[nr]?|saemtliche[nr]?|the|this|these|all) (?:{_ALL_OF_THEM})?"
    rf"(?:{_WHOLE})(?:e?s)?\b(?!{_NARROWING})"
    rf"|^(?:alles|{_WHOLE}) (?:ist|sind|bleib|darf|duerf|k[ao]e?nn|steh|w[ie]rd|unterlieg|is|are)"
    r"|\binsgesamt\b|\b(?:auflage|bedingung|massgabe),? dass (?:vor|bis) [\d.]+ (?:niemand|keine?r?) einsicht"
)
# "X möchte nicht, dass das jemand liest", "Das soll niemand sehen"
_REFUSAL = re.compile(
    r"(?:\b(?:moechten?|will|wollen|wuensch(?:t|en)) nicht,? dass|\b(?:soll|darf) (?:\w+ )?(?:niemand|keiner))\b"
    r".*\b(?:(?:an|ein)?(?:sieht|sehen|gesehen)|liest|(?:ge)?lesen|gesicht|erfaehrt|erfahren)\b"
)
_PRONOUN = re.compile(r"(?:er|sie|it|they) ")
_RECORDS_OR_USE = re.compile(
    r"akten?\b|unterlagen|dossier|bestand(?:e?s)?\b|nachlass|vorlass|depositum|sammlung|archiv|schriftgut|material"
    r"|dokumente|papiere|briefe|tagebuech|benue?tz|einsicht|einseh|eingesehen|zugaenglich|gesperrt|sperrvermerk"
    r"|(?:sperr|schutz)frist|unter verschluss|online|internet|records|files|papers|collection|access|closed"
)
_LONGEST_LABEL = 3  # words
_LONGEST_NOTE = 8  # words of a sentence without a verb


def names_records_or_use(sentence: str) -> bool:
    """True if a sentence has a word for archival records, or for their use."""
    return bool(_RECORDS_OR_USE.search(fold_spelling(sentence)))


def _has_closing_compound(sentence: str) -> bool:
    """True if an unknown word has a closing stem, and is no common subject such as "Talsperre"."""
    return any(
        meaning == "unknown" and _CLOSING_STEM.search(word) and not has_word(SUBJECT_COMPOUNDS, word)
        for meaning, word in read_words(sentence)
    )


def _plainly_limits(words: frozenset[str], has_end: bool) -> bool:
    """True if the meanings of a sentence bar the use of something, or make it depend on somebody."""
    if words & {"closed", "barred"}:
        return True
    if has_end:
        return bool(words & (_BARS | _USES)) or words == {"only", "time"}  # "erst ab 2050"
    is_about_use = bool(words & {"use", "usable", "online"})
    needs_permission = "permission" in words and bool(words & {"only", "required", "not", "without"})
    return is_about_use and (needs_permission or "forbidden" in words or words >= {"not", "usable"})


def _is_about_whole(folded: str, meanings: tuple[str, ...], is_terse: bool) -> bool:
    """True if a sentence names the whole unit, or `is_terse` and names nothing else."""
    if not {"some", "container"}.isdisjoint(meanings):
        return False
    if _WHOLE_UNIT.search(folded) or (_PRONOUN.match(folded) and not has_word(BLOCKED_THINGS, folded)):
        return True
    names_other_thing = has_word(BLOCKED_THINGS, folded) or has_word(KINDS_OF_RECORDS, folded)
    return is_terse and not names_other_thing and "privacy" not in meanings


def _is_terse(meanings: tuple[str, ...], has_end: bool, is_remark: bool) -> bool:
    """True for a note that is about access alone, also if it follows a title without a stop."""
    unknown = meanings.count("unknown")
    if not unknown or (unknown == 1 and has_end and (is_remark or "closed" in meanings)):
        return True
    if has_end and is_remark and meanings[-2:] == ("time", "closed"):
        return True  # whatever stands before "bis 2041 gesperrt" says who has decided so
    if has_end and "barred" in meanings:
        return "unknown" not in meanings[meanings.index("barred") :]
    # "Benutzung nur mit Zustimmung des Vereins", but not "Nutzung des Sportplatzes"
    return unknown == 1 and meanings[0] in _USES | _BARS and meanings[1] != "unknown"


def _ends_in_past_tense(folded: str) -> bool:
    """True if no verb in the present tense follows the last one in the past tense."""
    *before, rest = _PAST_TENSE.split(folded)
    return bool(before) and not _PRESENT_TENSE.search(rest)


def _read_sentence(sentence: str, is_remark: bool) -> LimitingSentence | None:
    """Return the sentence with what it says, or None if nothing in its build hints at a limit."""
    text = with_digits(sentence.lower())
    folded, end = fold_spelling(text), find_coming_end(text)
    is_present = bool(_PRESENT_TENSE.search(folded))
    if not end and not is_present and _PAST_TENSE.search(folded):
        return None
    if is_remark and not end and _REFUSAL.search(folded):
        return LimitingSentence(sentence, True, _is_about_whole(folded, read_meanings(text), True), None)
    clause = classify_clause(text)
    words, meanings = clause.meanings, read_meanings(text)
    # "Veröffentlichung: 2029" may announce an edition. "Veröffentlichung ab 2029" is a limit.
    may_announce = not end and words & (_BARS | _USES | _LIMITS) == {"publishing"}
    if not end and words & _USES and "zugang" not in folded:  # which also means an accession
        end = find_loose_end(text, has_restriction=False)
    asks_somebody = words >= {"use", "persons"}
    if clause.kind in HARMLESS_KINDS and (words & _OTHER_MATTERS or not (end or clause.periods.years)):
        return None
    is_note = is_remark or folded.count(" ") < _LONGEST_NOTE
    may_concern_records = is_note or is_present or bool(words & (_BARS | _USES | {"records"}))
    has_duration = may_concern_records and bool(_DURATION.search(folded))
    has_limit = asks_somebody or bool(words & _LIMITS or _CONDITION.search(folded))
    limits_use = (is_present or is_note) and has_limit and bool(words & _USES)
    is_short_statement = len(meanings) <= _LONGEST_NOTE and bool(words & {"records", "container"})
    has_reservation = is_short_statement and bool(words & _RESERVATIONS)
    states_bar = is_present and (has_reservation or bool(words & {"closed", "block"}))
    has_compound = (is_remark or folded.count(" ") < _LONGEST_LABEL) and _has_closing_compound(text)
    if not (end or has_duration or limits_use or states_bar or has_compound):
        return None
    is_current = bool(end) or not (_ends_in_past_tense(folded) or "past" in words)
    is_other_matter = clause.kind is ClauseKind.PROBABLY_HARMLESS and bool(words & _OTHER_MATTERS)
    is_over = not end and any(day and day < LONG_AGO for day in clause.periods.ends)
    is_statement = (bool(end) and not may_announce) or has_duration or is_present or "use" in words
    has_time = bool(end) or (has_duration and bool(words & _BARS))
    is_plain = (
        is_statement and is_current and not (is_other_matter or is_over) and _plainly_limits(words, has_time)
    )
    is_terse = _is_terse(meanings, has_time, is_remark)
    return LimitingSentence(sentence, is_plain, _is_about_whole(folded, meanings, is_terse), end)


def _notable_parts(sentence: str) -> Iterator[str]:
    """Yield the segments of a sentence that name a day to come or a duration, or have a closing stem."""
    for segment in split_segments(sentence):
        text = segment.text.lower()
        is_notable = find_coming_end(text) or _DURATION.search(text) or _CLOSING_STEM.search(text)
        if is_notable and not segment.is_whole:
            yield segment.text


def find_limiting_sentences(text: str, is_remark: bool) -> Iterator[LimitingSentence]:
    """Yield the sentences that may limit access. Some of their parts are read on their own as well."""
    if text.isdigit() and not is_remark:
        return  # a count or a number
    for sentence in split_sentences(text):
        found = _read_sentence(sentence, is_remark)
        if found:
            yield found
        if not (found and found.is_plain and found.is_of_whole):
            yield from filter(None, (_read_sentence(part, is_remark) for part in _notable_parts(sentence)))
