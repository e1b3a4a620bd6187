"""Asks about the values that are not understood in the fields for a period's end, duration and ground."""

from faszikel.ontology.headings import fold
from faszikel.shapes.access.period_recorder import PeriodRecorder
from faszikel.shapes.access.policy import AccessPolicy
from faszikel.shapes.access.questions import AS_READ, CLOSED, STATEMENT, Doubt
from faszikel.shapes.access.unit_access import AccessStatements, UnclearWords
from faszikel.shapes.access.wording.clauses import ClauseKind
from faszikel.shapes.access.wording.effects import Effect, apply_effect, effect_of
from faszikel.shapes.access.wording.restriction_text import read_entry_text
from faszikel.shapes.access.wording.text_periods import read_as_conditions

_GENERAL_KINDS = frozenset({ClauseKind.USUAL_PERIODS, ClauseKind.SOME_FILES, ClauseKind.CERTAIN_FILES})


def _effect_of_entry(policy: AccessPolicy, name: str, text: str) -> Effect:
    """Return the effect that a value's words have on a file. That is NONE for a value that is no entry."""
    for rule in policy.periods.values():
        if name in rule.ground and (fold(text) in rule.grounds or name in policy.prose):
            return Effect.NONE
        if name in rule.ground and rule.closed_list:
            return Effect.CLOSE_AND_ASK
        if name in (*rule.ground, *rule.end, *rule.duration):
            reading = read_entry_text(text)
            return effect_of(reading.beyond_period if reading.periods else reading.kinds, is_file=True)
    return Effect.NONE


def _is_general(policy: AccessPolicy, name: str, text: str) -> bool:
    """True if the entry only names the usual periods, or speaks of only some files."""
    reading = read_entry_text(text)
    has_closed_list = any(rule.closed_list and name in rule.ground for rule in policy.periods.values())
    return (
        not has_closed_list
        and not reading.periods
        and bool(reading.kinds)
        and reading.kinds <= _GENERAL_KINDS
    )


def set_entries_aside(stated: AccessStatements, policy: AccessPolicy) -> AccessStatements:
    """Return the statements with the entries moved out of `values` that must not be read as unclear periods.

    Those are the entries that a steward has answered, and the general ones, which are read like conditions.
    """
    aside = tuple(
        (name, text)
        for name, text in stated.values
        if _effect_of_entry(policy, name, text) not in (Effect.NONE, Effect.ASK, Effect.CLOSE)
        and (stated.answers.get(STATEMENT, text) not in ("", AS_READ) or _is_general(policy, name, text))
    )
    if not aside:
        return stated
    return stated._replace(
        values=tuple(value for value in stated.values if value not in aside), entries_aside=aside
    )


def ask_about_entries(periods: PeriodRecorder, has_end: bool) -> None:
    """Ask about each entry that is not understood. The fields for periods must have been read."""
    for name, text in periods.stated.entries_aside:
        if _is_general(periods.policy, name, text):
            read_as_conditions(periods, name, text, has_end)
        else:
            periods.apply_answer(periods.stated.answers.get(STATEMENT, text), name, text)
    unclear_fields = {reason.field for reason in periods.access.reasons if reason.unclear}
    for name, text in periods.stated.values:
        effect = _effect_of_entry(periods.policy, name, text)
        if effect is Effect.ASK:
            apply_effect(periods, effect, UnclearWords(name, text, text))
        elif effect not in (Effect.NONE, Effect.CLOSE) and name in unclear_fields:
            periods.ask(Doubt(STATEMENT, text, CLOSED, AS_READ, name))
