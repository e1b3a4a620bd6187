"""Reads a whole text in a field for access. It is understood only if each of its clauses is."""

import re
from functools import lru_cache
from typing import NamedTuple

from faszikel.shapes.access.days import FOREVER, LONG_AGO, last_day
from faszikel.shapes.access.unit_access import RestrictionClause
from faszikel.shapes.access.wording.clauses import CLOSING_WORDS, Clause, ClauseKind, read_clauses
from faszikel.shapes.access.wording.stated_periods import (
    find_loose_end,
    is_day,
    with_digits,
    without_dates_of_laws,
)
from faszikel.shapes.access.wording.vocabulary import PRIVATE_TERMS
from faszikel.shapes.access.wording.words import fold_spelling, has_word, read_meanings

_NO_VALUE = re.compile(r"[-–—/.\s]*|n/a|k\. ?a\.")
_NO_ENTRY = re.compile(rf"{_NO_VALUE.pattern}|0|nein|no|false|falsch")
# Yes and no take their sense from a heading. Without one, either may close.
_BARE_ANSWER = re.compile(r"ja|j|x|yes|wahr|true|nein|n|no|falsch|false")
_ABBREVIATED_ANSWER = re.compile(r"(?<=[\s:?])(?:(?P<yes>[jx])|n)$|(?<=:) ?[-–—]$")
_CHECKED = re.compile(
    r"\w+ geprüft(?:[,:;]| [-–]| und)? "
    r"(?:unbedenklich|keine bedenken|aufgehoben|abgelaufen|frei|ok|o\. ?k\.)(?=\W*$)"
)
# Who lifted a block on a stated day does not matter. For whom it was lifted does.
_LIFTED_BY = re.compile(r"\b(?:vom|von de[mnr]|durch d(?:en|ie|as)) \w+ (?=(?:am )?[\d.]{4,} aufgehoben)")
_YEARS_FROM_ANY_DAY = re.compile(r"\bfür \d+ jahre(?! (?:nach|ab)\b)|\d jahre lang")
_NUMBER_OF_YEARS = re.compile(r"(\d{1,3})(?:[.,]0+)?")

HARMLESS_KINDS = frozenset({ClauseKind.EMPTY, ClauseKind.OTHER_MATTER, ClauseKind.OPEN})
PARTIAL_KINDS = frozenset({ClauseKind.SOME_FILES, ClauseKind.CERTAIN_FILES})
_CLOSING_KINDS = frozenset({ClauseKind.CLOSED, ClauseKind.RESERVED})


class TextReading(NamedTuple):
    """What a text about access says."""

    periods: tuple[RestrictionClause, ...] = ()  # those that have an end or a duration
    kinds: frozenset[ClauseKind] = frozenset()  # of the clauses that no period explains
    # Beside a period: what remains of `kinds`, since it may prolong the period or lay down terms for afterwards.
    beyond_period: frozenset[ClauseKind] = frozenset()
    block: bool = False  # whether it speaks of a block, and not of a protection period

    @property
    def says_open(self) -> bool:
        """True if the text says outright that the unit is open. "Im Lesesaal" does not."""
        return ClauseKind.OPEN in self.kinds and self.kinds <= HARMLESS_KINDS


def _is_block(clause: Clause) -> bool:
    return "sperr" in clause.text or not clause.meanings.isdisjoint(CLOSING_WORDS)


def _period_of(clause: Clause) -> RestrictionClause | None:
    """Return the period that a clause states in full."""
    ends, years = clause.periods
    if None in ends:
        return None
    if ends or years:
        return RestrictionClause(
            _is_block(clause),
            max(filter(None, ends), default=None),
            years,
            sliding="gleitend" in clause.text,
            general=clause.kind in PARTIAL_KINDS,
        )
    if "endless" in clause.meanings and clause.kind in _CLOSING_KINDS:
        return RestrictionClause(True, FOREVER)
    return None


def _kind_beyond_period(clause: Clause, has_period: bool) -> ClauseKind | None:
    """Return how a clause counts if the unit has a period, or None if it can only be that period's reason."""
    words = clause.meanings
    if None in clause.periods.ends:
        return ClauseKind.RESERVED
    if clause.kind in HARMLESS_KINDS or "shortening" in words:
        return None
    is_only_possible = not words.isdisjoint({"may", "allowed", "some"})
    # In "verlängert bis 2050" the new end is stated.
    states_new_end = has_period and re.search(r"(?:verlänger|extended).*\d|\d{4} verlängert", clause.text)
    if "later" in words and not states_new_end and "open" not in words:
        return (
            ClauseKind.PROBABLY_HARMLESS if is_only_possible and "only" not in words else ClauseKind.PROTECTED
        )
    if clause.kind is ClauseKind.RESERVED and not has_period and words & {"event", "only", "not", "endless"}:
        return ClauseKind.RESERVED
    if (
        words & {"event", "only", "permission", "consulting", "unchecked"}
        and clause.kind not in PARTIAL_KINDS
    ):
        return ClauseKind.PROBABLY_HARMLESS
    return None


def _in_context(clauses: list[Clause]) -> list[Clause]:
    """Return the clauses with the kinds that follow from the clauses beside them."""
    words = frozenset().union(*(clause.meanings for clause in clauses))
    is_open = any(
        clause.kind is ClauseKind.OPEN and "description" not in clause.meanings for clause in clauses
    )
    only_reason_is_damage = "damage" in words and not words & {"privacy", "secret", "block", "time"}
    result = []
    for clause in clauses:
        has_own_subject = clause.meanings >= {"unknown", "closed"} or clause.meanings >= {"unknown", "block"}
        if only_reason_is_damage and clause.kind is ClauseKind.CLOSED and "barred" in clause.meanings:
            clause = clause._replace(kind=ClauseKind.PROBABLY_HARMLESS)
        elif is_open and has_own_subject and clause.kind not in HARMLESS_KINDS:
            clause = clause._replace(kind=ClauseKind.CERTAIN_FILES)
        result.append(clause)
    return result


