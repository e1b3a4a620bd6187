"""Asks about a unit that looks personal and has no period, and records the facts that the rules report."""

from collections.abc import Sequence

from faszikel.core.i18n import Text, tr
from faszikel.ontology.rdf.ntriples import TRUE, date_literal, fz, literal
from faszikel.shapes.access.days import NO_PERIOD
from faszikel.shapes.access.period_recorder import PeriodRecorder, StatedTerm
from faszikel.shapes.access.personal import file_kinds as kinds
from faszikel.shapes.access.questions import Doubt
from faszikel.shapes.access.wording.restriction_text import read_entry_text, read_text

_DESCRIPTIONS = {
    kinds.PATIENT: tr("Patients' files and other medical files on a person"),
    kinds.DIAGNOSIS: tr("Files whose description gives a person's diagnosis"),
    kinds.CRIMINAL: tr("Files on criminal proceedings and on prisoners"),
    kinds.ADOPTION: tr("Files on an adoption or on paternity"),
    kinds.GUARDIANSHIP: tr("Files on a guardianship"),
    kinds.WELFARE: tr("Files on social assistance or youth welfare for a person"),
    kinds.FAMILY_COURT: tr("Files on a divorce, on custody or on maintenance"),
    kinds.DENAZIFICATION: tr("Files on a person's denazification"),
    kinds.COMPENSATION: tr("Files on compensation for a person"),
    kinds.NATURALISATION: tr("Files on a person's naturalisation, residence or asylum"),
    kinds.TAX: tr("Files on a person's taxes or debts"),
    kinds.PERSONNEL: tr("Personnel files"),
    kinds.PUPIL: tr("Files on a pupil or a student"),
    kinds.CASE: tr("Other files on one person's case"),
    kinds.LIFE_DATES: tr("Files that name a person with a date of birth or death"),
}


def describe_personal(wording: str) -> Text:
    """Say which files a question of the kind PERSONAL is about, in the user's language."""
    return _DESCRIPTIONS.get(wording, wording)


def _settles_access(term: StatedTerm) -> bool:
    """True if a status or a sphere closes the description, gives it a period, or releases it on purpose."""
    effect = term.effect
    if term.applies_to != "description":
        return False
    return effect is None or effect.audience != "public" or effect.personal or effect.release


def _has_period(periods: PeriodRecorder, terms: Sequence[StatedTerm]) -> bool:
    """True if the unit has or inherits a period, running or expired. A bar for conservation is none."""
    if periods.stated.has_period_above or any(map(_settles_access, terms)):
        return True
    return any(reason.kind != "use" and reason.until != NO_PERIOD for reason in periods.access.reasons)


def _is_declared_free(periods: PeriodRecorder, doubt: Doubt) -> bool:
    """True if the unit says outright that it is free.

    A term such as "Schutzfristfrei" is often a whole column's default, and so holds only against mere life dates.
    """
    # A dash or a zero only fills the cell.
    prose = [text for _, text in periods.texts(periods.policy.prose) if any(map(str.isalpha, text))]
    if any(read_text(text).says_open for text in prose):
        return True
    if periods.declared_free:
        return doubt.wording == kinds.LIFE_DATES
    rule = periods.rule("protection")
    entries = [text for _, text in periods.texts((*rule.end, *rule.duration, *rule.ground))]
    return any(read_entry_text(text).says_open for text in entries if any(map(str.isalpha, text)))


def ask_about_personal_data(periods: PeriodRecorder, terms: Sequence[StatedTerm]) -> None:
    """Ask about a unit that looks personal, unless it has a period. All its statements must have been read."""
    doubt, facts = periods.stated.personal, periods.access.further_facts
    if doubt is None:
        return
    facts.append((fz("looksPersonal"), literal(doubt.wording)))
    if doubt.wording in kinds.SENSITIVE:
        facts.append((fz("looksSensitive"), TRUE))
    if _has_period(periods, terms) or _is_declared_free(periods, doubt):
        return
    if periods.ask(doubt):
        periods.close("block", doubt.until, doubt.place, doubt.text)
    elif doubt in periods.access.doubts:
        facts.append((fz("periodExpectedUntil"), date_literal(doubt.until)))
