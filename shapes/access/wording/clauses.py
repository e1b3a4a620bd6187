"""Splits a text about access into clauses, and says of each what kind of statement it is."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from faszikel.shapes.access.wording.stated_periods import StatedPeriods, find_periods
from faszikel.shapes.access.wording.words import read_meanings


class ClauseKind(Enum):
    """What a clause says. Of the kinds that the phrases of one clause have, the last in this list counts."""

    EMPTY = auto()
    OTHER_MATTER = auto()  # conservation, copying, ordering, or a reference to the rules of use
    OPEN = auto()
    PROBABLY_HARMLESS = auto()  # about another matter, but with words that are not understood
    SOME_FILES = auto()  # a restriction on files that it does not name
    CERTAIN_FILES = auto()  # a restriction on files that it names by their kind or number
    CITATION = auto()  # a section of a law, and no more
    USUAL_PERIODS = auto()
    UNKNOWN = auto()
    PROTECTED = auto()  # a period or a reason for one, without an end
    RESTRICTED = auto()  # somebody must agree, or it closes without plainly closing everything
    CLOSED = auto()
    RESERVED = auto()  # closed, on terms or in words that are not understood


class Clause(NamedTuple):
    """One sentence or line of a text."""

    text: str  # in lower case
    kind: ClauseKind
    meanings: frozenset[str]  # of its words
    periods: StatedPeriods


NO_PERIODS = StatedPeriods((), ())
CLOSING_WORDS = frozenset({"closed", "secret", "barred", "forbidden"})
PROTECTING_WORDS = frozenset({"block", "restriction", "limited", "privacy", "unchecked", "consulting"})
RESTRICTING_WORDS = CLOSING_WORDS | PROTECTING_WORDS | {"permission"}
_OPENING_WORDS = frozenset({"open", "usable", "allowed"})
_LEGAL_WORDS = frozenset({"privacy", "secret", "persons", "description"})
_OTHER_MATTERS = frozenset(
    {"damage", "surrogate", "copying", "publishing", "ordering", "law", "shortening", "commerce"}
)
_CONDITIONS = frozenset({"unknown", "event", "later", "persons", "permission", "consulting", "only"})

_MOST_UNKNOWN_IN_PLAIN_WORDS = 4

_ABBREVIATIONS = ("einschl", "voraussichtl", "schriftl", "gesetzl", "teilw", "allgem")
_EXCEPTION = (
    r"\b(?:mit ausnahme|au(?:ß|ss)er(?! haus)|(?<!ung )ausgenommen|bis auf(?! weiteres| widerruf)"
    r"|except|with the exception|apart from|à l['’]exception|sauf)\b"
)
_BETWEEN_CLAUSES = re.compile(
    r"[;\n|]|!\s|(?:(?<=[a-zäöüßé]{5})|(?<=\d{4})|(?<=\bfrei)|(?<=\bopen)|(?<=\)))"
    + "".join(f"(?<!{word})" for word in _ABBREVIATIONS)
    + rf"\.\s|,\s+(?=aber|jedoch|but\b|einzelne|einige|some\b)|(?={_EXCEPTION})"
)
_STARTS_WITH_EXCEPTION = re.compile(_EXCEPTION)
_BETWEEN_PHRASES = re.compile(r",\s|[()\[\]]|\s[-–—/]\s|(?<=\d)\.\s(?=[a-z]{3}(?![a-zä]*\.? \d{4}))")
_CONDITION = re.compile(
    r"\b(?:für|nach|ab|mit|bei|auf|über|wenn|falls|sobald"
    r"|for|to|after|if|upon|with|by|pour|sur|per)\b"
)
_LEGAL_PERIOD = re.compile(r"schutzfrist|sperrfrist")


def _classify_restriction(words: frozenset[str]) -> ClauseKind | None:
    """Return the kind of a phrase that restricts access, or None if it does not."""
    if words & CLOSING_WORDS:
        return ClauseKind.RESERVED if words & (_CONDITIONS - {"only"}) else ClauseKind.CLOSED
    if "only" in words and words & {"permission", "persons"}:
        return ClauseKind.RESERVED
    if ("not" in words and words & {"online", "publishing"}) or words >= {"only", "description", "ordering"}:
        return ClauseKind.RESERVED
    if "permission" in words:
        return ClauseKind.RESTRICTED
    if words & {"block", "restriction", "privacy"} and "law" in words and "still" not in words:
        return ClauseKind.USUAL_PERIODS
    if words & PROTECTING_WORDS or ("shortening" in words and words & {"only", "required", "not"}):
        return ClauseKind.PROTECTED
    if "shortening" in words and words.isdisjoint({"law", "section", "open"}):
        # Only a period that runs can be shortened.
        return ClauseKind.USUAL_PERIODS if words & {"allowed", "may"} else ClauseKind.PROTECTED
    return None


def _is_about_other_matter(words: frozenset[str]) -> bool:
    """True if whatever the phrase bars is the copying of the records, their originals, or ordering them."""
    if words & {"privacy", "secret", "description"}:
        return False
    if "damage" in words or ("surrogate" in words and not words >= {"time", "closed"}):
        return "persons" not in words
    if "block" in words or ("closed" in words and "copying" not in words):
        return False
    if "commerce" in words:
        return "only" not in words or "not" in words
    if "copying" in words:
        return "barred" not in words
    is_about_reading = words & {"use", "usable", "barred", "online"}
    return (
        "publishing" in words and not is_about_reading and not words.isdisjoint({"permission", "consulting"})
    )


def classify_phrase(meanings: tuple[str, ...]) -> ClauseKind:
    """Return the kind of a phrase, given the meanings of its words."""
    words = frozenset(meanings)
    has_doubt = "unknown" in words or words >= {"copying", "use", "permission"}
    harmless = ClauseKind.PROBABLY_HARMLESS if has_doubt else ClauseKind.OTHER_MATTER
    if _is_about_other_matter(words):
        return harmless
    if kind := _classify_restriction(words):
        is_over = "past" in words and not words & {"still", "later", "endless"}
        return ClauseKind.PROBABLY_HARMLESS if is_over else kind
    if "no" in words or words >= {"persons", "ordering", "use"}:
        return ClauseKind.UNKNOWN
    if words & {"event", "later", "endless", "yes"} and not words & {"ordering", "law"}:
        return ClauseKind.UNKNOWN
    if "section" in words and not words & {"use", "usable", "open", "shortening"}:
        return ClauseKind.CITATION
    if words & _OTHER_MATTERS:
        has_open_condition = "unknown" in words and words & {"only", "not"} and "ordering" not in words
        if has_open_condition:
            return ClauseKind.UNKNOWN
        return ClauseKind.OPEN if "open" in words and "unknown" not in words else harmless
    if meanings in (("not",), ("without",)):
        return ClauseKind.OPEN
    if words & {"unknown", "only", "not", "persons", "required"}:
        return ClauseKind.UNKNOWN
    if words & {"open", "usable", "allowed", "expired"}:
        return ClauseKind.SOME_FILES if "some" in words else ClauseKind.OPEN
    return ClauseKind.EMPTY


def strictest(kinds: list[ClauseKind]) -> ClauseKind:
    return max(kinds, key=lambda kind: kind.value, default=ClauseKind.EMPTY)


def _is_for_conservation(text: str, phrases: list[tuple[str, ...]], words: frozenset[str]) -> bool:
    """True if the state of the records is the only reason that the clause gives."""
    if "damage" not in words and words >= {"time", "closed"}:
        return False
    if "damage" not in words and any({"not", "surrogate"} <= set(phrase) for phrase in phrases[1:]):
        return False  # "nicht einsehbar, auch nicht als Kopie"
    if not words & {"damage", "surrogate"} or words & _LEGAL_WORDS or _LEGAL_PERIOD.search(text):
        return False
    # "Gesperrt bis 2040, nur Mikrofilm" makes two statements.
    return not any(
        "time" in phrase
        and not RESTRICTING_WORDS.isdisjoint(phrase)
        and not {"damage", "surrogate"} & set(phrase)
        for phrase in phrases
    )


def _is_probably_harmless(text: str, phrases: list[tuple[str, ...]], words: frozenset[str]) -> bool:
    """True if a clause that is not understood is about another matter or opens, and sets no condition."""
    unknown_phrases = (phrase for phrase in phrases if classify_phrase(phrase) is ClauseKind.UNKNOWN)
    unknown_parts = [frozenset(phrase) for phrase in unknown_phrases]
    if any(
        part & {"only", "not", "event", "later", "required", "no"} or part >= {"persons", "ordering"}
        for part in unknown_parts
    ):
        return False
    if words & _OPENING_WORDS:
        return all(part & _OPENING_WORDS for part in unknown_parts) and not _CONDITION.search(text)
    return not words.isdisjoint(_OTHER_MATTERS)


def _narrow_to_some_files(kind: ClauseKind, words: frozenset[str], is_partial: bool) -> ClauseKind:
    """Return the kind of a restricting clause, considering whether it speaks of only some of the files."""
    names_files = "container" in words and not words.isdisjoint({"number", "time", "open"})
    is_possibility = "may" in words and not words & {"barred", "only", "not", "shortening", "time", "later"}
    if not (is_partial or names_files or is_possibility or "some" in words):
        return kind
    is_vague = not words & {"unknown", "number", "time", "privacy"} and not is_partial
    return ClauseKind.SOME_FILES if is_vague else ClauseKind.CERTAIN_FILES


def classify_clause(text: str, is_partial: bool = False) -> Clause:
    """Return what one clause in lower case says. If it `is_partial`, it is an exception to something open."""
    phrases = [read_meanings(phrase) for phrase in _BETWEEN_PHRASES.split(text)]
    words = frozenset(meaning for phrase in phrases for meaning in phrase)
    kinds = [classify_phrase(phrase) for phrase in phrases]
    if _is_for_conservation(text, phrases, words):
        bars_without_reason = "damage" not in words and "original" not in text and bool(words & CLOSING_WORDS)
        has_doubt = bars_without_reason or not words.isdisjoint({"unknown", "permission"})
        kind = ClauseKind.PROBABLY_HARMLESS if has_doubt else ClauseKind.OTHER_MATTER
        return Clause(text, kind, words, NO_PERIODS)
    if ClauseKind.OPEN in kinds:
        kinds = [kind for kind in kinds if kind is not ClauseKind.CITATION]
    kind = strictest(kinds)
    unknown_words = sum(phrase.count("unknown") for phrase in phrases)
    if kind is ClauseKind.RESERVED and unknown_words > _MOST_UNKNOWN_IN_PLAIN_WORDS:
        kind = ClauseKind.RESTRICTED
    if kind is ClauseKind.UNKNOWN and _is_probably_harmless(text, phrases, words):
        kind = ClauseKind.PROBABLY_HARMLESS
    restricts = not words.isdisjoint(RESTRICTING_WORDS)
    periods = find_periods(text, restricts, says_closed=not words.isdisjoint(CLOSING_WORDS))
    if (
        kind is ClauseKind.OPEN
        and re.search("abgelaufen|aufgehoben|expired|lifted", text)
        and "later" not in words
    ):
        periods = periods._replace(years=())
    if "copying" in words and kind.value <= ClauseKind.PROBABLY_HARMLESS.value and "use" not in words:
        periods = NO_PERIODS  # of the copyright
    if kind.value >= ClauseKind.USUAL_PERIODS.value and (restricts or is_partial):
        kind = _narrow_to_some_files(kind, words, is_partial)
    elif is_partial and kind is ClauseKind.EMPTY:
        kind = ClauseKind.CERTAIN_FILES
    return Clause(text, kind, words, periods)


def _without_heading(text: str) -> str:
    """Return the text without a first line that only names the field. A short answer is joined to that line."""
    heading, _, rest = text.partition("\n")
    meanings = read_meanings(heading)
    is_heading = meanings and {"restriction", "block", "use", "records"}.issuperset(meanings)
    if not rest.strip() or not (is_heading or heading.endswith((":", "?"))):
        return text
    if (
        is_heading
        and "block" not in meanings
        and read_meanings(rest)[:1] not in (("yes",), ("no",), ("not",))
    ):
        return rest
    return f"{heading.rstrip(':?')}: {rest.lstrip()}"


def read_clauses(text: str) -> Iterator[Clause]:
    """Yield the clauses of a text in lower case."""
    previous = ClauseKind.EMPTY
    for piece in _BETWEEN_CLAUSES.split(_without_heading(text.strip())):
        piece = " ".join(piece.split())
        exception = _STARTS_WITH_EXCEPTION.match(piece)
        if exception:
            piece = piece[exception.end() :]
        is_partial = bool(exception) and previous.value <= ClauseKind.OPEN.value
        clause = classify_clause(piece, is_partial)
        if piece:
            previous = clause.kind
            yield clause