def _may_last_longer(text: str, periods: list[RestrictionClause]) -> bool:
    """True if years have no stated start, or if unknown words stand beside a period that seems to be over."""
    if _YEARS_FROM_ANY_DAY.search(text):
        return True
    is_over = bool(periods) and all(period.end and period.end < LONG_AGO for period in periods)
    return is_over and any(read_meanings(clause.text).count("unknown") > 1 for clause in read_clauses(text))


@lru_cache(maxsize=16384)
def read_text(text: str) -> TextReading:
    """Return what a text about access says. Such a text may as well say that there is no restriction."""
    text = with_digits(without_dates_of_laws(text.lower())).strip()
    if _NO_VALUE.fullmatch(text):
        return TextReading(kinds=frozenset({ClauseKind.OPEN}))
    if _BARE_ANSWER.fullmatch(text.strip(" .")):
        return TextReading(kinds=frozenset({ClauseKind.UNKNOWN}))
    text = _CHECKED.sub("frei", _LIFTED_BY.sub("", text))
    text = _ABBREVIATED_ANSWER.sub(lambda match: "ja" if match["yes"] else " nein", text)
    clauses = _in_context(list(read_clauses(text)))
    stated = [(clause, _period_of(clause)) for clause in clauses]
    periods = [period for _, period in stated if period]
    kinds = {
        ClauseKind.RESERVED if None in clause.periods.ends else clause.kind
        for clause, period in stated
        if not period
    }
    restricts = bool(periods or kinds - HARMLESS_KINDS - {ClauseKind.PROBABLY_HARMLESS, ClauseKind.UNKNOWN})
    is_other_matter = ClauseKind.OTHER_MATTER in kinds and kinds <= HARMLESS_KINDS
    has_end = any(period.end for period in periods)
    if not has_end and not is_other_matter and (end := find_loose_end(text, restricts)):
        periods.append(RestrictionClause("sperr" in text, end, general=bool(kinds & PARTIAL_KINDS)))
    if not periods and kinds <= {ClauseKind.EMPTY}:
        kinds = {ClauseKind.UNKNOWN}  # a number, a sign, or words that say nothing on their own
    beyond = {_kind_beyond_period(clause, bool(period)) for clause, period in stated}
    if _may_last_longer(text, periods):
        beyond.add(ClauseKind.PROBABLY_HARMLESS)
    return TextReading(
        tuple(periods), frozenset(kinds), frozenset(filter(None, beyond)), any(map(_is_block, clauses))
    )


def is_general_formula(text: str) -> bool:
    """True if the text only refers to the law, its periods or its reasons, none of which reaches old records."""
    words = frozenset(read_meanings(text))
    is_prolonged = "later" in words and "open" not in words
    if words & {"barred", "forbidden", "endless"} or is_prolonged or states_private_terms(text):
        return False
    if words & {"law", "section", "privacy"} or "fristen" in text.lower():
        return True
    if words & {"restriction", "limited"} and words <= {"restriction", "limited", "usable", "use", "unknown"}:
        return not re.search("versiegelt|verschlossen|privat", text.lower())
    is_block = re.search(r"sperr(?!fr)", text.lower())
    return bool(words & {"block", "some"}) and not is_block and "unknown" not in words


def states_private_terms(text: str) -> bool:
    """True if the text speaks of a contract, a deposit or a donor."""
    return has_word(PRIVATE_TERMS, fold_spelling(text))


def list_restrictions(reading: TextReading) -> tuple[RestrictionClause, ...]:
    """Return the periods in a text on access, and an unclear one for whatever else may restrict."""
    kinds = reading.beyond_period if reading.periods else reading.kinds
    if kinds <= HARMLESS_KINDS | {ClauseKind.PROBABLY_HARMLESS}:
        return reading.periods
    unclear = RestrictionClause(reading.block, unclear=True, general=not kinds & _CLOSING_KINDS)
    return (*reading.periods, unclear)


@lru_cache(maxsize=16384)
def read_entry_text(text: str) -> TextReading:
    """Like `read_text`, for a field that exists to state a period. There, a number or "nein" is clear."""
    # "Keine Kopien" in one line does not deny a period that the next one states.
    text = re.sub(r"(\b(?:kein\w*|ohne)[^\S\n]+\w+)[^\S\n]*\n(?=.*\d)", r"\1; ", text.lower())
    lines, text = text, " ".join(text.split())
    if _NO_ENTRY.fullmatch(text):
        return TextReading(kinds=frozenset({ClauseKind.OPEN}))
    if years := _NUMBER_OF_YEARS.fullmatch(text):
        return TextReading((RestrictionClause(years=(("end", int(years[1])),)),))
    if is_day(text):
        if day := last_day(text.rstrip(".")):
            return TextReading((RestrictionClause(end=day),))
        return TextReading(kinds=frozenset({ClauseKind.RESERVED}))
    reading = read_text(text)
    if not reading.periods and read_text(lines).periods:
        return read_text(lines)  # "Original restauriert" in another line is not the reason for the period
    if not reading.periods and any("endless" in clause.meanings for clause in read_clauses(text)):
        return reading if reading.kinds <= HARMLESS_KINDS else TextReading((RestrictionClause(end=FOREVER),))
    return reading


def read_entry(text: str) -> tuple[RestrictionClause, ...]:
    """Return the restrictions in a field that exists to state one."""
    return tuple(clause._replace(general=False) for clause in list_restrictions(read_entry_text(text)))
