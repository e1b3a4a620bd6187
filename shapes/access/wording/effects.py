"""Records what follows from words that state no period: a closure, a question, or both."""

from datetime import date
from enum import IntEnum, auto

from faszikel.ontology.rdf.ntriples import fz
from faszikel.shapes.access.days import FOREVER, is_too_old, last_recent_day, plus_years
from faszikel.shapes.access.headings.labelled_notes import NOTE
from faszikel.shapes.access.period_recorder import PeriodRecorder
from faszikel.shapes.access.questions import AS_READ, CLOSED, OPEN, STATEMENT, Doubt
from faszikel.shapes.access.unit_access import RestrictionClause, UnclearWords
from faszikel.shapes.access.wording.clauses import ClauseKind
from faszikel.shapes.access.wording.restriction_text import is_general_formula, states_private_terms

# Where only "the usual periods" are named: the general period of the archives acts, and the longest that counts
# from the end of the dates. The second is for a file that says so itself.
_USUAL_YEARS = 30
_LONGEST_USUAL_YEARS = 60


class Effect(IntEnum):
    """What some words do to a unit until a steward has answered, from the mildest to the strictest."""

    NONE = auto()
    ASK = auto()  # only a reviewed catalogue withholds the recent files
    USUAL_PERIOD = auto()
    CLOSE_RECENT = auto()
    CLOSE = auto()  # they are understood, so there is no question
    CLOSE_AND_ASK = auto()


# The effect on a file, and that on a unit above the files
_EFFECTS = {
    ClauseKind.PROBABLY_HARMLESS: (Effect.ASK, Effect.ASK),
    ClauseKind.SOME_FILES: (Effect.CLOSE_RECENT, Effect.NONE),
    ClauseKind.CERTAIN_FILES: (Effect.CLOSE_RECENT, Effect.ASK),
    ClauseKind.CITATION: (Effect.CLOSE_RECENT, Effect.NONE),
    ClauseKind.USUAL_PERIODS: (Effect.USUAL_PERIOD, Effect.USUAL_PERIOD),
    ClauseKind.UNKNOWN: (Effect.CLOSE_RECENT, Effect.CLOSE_RECENT),
    ClauseKind.PROTECTED: (Effect.CLOSE_RECENT, Effect.CLOSE_RECENT),
    ClauseKind.RESTRICTED: (Effect.CLOSE_AND_ASK, Effect.CLOSE_RECENT),
    ClauseKind.CLOSED: (Effect.CLOSE, Effect.CLOSE),
    ClauseKind.RESERVED: (Effect.CLOSE_AND_ASK, Effect.CLOSE_AND_ASK),
}


def effect_of(kinds: frozenset[ClauseKind], is_file: bool) -> Effect:
    """Return the strictest effect of the clauses of one text."""
    effects = [_EFFECTS[kind][0 if is_file else 1] for kind in kinds if kind in _EFFECTS]
    return max(effects, default=Effect.NONE)


def _report_unclear(periods: PeriodRecorder, name: str) -> None:
    periods.access.further_facts.append((fz("unclearRestriction"), fz(name or NOTE)))


def _close_on_guess(periods: PeriodRecorder, until: date, words: UnclearWords) -> None:
    """Record a block that is only a guess, and so explains no marking and takes the place of no other period."""
    has_reason = periods.has_reason
    periods.close("block", until, words.field, words.text)
    periods.has_reason = has_reason
    periods.forbids_release = True


def _doubt_about(words: UnclearWords, until: date) -> Doubt:
    example = words.text if words.text != words.wording else ""
    if words.years:
        return Doubt(STATEMENT, words.wording, AS_READ, AS_READ, words.field, example, until=until)
    guess = AS_READ if words.closes else OPEN
    return Doubt(STATEMENT, words.wording, guess, guess, words.field, example, until=until)


def apply_to_file(periods: PeriodRecorder, words: UnclearWords, is_inherited: bool = False) -> None:
    """Ask about words that hold for a file, and close it as they are read. A formula passes an old file by."""
    end = periods.stated.latest_end
    if is_too_old(end) and words.lapses:
        return
    if is_too_old(end) and not words.closes_old:
        words = words._replace(closes=False)
    until = words.end or (last_recent_day(end) if words.lapses else FOREVER)
    if words.is_asked and not periods.ask(_doubt_about(words, until)):
        return
    if words.years and periods.stated.personal:
        # For a file that looks personal, the usual period is the one for personal data.
        _close_on_guess(periods, periods.stated.personal.until, words)
    elif words.years and end:
        _close_on_guess(periods, plus_years(end, words.years), words)
    elif words.closes or not words.years:
        _close_on_guess(periods, until if words.closes_old else last_recent_day(end), words)
        if not is_inherited and not periods.stated.answers.get(STATEMENT, words.wording):
            _report_unclear(periods, words.field)


def _pass_to_files(periods: PeriodRecorder, words: UnclearWords) -> None:
    """Lay the words of an upper level on its files. The level's own description stays open."""
    answer = periods.stated.answers.get(STATEMENT, words.wording) if words.is_asked else ""
    if answer and answer != AS_READ:
        periods.apply_answer(answer, words.field, words.text)
        return
    periods.access.for_files_below += (RestrictionClause(unclear=True, words=words),)
    end = periods.stated.latest_end
    if words.closes and not answer and not is_too_old(end):
        _report_unclear(periods, words.field)
        if words.is_asked:
            # The finding points to this question, which must be listed even if no file is loaded yet.
            periods.access.doubts.append(
                _doubt_about(words, last_recent_day(end))._replace(withholds_unit=False)
            )


def apply_effect(periods: PeriodRecorder, effect: Effect, words: UnclearWords, kind: str = "block") -> None:
    """Record the effect of some words on the unit or on the files below it. `kind` is that of a period they state."""
    is_file = periods.stated.is_file
    if effect is Effect.NONE:
        return
    if effect >= Effect.CLOSE:
        doubt = _doubt_about(words._replace(closes=True), FOREVER)._replace(suggestion=CLOSED)
        if effect is Effect.CLOSE or not words.is_asked or periods.ask(doubt):
            periods.close(kind, None, words.field, words.text)
        return
    if effect is Effect.USUAL_PERIOD:
        words = words._replace(years=_LONGEST_USUAL_YEARS if is_file else _USUAL_YEARS, closes=is_file)
    else:
        words = words._replace(closes=effect is Effect.CLOSE_RECENT)
        if words.named or not is_general_formula(words.text):
            closes_old = (words.closes_old and is_file) or states_private_terms(words.text)
            words = words._replace(lapses=False, closes_old=closes_old)
        else:
            words = words._replace(closes_old=False)
    if is_file:
        apply_to_file(periods, words)
    else:
        _pass_to_files(periods, words)
