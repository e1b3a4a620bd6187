"""Works out one unit's periods, to the day, from what it states.

Throughout this module, an end of None means that the end cannot be read or computed. Such a period closes the unit.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from faszikel.ontology.headings import fold
from faszikel.ontology.rdf.ntriples import TRUE
from faszikel.ontology.rdf.predicates import COVERS_ONLY_ITSELF, HAS_OWN_PERIOD
from faszikel.ontology.registry import fields
from faszikel.shapes.access.days import FOREVER, NO_PERIOD, plus_years
from faszikel.shapes.access.headings.note_periods import read_notes
from faszikel.shapes.access.period_recorder import PeriodRecorder, StatedTerm, is_personal, latest_end
from faszikel.shapes.access.personal import ask_about_personal_data
from faszikel.shapes.access.persons.anonymised_stubs import allow_anonymised_stub
from faszikel.shapes.access.persons.personal_periods import count_other_persons, minimum_terms
from faszikel.shapes.access.policy import AccessPolicy, PeriodGround, PeriodRule, TermEffect
from faszikel.shapes.access.unit_access import AccessStatements, ClosureReason, UnitAccess
from faszikel.shapes.access.wording.marking_periods import read_texts, read_unexplained_marks
from faszikel.shapes.access.wording.restriction_text import read_entry
from faszikel.shapes.access.wording.text_periods import (
    apply_inherited,
    overrides_inherited,
    read_as_conditions,
)

_ENDLESS_DURATION = "999"  # years
# For what a setting applies to: the kind of its online period, and the kind to which its years are added.
_KIND_AND_BASE = {"description": ("online", "block"), "copies": ("copies", "protection")}


class _ComputedEnd(NamedTuple):
    day: date | None
    field: str
    text: str


class _PeriodCalculator(PeriodRecorder):
    """Reads the fields that state periods, and the terms that govern who sees a unit."""

    def read_period(self, kind: str, rule: PeriodRule) -> None:
        """Read the fields that state the end, the ground and the duration of one kind of period."""
        stated_ends = []
        for name, text in self.texts(rule.end):
            for clause in read_entry(text):
                stated_ends.append(clause.end)
                self.close(kind, self.end_of_years(clause) if clause.years else clause.end, name, text)
        computed = self.compute_ends(kind, rule, has_end=any(stated_ends))
        for day, name, text in computed:
            # A stated end stands in for one that cannot be computed, unless it says that there is no period.
            if day or not stated_ends or self.until[kind] == NO_PERIOD:
                self.close(kind, day, name, text)
        if computed and (latest := latest_end([end.day for end in computed])):
            self.access.computed[kind] = latest
        if self.stated.persons.others or self.stated.persons.subjects:
            self.count_persons(kind, rule)

    def listed_grounds(self, rule: PeriodRule) -> list[PeriodGround]:
        """Return those of the unit's grounds that the rule lists."""
        stated = (fold(ground) for _, text in self.texts(rule.ground) for ground in rule.split_grounds(text))
        return [rule.grounds[ground] for ground in stated if ground in rule.grounds]

    def personal_years(self, kind: str) -> list[dict[str, int | None]]:
        """Return the years of each personal ground that the unit states for this kind of period."""
        return list(filter(is_personal, map(vars, self.listed_grounds(self.rule(kind)))))

    def count_persons(self, kind: str, rule: PeriodRule) -> None:
        """Let every person count for a period whose ground is personal, or which has no ground that is listed."""
        for years in self.personal_years(kind):
            count_other_persons(self, kind, years)
        if self.until[kind] != NO_PERIOD and not self.listed_grounds(rule):
            count_other_persons(self, kind, {})

    def compute_ends(self, kind: str, rule: PeriodRule, has_end: bool) -> list[_ComputedEnd]:
        """Return the ends that follow from the stated duration, or else from the stated grounds."""
        computed = []
        for name, text in self.texts(rule.ground):
            for ground in rule.split_grounds(text):
                days = self.read_ground(kind, rule, name, ground, has_end)
                computed += [_ComputedEnd(day, name, ground) for day in days]
        durations = self.texts(rule.duration)
        if any(read_entry(text) or text == "0" for _, text in durations):
            computed = []
        for name, text in durations:
            computed += [_ComputedEnd(self.end_of_clause(clause), name, text) for clause in read_entry(text)]
            self.forbids_release |= text == _ENDLESS_DURATION
        return computed

    def read_ground(
        self, kind: str, rule: PeriodRule, name: str, text: str, has_end: bool
    ) -> list[date | None]:
        """Return the ends that are computed from one ground. Any other effect of the ground is recorded at once."""
        ground = rule.grounds.get(fold(text))
        if ground is None and rule.closed_list:
            self.close(kind, None, name, text)
        elif ground is None and name in self.policy.prose:
            read_as_conditions(self, name, text, has_end)
        elif ground is None:
            return [self.end_of_clause(clause) for clause in read_entry(text)]
        elif ground.free:
            self.declared_free.add(kind)
        elif ground.records_only:
            self.close("use", FOREVER, name, text, rule.section)
        elif ground.forever:
            if not has_end:
                self.close(kind, FOREVER, name, text)
        else:
            self.forbids_release |= ground.firm
            return [self.count_years(vars(ground))]
        return []

    def read_doubts(self) -> None:
        """Record the periods that follow from the unit's signs and its parent. A sign is read like conditions."""
        for doubt in self.stated.doubts:
            if self.ask(doubt):
                read_as_conditions(self, doubt.place, doubt.text or doubt.wording, ask=False)

    def read_settings(self) -> Iterator[StatedTerm]:
        """Yield the terms of the policy's settings. A restricting field that has no rule closes the unit."""
        for name, text in self.stated.values:
            if setting := self.policy.settings.get(name):
                yield StatedTerm(name, text, setting.terms.get(fold(text)), setting.of, setting.section)
            elif fields()[name].restricts and name not in self.policy.access_fields:
                self.close("block", None, name, text)

    def extended_end(self, base: str, effect: TermEffect, is_minimum: bool = False) -> date | None:
        """Return the end of an online period that runs beyond the period of the kind `base`."""
        day: date | None = self.until[base]
        # The lowest sphere adds nothing to a unit that is declared free and names no one's dates.
        persons, personal = self.stated.persons, vars(self.policy.personal)
        names_dates = self.texts(("birthDate", "deathDate")) or persons.others
        is_free = base in self.declared_free and not effect.add and not names_dates
        names_several = persons.subjects or any(not person.is_subject for person in persons.others)
        if effect.personal and day == NO_PERIOD and not is_free:
            day = self.count_for_all(personal)
        elif (
            effect.personal
            and day != NO_PERIOD
            and (is_minimum or names_several)
            and not self.personal_years(base)
        ):
            # A general period says nothing of how long the persons need.
            day = max(self.until[base], self.count_for_all(personal) or self.latest_known(personal))
        return plus_years(day, effect.add) if day and day != NO_PERIOD else day

    def latest_known(self, years: Mapping[str, int | None]) -> date:
        """Return the latest end that can be computed for any person, or FOREVER if a life date cannot be read."""
        persons = (*self.stated.persons.subjects, *self.stated.persons.others)
        if any(person.is_unreadable for person in persons):
            return FOREVER
        return max(
            (self.count_for_person(person, years) or NO_PERIOD for person in persons), default=NO_PERIOD
        )

    def apply_minimums(self, terms: Sequence[StatedTerm]) -> None:
        """Record the period of each minimum that lasts longer than what the unit states."""
        for name, text, effect, applies_to, section in terms:
            kind, base = _KIND_AND_BASE[applies_to]
            day = FOREVER
            if effect and effect.audience == "public":
                # An end that cannot be computed keeps the unit offline, but is no reason to hide it on site.
                day = self.extended_end(base, effect, is_minimum=True) or FOREVER
            if day > self.until.get(kind, NO_PERIOD):
                self.close(kind, day, name, text, section)
                if day != FOREVER:
                    self.access.computed[kind] = day

    def mark_period_per_unit(self) -> None:
        """Record whether the unit's period is its own, where the policy sets periods for each unit."""
        access = self.access
        if not any(rule.per_unit and self.listed_grounds(rule) for rule in self.policy.periods.values()):
            return
        if self.stated.is_file:
            access.further_facts.append((HAS_OWN_PERIOD, TRUE))
        elif access.online == NO_PERIOD:
            access.further_facts.append((COVERS_ONLY_ITSELF, TRUE))

    def apply_terms(self, terms: Sequence[StatedTerm]) -> set[str]:
        """Record the periods that the terms cause. Return what they release early: "description", "copies"."""
        released = set()
        for name, text, effect, applies_to, section in terms:
            kind, base = _KIND_AND_BASE[applies_to]
            if effect is None:
                self.close(kind, None, name, text, section)
            elif effect.audience != "public":
                self.close(kind, FOREVER, name, text, section)
                self.access.internal |= effect.audience == "staff" and applies_to == "description"
            elif effect.release and not self.forbids_release:
                released.add(applies_to)
                self.access.reasons.append(ClosureReason(kind, NO_PERIOD, name, text, section))
            elif effect.add or effect.personal:
                day = self.extended_end(base, effect)
                if day != NO_PERIOD:
                    self.close(kind, day, name, text, section)
                if day and day not in (NO_PERIOD, FOREVER):
                    self.access.computed[kind] = day
        return released

    def set_last_days(self, released: set[str]) -> None:
        """Turn the periods into the last closed days of the description, the records and the copies."""
        access, until = self.access, self.until
        # A release lifts the protection period where that hides the description, and otherwise the block.
        liftable = "protection" if self.rule("protection").hides_from != "nobody" else "block"
        for kind in ("protection", "block", "online"):
            hides_from = "public" if kind == "online" else self.rule(kind).hides_from
            is_lifted = kind == liftable and "description" in released
            if hides_from != "nobody" and not is_lifted:
                access.online = max(access.online, until[kind])
                if hides_from == "reading-room":
                    access.on_site = max(access.on_site, until[kind])
        if any(reason.unclear for reason in access.reasons):
            access.on_site = access.online = FOREVER
        access.records = until["protection"]
        access.copies_online = until.get("copies", NO_PERIOD)
        if "copies" not in released:
            access.copies_online = max(access.copies_online, access.records)

    def calculate(self) -> UnitAccess:
        """Read all statements. The order matters, since several steps ask whether there is a reason already."""
        stated, access = self.stated, self.access
        for kind, rule in self.policy.periods.items():
            self.read_period(kind, rule)
        read_texts(self)
        access.overrides_inherited = any(
            overrides_inherited(self, name, text) for name, text in stated.values
        )
        if stated.is_file and not access.overrides_inherited:
            apply_inherited(self)
        terms = list(read_notes(self))
        read_unexplained_marks(self)
        self.read_doubts()
        terms += self.read_settings()
        if stated.missing_field:
            self.close("protection", None, stated.missing_field, "")
        ask_about_personal_data(self, terms)
        minimums = minimum_terms(stated.persons, self.policy) if stated.is_file else []
        self.forbids_release |= any(term.effect and not term.effect.release for term in minimums)
        released = self.apply_terms(terms)
        self.apply_minimums(minimums)
        self.set_last_days(released)
        self.mark_period_per_unit()
        allow_anonymised_stub(self)
        return access


def decide_access(stated: AccessStatements, policy: AccessPolicy) -> UnitAccess:
    """Return the closures that follow from a unit's statements under the policy."""
    return _PeriodCalculator(stated, policy).calculate()
