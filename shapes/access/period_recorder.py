"""Collects one unit's periods while its statements are read.

An end of None means that the end cannot be read or computed. Such a period closes the unit.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from faszikel.core.i18n import Text
from faszikel.shapes.access.days import FOREVER, NO_PERIOD, last_day, plus_years
from faszikel.shapes.access.persons.unit_persons import PersonDates
from faszikel.shapes.access.policy import AccessPolicy, PeriodRule, TermEffect
from faszikel.shapes.access.questions import AS_READ, CLOSED, ON_SITE_ONLY, UNTIL_ANSWER, YEARS_ANSWER, Doubt
from faszikel.shapes.access.unit_access import AccessStatements, ClosureReason, RestrictionClause, UnitAccess


class StatedTerm(NamedTuple):
    """The value of a field such as the publication status, or of a note that says the same."""

    field: str
    text: str
    effect: TermEffect | None  # None for a term that the policy does not know
    applies_to: str = "description"  # or "copies"
    section: str = ""


def latest_end(ends: Sequence[date | None]) -> date | None:
    """Return the latest end, or None if any is unknown."""
    return max(end for end in ends if end) if all(ends) else None


def is_personal(years: Mapping[str, int | None]) -> bool:
    """True if the years count from a death or a birth."""
    return years.get("death") is not None or years.get("birth") is not None


class PeriodRecorder:
    """Collects the periods of one unit under one policy."""

    def __init__(self, stated: AccessStatements, policy: AccessPolicy) -> None:
        self.stated = stated
        self.policy = policy
        self.access = UnitAccess()
        self.values: dict[str, list[str]] = {}
        for name, text in stated.values:
            self.values.setdefault(name, []).append(text)
        self.until = dict.fromkeys(("protection", "block", "online"), NO_PERIOD)  # by kind of period
        self.has_reason = False  # whether anything says why the unit is marked as blocked
        self.declared_free: set[str] = set()  # the kinds of period of which the unit says that it has none
        self.forbids_release = False  # whether no setting may release the description early

    def texts(self, names: Iterable[str]) -> list[tuple[str, str]]:
        """Return the field name and the text of each value that the unit has in these fields."""
        return [(name, text) for name in names for text in self.values.get(name, ())]

    def rule(self, kind: str) -> PeriodRule:
        return self.policy.periods.get(kind, PeriodRule())

    def close(self, kind: str, until: date | None, name: str, text: Text, section: str = "") -> None:
        """Record a period, with the field `name` and its `text` as the reason."""
        section = section or self.rule(kind).section
        self.access.reasons.append(
            ClosureReason(kind, until or FOREVER, name, text, section, unclear=until is None)
        )
        self.until[kind] = max(self.until.get(kind, NO_PERIOD), until or FOREVER)
        self.has_reason = True

    def count_years(self, years: Mapping[str, int | None]) -> date | None:
        """Return the end of a period that counts from death, else from birth, else from the end of the dates."""
        if self.stated.persons.subjects and is_personal(years):
            personal = vars(self.policy.personal) | {base: n for base, n in years.items() if n is not None}
            ends = [self.count_for_person(person, personal) for person in self.stated.persons.subjects]
            return latest_end(ends)
        for base, name in (("death", "deathDate"), ("birth", "birthDate")):
            if (number := years.get(base)) is not None and name in self.values:
                start = latest_end([last_day(text) for text in self.values[name]])
                return plus_years(start, number) if start else None
        number = years.get("end")
        if number is None or not self.stated.end:
            return None
        return plus_years(self.stated.end, number)

    def count_for_person(self, person: PersonDates, years: Mapping[str, int | None]) -> date | None:
        """Like `count_years`, for one of several persons."""
        if person.is_unreadable:
            return None
        for base, start in (("death", person.death), ("birth", person.birth), ("end", self.stated.end)):
            if start and (number := years.get(base)) is not None:
                return plus_years(start, number)
        return None

    def count_for_all(self, years: Mapping[str, int | None]) -> date | None:
        """Like `count_years`, but a personal period lasts until that of each person whom the unit names has ended."""
        ends = [self.count_years(years)]
        for person in self.stated.persons.others if is_personal(years) else ():
            day = self.count_for_person(person, years if person.is_subject else vars(self.policy.personal))
            if day or person.is_unreadable:
                ends.append(day)
        return latest_end(ends)

    def end_of_years(self, clause: RestrictionClause) -> date | None:
        """Return the end of the clause's durations. A general and a personal period both count."""
        longest = dict(sorted(clause.years))
        general = {"end": longest.pop("end")} if "end" in longest else {}
        return latest_end([self.count_for_all(years) for years in (general, longest) if years])

    def end_of_clause(self, clause: RestrictionClause) -> date | None:
        """Return the later of the clause's stated end and the end of its durations."""
        if not clause.years:
            return clause.end
        if not clause.end:
            return self.end_of_years(clause)
        return latest_end([clause.end, self.end_of_years(clause)])

    def ask(self, doubt: Doubt) -> bool:
        """Record a doubt, and apply its answer, or else its guess.

        Return True if that is AS_READ. The caller then records the periods as it reads them.
        """
        answer = self.stated.answers.get(doubt.kind, doubt.wording)
        if not answer:
            self.access.doubts.append(doubt)
        effect = answer or doubt.guess
        self.apply_answer(effect, doubt.place, doubt.text or doubt.wording)
        return effect == AS_READ

    def apply_answer(self, answer: str, name: str, text: str) -> None:
        """Record the period that an answer lays on the unit. No setting of the unit can release it early."""
        if answer == CLOSED:
            self.close("block", FOREVER, name, text)
        elif answer == ON_SITE_ONLY:
            self.close("online", FOREVER, name, text)
        elif until := UNTIL_ANSWER.fullmatch(answer):
            self.close("block", date.fromisoformat(until[1]), name, text)
        elif years := YEARS_ANSWER.fullmatch(answer):
            clause = RestrictionClause(block=True, years=(("end", int(years[1])),))
            if self.stated.is_file:
                self.close("block", self.end_of_years(clause), name, text)
            else:
                self.access.for_files_below += (clause,)
        else:
            return
        self.forbids_release = True
