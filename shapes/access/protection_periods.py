"""Works out one unit's periods, to the day, from what it states.

Throughout this module, an end of None means that the end cannot be read or computed. Such a period closes the unit.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from faszikel.core.i18n import Text, tr
from faszikel.ontology.headings import fold
from faszikel.ontology.registry import fields
from faszikel.shapes.access.policy import AccessPolicy, PeriodRule, TermEffect
from faszikel.shapes.access.restriction_text import (
    FOREVER,
    NO_PERIOD,
    RestrictionClause,
    applies_to_some_files,
    explicit_ends,
    last_day,
    plus_years,
    read_entry,
    read_prose,
    says_closed,
    says_open,
)
from faszikel.shapes.access.unit_access import AccessStatements, ClosureReason, UnitAccess
from faszikel.shapes.access.unknown_headings import meaning_of_heading

NOTE = "labelledNote"  # stands in place of a field's name for a labelled note
_ENDLESS_DURATION = "999"  # years
_BETWEEN_GROUNDS = re.compile(r"\s*(?:[\n;|]|,(?=\s*(?:§|Sperrung|Vorlage|Ggf)))\s*")
_EARLIEST_REMARK_END = date(2000, 1, 1)  # a road that was "gesperrt bis 1950" is what the file is about
_LONGEST_ENTRY = 60  # characters; a longer note on a fonds is read as prose
# Under "Status", these may tell of any kind of work.
_PROGRESS_TERMS = ("in Bearbeitung", "nein", "no", "false", "falsch", "0")
_NO = re.compile(r"nein|no|false|falsch|0", re.I)
_YES = re.compile(r"ja|j|x|yes|y|true|wahr|1", re.I)
_OPENING_DAY = re.compile(r"(?:ab )?(?:[0-9.]{0,6}20[2-9][0-9])")
_STAFF_ONLY = TermEffect(audience="staff")


class _StatedTerm(NamedTuple):
    """The value of a field such as the publication status, or of a note that says the same."""

    field: str
    text: str
    effect: TermEffect | None  # None for a term that the policy does not know
    applies_to: str = "description"  # or "copies"
    section: str = ""


class _ComputedEnd(NamedTuple):
    day: date | None
    field: str
    text: str


def _latest(ends: Sequence[date | None]) -> date | None:
    """Return the latest end, or None if any is unknown."""
    return max(end for end in ends if end) if all(ends) else None


class _PeriodCalculator:
    """Works out the periods of one unit under one policy."""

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
        for base, name in (("death", "deathDate"), ("birth", "birthDate")):
            if (number := years.get(base)) is not None and name in self.values:
                start = _latest([last_day(text) for text in self.values[name]])
                return plus_years(start, number) if start else None
        number = years.get("end")
        if number is None or not self.stated.end:
            return None
        return plus_years(self.stated.end, number)

    def end_of_years(self, clause: RestrictionClause) -> date | None:
        """Return the end of the clause's durations. A general and a personal period both count."""
        longest = dict(sorted(clause.years))
        general = {"end": longest.pop("end")} if "end" in longest else {}
        return _latest([self.count_years(years) for years in (general, longest) if years])

    def end_of_clause(self, clause: RestrictionClause) -> date | None:
        """Return the later of the clause's stated end and the end of its durations."""
        if not clause.years:
            return clause.end
        if not clause.end:
            return self.end_of_years(clause)
        return _latest([clause.end, self.end_of_years(clause)])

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
        if computed and (latest := _latest([end.day for end in computed])):
            self.access.computed[kind] = latest

    def compute_ends(self, kind: str, rule: PeriodRule, has_end: bool) -> list[_ComputedEnd]:
        """Return the ends that follow from the stated duration, or else from the stated grounds."""
        computed = []
        for name, text in self.texts(rule.ground):
            grounds = [text] if fold(text) in rule.grounds else _BETWEEN_GROUNDS.split(text)
            for ground in filter(None, grounds):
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
            self.apply_clauses(name, text, read_prose(text), has_end)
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

    def apply_clauses(
        self, name: str, text: str, clauses: Sequence[RestrictionClause], has_end: bool = False
    ) -> None:
        """Record the periods of the clauses that were read from `text`, and those for the files below."""
        stated = self.stated
        # Beside a general period, one from death or birth is only for the files that say so.
        has_general_period = any("end" in dict(clause.years) for clause in clauses)
        personal_is_for_all = not applies_to_some_files(text) and not has_general_period
        for clause in clauses:
            years = tuple(
                (base, number) for base, number in clause.years if personal_is_for_all or base == "end"
            )
            if years and not stated.is_file:
                self.access.for_files_below += (RestrictionClause(clause.block, years=years),)
            # Said of a fonds, "30 years" means each of its files, and not the fonds' own description.
            years_are_for_files = stated.is_fonds or (clause.sliding and not stated.is_file)
            if clause.years and years_are_for_files:
                clause = clause._replace(years=())
                if not clause.end:
                    continue
            day = self.end_of_clause(clause)
            may_stay_unclear = has_end or (clause.general and not stated.is_file)
            if day or not may_stay_unclear:
                self.close(_kind_of(clause), day, name, text)

    def read_texts(self) -> None:
        """Read the periods from prose on access, and the ends that remarks and other texts state outright."""
        rules = self.policy.periods.values()
        has_end = any(self.texts(rule.end) for rule in rules)
        ground_fields = {name for rule in rules for name in rule.ground}
        for name, text in self.texts(name for name in self.policy.prose if name not in ground_fields):
            self.apply_clauses(name, text, read_prose(text), has_end)
        for name, text in self.texts(self.policy.remarks):
            self.apply_clauses(name, text, explicit_ends(text))
        for name, text in self.stated.other_texts:
            recent = [
                clause for clause in explicit_ends(text) if (clause.end or FOREVER) >= _EARLIEST_REMARK_END
            ]
            self.apply_clauses(name, text, recent)

    def overrides_inherited(self, name: str, text: str) -> bool:
        """True if this value takes the place of a period that a unit above lays on its files."""
        if name not in self.policy.access_fields:
            return False
        if name not in self.policy.prose:
            return True
        return self.has_reason or bool(self.declared_free) or says_open(text)

    def apply_inherited(self) -> None:
        """Record the periods that the units above lay on this file."""
        for clause in self.stated.inherited:
            _, number = clause.years[0]
            # Scripts may read the English of `explain`, which has always had both words.
            text = tr("{number} Jahre / years", number=number)
            self.close(_kind_of(clause), self.end_of_years(clause), "accessConditions", text)

    def read_notes(self) -> Iterator[_StatedTerm]:
        """Record the blocks that labelled notes state, and yield the notes that act as a publication status."""
        status = self.policy.settings.get("publicationStatus")
        status_terms = status.terms if status else {}
        for label, text in self.stated.notes:
            meaning, note = meaning_of_heading(label), f"{label}: {text}"
            effect = status_terms.get(fold(text))
            if meaning == "restriction" and self.stated.is_fonds and len(text) > _LONGEST_ENTRY:
                self.apply_clauses(NOTE, note, read_prose(text))
            elif meaning == "restriction":
                for clause in read_entry("gesperrt" if _YES.fullmatch(text) else text):
                    self.close("block", self.end_of_clause(clause), NOTE, note)
            elif meaning == "personal" and _YES.fullmatch(text):
                self.close("block", None, NOTE, note)
            elif meaning == "status" and effect and effect.audience == "staff":
                if fold(text) not in map(fold, _PROGRESS_TERMS):
                    yield _StatedTerm(NOTE, note, _STAFF_ONLY)
            elif meaning == "internal" and _YES.fullmatch(text):
                yield _StatedTerm(NOTE, note, _STAFF_ONLY)
            elif meaning == "use" and _NO.fullmatch(text):
                self.close("block", None, NOTE, note)
            elif meaning == "release" and effect:
                yield _StatedTerm(NOTE, note, effect)
            elif meaning in ("release", "use") and _OPENING_DAY.fullmatch(text):
                self.close("block", last_day(text.removeprefix("ab ")), NOTE, note)

    def read_unexplained_marks(self) -> None:
        """Close a unit that is marked as blocked in its code, its title or a remark, if nothing says why."""
        for name, text in self.texts(("reference", "title")):
            # A title may tell of a road that was blocked. A code does not, and so needs no brackets.
            marks = (mark if name == "title" else mark.strip("()[]") for mark in self.policy.marks)
            if not self.has_reason and any(mark.lower() in text.lower() for mark in marks):
                self.close("block", None, name, text)
        for name, text in (*self.texts(self.policy.remarks), *self.stated.other_texts):
            if not self.has_reason and name != "title" and says_closed(text):
                self.close("block", None, name, text)

    def read_settings(self) -> Iterator[_StatedTerm]:
        """Yield the terms of the policy's settings. A restricting field that has no rule closes the unit."""
        for name, text in self.stated.values:
            if setting := self.policy.settings.get(name):
                yield _StatedTerm(name, text, setting.terms.get(fold(text)), setting.of, setting.section)
            elif fields()[name].restricts and name not in self.policy.access_fields:
                self.close("block", None, name, text)

    def extended_end(self, base: str, effect: TermEffect) -> date | None:
        """Return the end of an online period that runs beyond the period of the kind `base`."""
        day: date | None = self.until[base]
        # The lowest sphere adds nothing to a unit that is declared free and names no one's dates.
        is_free = base in self.declared_free and not effect.add and not self.texts(("birthDate", "deathDate"))
        if day == NO_PERIOD and effect.personal and not is_free:
            day = self.count_years(vars(self.policy.personal))
        return plus_years(day, effect.add) if day and day != NO_PERIOD else day

    def apply_terms(self, terms: Sequence[_StatedTerm]) -> set[str]:
        """Record the periods that the terms cause. Return what they release early: "description", "copies"."""
        released = set()
        for name, text, effect, applies_to, section in terms:
            kind, base = ("copies", "protection") if applies_to == "copies" else ("online", "block")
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
        self.read_texts()
        access.overrides_inherited = any(self.overrides_inherited(name, text) for name, text in stated.values)
        if stated.is_file and not access.overrides_inherited:
            self.apply_inherited()
        terms = list(self.read_notes())
        self.read_unexplained_marks()
        terms += self.read_settings()
        if stated.missing_field:
            self.close("protection", None, stated.missing_field, "")
        self.set_last_days(self.apply_terms(terms))
        return access


def _kind_of(clause: RestrictionClause) -> str:
    return "block" if clause.block else "protection"


def decide_access(stated: AccessStatements, policy: AccessPolicy) -> UnitAccess:
    """Return the closures that follow from a unit's statements under the policy."""
    return _PeriodCalculator(stated, policy).calculate()
