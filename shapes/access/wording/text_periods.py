"""Records the periods that a unit states in words, and those that the units above it lay on it."""

import re
from collections.abc import Sequence

from faszikel.core.i18n import tr
from faszikel.shapes.access.days import FOREVER, is_too_old
from faszikel.shapes.access.period_recorder import PeriodRecorder
from faszikel.shapes.access.unit_access import RestrictionClause, UnclearWords
from faszikel.shapes.access.wording.clauses import ClauseKind
from faszikel.shapes.access.wording.effects import Effect, apply_effect, apply_to_file, effect_of
from faszikel.shapes.access.wording.named_files import find_named_files
from faszikel.shapes.access.wording.restriction_text import TextReading, read_text

_FONDS = re.compile(r"\b(?:Bestand|fonds)\b")


def _kind_of(clause: RestrictionClause | TextReading) -> str:
    return "block" if clause.block else "protection"


def apply_periods(periods: PeriodRecorder, words: UnclearWords, clauses: Sequence[RestrictionClause]) -> None:
    """Record the periods that were read from some words, and those for the files below."""
    stated = periods.stated
    # Beside a general period, one from death or birth is only for the files that say so.
    has_general_period = any("end" in dict(clause.years) for clause in clauses)
    personal_is_for_all = "personenbezog" not in words.text.lower() and not has_general_period
    for clause in clauses:
        years = tuple((base, number) for base, number in clause.years if personal_is_for_all or base == "end")
        is_for_some_files = clause.general or (clause.years and not years and stated.is_fonds)
        if is_for_some_files and not stated.is_file:
            apply_effect(periods, Effect.ASK, words)
            continue
        if years and not stated.is_file:
            periods.access.for_files_below += (RestrictionClause(clause.block, years=years),)
        # Said of a fonds, "30 years" means each of its files, and not the fonds' own description.
        years_are_for_files = stated.is_fonds or (clause.sliding and not stated.is_file)
        if clause.years and years_are_for_files:
            clause = clause._replace(years=())
            if not clause.end:
                continue
        day = periods.end_of_clause(clause)
        has_run_out = bool(clause.years) and not clause.end and is_too_old(stated.latest_end)
        if day or not (states_end(periods) or has_run_out):
            periods.close(_kind_of(clause), day, words.field, words.text)


def pass_to_named_files(periods: PeriodRecorder, words: UnclearWords) -> bool:
    """Lay the words of an upper level on the files that they name. Return False if they name none."""
    named = None if periods.stated.is_file else find_named_files(words.text)
    if named:
        ends = [clause.end or FOREVER for clause in read_text(words.text).periods]
        apply_effect(periods, Effect.ASK, words._replace(named=named, end=max(ends, default=None)))
    return bool(named)


def states_end(periods: PeriodRecorder) -> bool:
    """True if the unit has a value in a field for the end of a period."""
    return any(periods.texts(rule.end) for rule in periods.policy.periods.values())


def read_as_conditions(
    periods: PeriodRecorder, name: str, text: str, has_end: bool = False, *, ask: bool = True
) -> None:
    """Record the periods in a text that is about access, and ask about it if it is not understood.

    `has_end` says whether a field states an end as well. A caller that has asked its own question about the text
    passes `ask=False`. A text that is not understood then closes the unit, whatever its age and its level.
    """
    reading, is_file = read_text(text), periods.stated.is_file
    words = UnclearWords(name, text, text, is_asked=ask, closes_old=True)
    if ask and pass_to_named_files(periods, words):
        return
    apply_periods(periods, words, reading.periods)
    if reading.periods:
        effect = effect_of(reading.beyond_period, is_file)
        effect = Effect.NONE if effect is Effect.ASK and not ask else effect
    elif has_end:
        # "Nur mit Genehmigung" beside a stated end may as well be meant for the time until then.
        effect = effect_of(reading.beyond_period, is_file)
        effect = Effect.ASK if effect > Effect.CLOSE_RECENT else effect
    elif not ask and ClauseKind.UNKNOWN in reading.kinds:
        effect = Effect.CLOSE
    else:
        # Some finding aids give their topmost unit the level of a file, and speak of it as the fonds.
        names_files_of_fonds = ClauseKind.CERTAIN_FILES in reading.kinds and _FONDS.search(text)
        effect = effect_of(reading.kinds, is_file and not names_files_of_fonds)
    apply_effect(periods, effect, words, _kind_of(reading))


def read_conditions(periods: PeriodRecorder) -> None:
    """Read the prose on access, except in the fields that are read as the grounds of a period."""
    ground_fields = {name for rule in periods.policy.periods.values() for name in rule.ground}
    for name, text in periods.texts(name for name in periods.policy.prose if name not in ground_fields):
        read_as_conditions(periods, name, text, states_end(periods))


def overrides_inherited(periods: PeriodRecorder, name: str, text: str) -> bool:
    """True if this value takes the place of a period that a unit above lays on its files."""
    if name not in periods.policy.access_fields:
        return False
    if name not in periods.policy.prose:
        return True
    return periods.has_reason or bool(periods.declared_free) or read_text(text).says_open


def apply_inherited(periods: PeriodRecorder) -> None:
    """Record the periods that the units above lay on this file."""
    for clause in periods.stated.inherited:
        if clause.words:
            apply_to_file(periods, clause.words, is_inherited=True)
            continue
        _, number = clause.years[0]
        # Scripts may read the English of `explain`, which has always had both words.
        text = tr("{number} Jahre / years", number=number)
        periods.close(_kind_of(clause), periods.end_of_years(clause), "accessConditions", text)
