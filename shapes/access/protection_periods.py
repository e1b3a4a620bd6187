"""Works out one unit's periods, to the day, from what it states."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from faszikel.ontology.headings import fold
from faszikel.ontology.registry import fields
from faszikel.shapes.access.policy import AccessPolicy, PeriodRule, TermEffect
from faszikel.shapes.access.restriction_text import (
    FOREVER,
    NO_PERIOD,
    RestrictionClause,
    explicit_ends,
    is_of_some,
    last_day,
    plus_years,
    read_entry,
    read_prose,
    says_closed,
    says_open,
)
from faszikel.shapes.access.unit_access import AccessStatements, ClosureReason, UnitAccess
from faszikel.shapes.access.unknown_headings import suggests

NOTE = "labelledNote"
_NEVER = "999"  # years
_ENTRIES = re.compile(r"\s*(?:[\n;|]|,(?=\s*(?:§|Sperrung|Vorlage|Ggf)))\s*")
_RECENT = date(2000, 1, 1)  # a road that was "gesperrt bis 1950" is what the file is about
# Under "Status", these may tell of any kind of work.
_PROGRESS = ("in Bearbeitung", "nein", "no", "false", "falsch", "0")
_NO = re.compile(r"nein|no|false|falsch|0", re.I)
_YES = re.compile(r"ja|j|x|yes|y|true|wahr|1", re.I)


class _Reading:
    """One unit under one policy."""

    def __init__(self, stated: AccessStatements, policy: AccessPolicy) -> None:
        self.stated, self.policy, self.verdict = stated, policy, UnitAccess()
        self.values: dict[str, list[str]] = {}
        for name, text in stated.values:
            self.values.setdefault(name, []).append(text)
        self.until = dict.fromkeys(("protection", "block", "online"), NO_PERIOD)
        self.explained = False  # whether anything says why the unit is marked as blocked
        self.free: set[str] = set()
        self.firm = False

    def texts(self, names: Sequence[str]) -> list[tuple[str, str]]:
        return [(name, text) for name in names for text in self.values.get(name, ())]

    def period(self, what: str) -> PeriodRule:
        return self.policy.periods.get(what, PeriodRule())

    def close(self, what: str, until: date | None, name: str, text: str, section: str = "") -> None:
        """`until` is None where it cannot be told."""
        section = section or self.period(what).section
        self.verdict.reasons.append(
            ClosureReason(what, until or FOREVER, name, text, section, unclear=until is None)
        )
        self.until[what] = max(self.until.get(what, NO_PERIOD), until or FOREVER)
        self.explained = True

    def counted(self, years: Mapping[str, int | None]) -> date | None:
        """From death, else birth, else the end of the dates."""
        for base, name in (("death", "deathDate"), ("birth", "birthDate")):
            if (number := years.get(base)) is not None and name in self.values:
                days = [last_day(text) for text in self.values[name]]
                return plus_years(max(day for day in days if day), number) if all(days) else None
        number = years.get("end")
        return plus_years(self.stated.end, number) if number is not None and self.stated.end else None

    def counted_in_words(self, wording: RestrictionClause) -> date | None:
        longest = dict(sorted(wording.years))
        general = {"end": longest.pop("end")} if "end" in longest else {}
        days = [self.counted(years) for years in (general, longest) if years]
        return max(day for day in days if day) if all(days) else None

    def read_period(self, what: str, period: PeriodRule) -> None:
        ends = [
            (name, text, wording) for name, text in self.texts(period.end) for wording in read_entry(text)
        ]
        for name, text, wording in ends:
            self.close(what, self.counted_in_words(wording) if wording.years else wording.end, name, text)
        has_end = any(wording.end for *_, wording in ends)
        computed: list[tuple[date | None, str, str]] = []
        for name, text in self.texts(period.ground):
            for entry in [text] if fold(text) in period.grounds else filter(None, _ENTRIES.split(text)):
                computed += [(day, name, entry) for day in self.ground(what, period, name, entry, has_end)]
        if durations := self.texts(period.duration):
            computed = [] if any(read_entry(text) or text == "0" for _, text in durations) else computed
            for name, text in durations:
                computed += [(self.in_words(wording), name, text) for wording in read_entry(text)]
                self.firm |= text == _NEVER
        for day, name, text in computed:
            # A stated end stands in for one that cannot be computed, unless it says that there is no period.
            if day or not ends or self.until[what] == NO_PERIOD:
                self.close(what, day, name, text)
        if computed and all(day for day, *_ in computed):
            self.verdict.computed[what] = max(day for day, *_ in computed if day)

    def in_words(self, wording: RestrictionClause) -> date | None:
        days = [wording.end] if wording.end or not wording.years else []
        days += [self.counted_in_words(wording)] if wording.years else []
        return max(day for day in days if day) if all(days) else None

    def ground(
        self, what: str, period: PeriodRule, name: str, text: str, has_end: bool
    ) -> Iterator[date | None]:
        ground = period.grounds.get(fold(text))
        if ground is None and period.closed_list:
            self.close(what, None, name, text)
        elif ground is None and name in self.policy.prose:
            self.read_words(name, text, read_prose(text), has_end)
        elif ground is None:
            yield from map(self.in_words, read_entry(text))
        elif ground.free:
            self.free.add(what)
        elif ground.records_only:
            self.close("use", FOREVER, name, text, period.section)
        elif ground.forever:
            if not has_end:
                self.close(what, FOREVER, name, text)
        else:
            self.firm |= ground.firm
            yield self.counted(vars(ground))

    def read_words(
        self, name: str, text: str, wordings: Sequence[RestrictionClause], has_end: bool = False
    ) -> None:
        stated = self.stated
        # Beside a general period, one from death or birth is for the files that say so.
        personal = not is_of_some(text) and not any("end" in dict(wording.years) for wording in wordings)
        for wording in wordings:
            what = "block" if wording.block else "protection"
            years = tuple(pair for pair in wording.years if personal or pair[0] == "end")
            if years and not stated.is_file:
                self.verdict.handed_down += (RestrictionClause(wording.block, years=years),)
            if wording.years and (stated.is_fonds or (wording.sliding and not stated.is_file)):
                # Said of a fonds, "30 years" means each of its files, and not the fonds' own description.
                wording = wording._replace(years=())
                if not wording.end:
                    continue
            day = self.in_words(wording)
            if day or not (has_end or (wording.general and not stated.is_file)):
                self.close(what, day, name, text)

    def read_notes(self) -> Iterator[tuple[str, str, TermEffect | None, str, str]]:
        status = self.policy.settings.get("publicationStatus")
        for label, text in self.stated.notes:
            kind, said = suggests(label), f"{label}: {text}"
            if kind == "restriction" and self.stated.is_fonds and len(text) > 60:
                self.read_words(NOTE, said, read_prose(text))
            elif kind == "restriction":
                for wording in read_entry("gesperrt" if _YES.fullmatch(text) else text):
                    self.close("block", self.in_words(wording), NOTE, said)
            elif kind == "personal" and _YES.fullmatch(text):
                self.close("block", None, NOTE, said)
            elif (
                kind == "status" and status and status.terms.get(fold(text), TermEffect()).audience == "staff"
            ):
                if fold(text) not in map(fold, _PROGRESS):
                    yield NOTE, said, TermEffect(audience="staff"), "description", ""
            elif kind == "internal" and _YES.fullmatch(text):
                yield NOTE, said, TermEffect(audience="staff"), "description", ""
            elif kind == "use" and _NO.fullmatch(text):
                self.close("block", None, NOTE, said)
            elif kind == "release" and status and fold(text) in status.terms:
                yield NOTE, said, status.terms[fold(text)], "description", ""
            elif kind in ("release", "use") and re.fullmatch(r"(?:ab )?(?:[0-9.]{0,6}20[2-9][0-9])", text):
                self.close("block", last_day(text.removeprefix("ab ")), NOTE, said)

    def extended(self, base: str, effect: TermEffect) -> date | None:
        """The end of an online period that runs beyond the period `base`."""
        day: date | None = self.until[base]
        # The lowest sphere adds nothing to a unit that is declared free and names no one's dates.
        free = base in self.free and not effect.add and not self.texts(("birthDate", "deathDate"))
        if day == NO_PERIOD and effect.personal and not free:
            day = self.counted(vars(self.policy.personal))
        return plus_years(day, effect.add) if day and day != NO_PERIOD else day

    def read(self) -> UnitAccess:
        policy, verdict = self.policy, self.verdict
        for what, period in policy.periods.items():
            self.read_period(what, period)
        has_end = any(self.texts(period.end) for period in policy.periods.values())
        grounds = {name for period in policy.periods.values() for name in period.ground}
        for name, text in self.texts([name for name in policy.prose if name not in grounds]):
            self.read_words(name, text, read_prose(text), has_end)
        for name, text in self.texts(policy.remarks):
            self.read_words(name, text, explicit_ends(text))
        for name, text in self.stated.asides:
            self.read_words(
                name, text, [said for said in explicit_ends(text) if (said.end or FOREVER) >= _RECENT]
            )
        verdict.decides = any(
            name in policy.stating
            and (name not in policy.prose or self.explained or self.free or says_open(text))
            for name, text in self.stated.values
        )
        if self.stated.is_file and not verdict.decides:
            for wording in self.stated.handed_down:
                what = "block" if wording.block else "protection"
                self.close(
                    what,
                    self.counted_in_words(wording),
                    "accessConditions",
                    f"{wording.years[0][1]} Jahre / years",
                )
        effects = list(self.read_notes())
        for name, text in self.texts(("reference", "title")):
            # A title may tell of a road that was blocked. A code does not, and so needs no brackets.
            marks = (mark if name == "title" else mark.strip("()[]") for mark in policy.marks)
            if not self.explained and any(mark.lower() in text.lower() for mark in marks):
                self.close("block", None, name, text)
        for name, text in (*self.texts(policy.remarks), *self.stated.asides):
            if not self.explained and name != "title" and says_closed(text):
                self.close("block", None, name, text)
        for name, text in self.stated.values:
            if setting := policy.settings.get(name):
                effects.append((name, text, setting.terms.get(fold(text)), setting.of, setting.section))
            elif fields()[name].restricts and name not in policy.stating:
                self.close("block", None, name, text)
        if self.stated.lacks:
            self.close("protection", None, self.stated.lacks, "")
        self.conclude(effects)
        return verdict

    def conclude(self, effects: Sequence[tuple[str, str, TermEffect | None, str, str]]) -> None:
        verdict, until = self.verdict, self.until
        released = set()
        for name, text, effect, of, section in effects:
            what, base = ("copies", "protection") if of == "copies" else ("online", "block")
            if effect is None:
                self.close(what, None, name, text, section)
            elif effect.audience != "public":
                self.close(what, FOREVER, name, text, section)
                verdict.internal |= effect.audience == "staff" and of == "description"
            elif effect.release and not self.firm:
                released.add(of)
                verdict.reasons.append(ClosureReason(what, NO_PERIOD, name, text, section))
            elif (effect.add or effect.personal) and (day := self.extended(base, effect)) != NO_PERIOD:
                self.close(what, day, name, text, section)
                if day and day != FOREVER:
                    verdict.computed[what] = day
        # A release lifts the protection period where that hides the description, and otherwise the block.
        lifted = "protection" if self.period("protection").hides_from != "nobody" else "block"
        for what in ("protection", "block", "online"):
            hides_from = "public" if what == "online" else self.period(what).hides_from
            if hides_from != "nobody" and not (what == lifted and "description" in released):
                verdict.online = max(verdict.online, until[what])
                if hides_from == "reading-room":
                    verdict.on_site = max(verdict.on_site, until[what])
        if any(reason.unclear for reason in verdict.reasons):
            verdict.on_site = verdict.online = FOREVER
        verdict.records = until["protection"]
        verdict.copies_online = max(
            until.get("copies", NO_PERIOD), NO_PERIOD if "copies" in released else verdict.records
        )


def decide(stated: AccessStatements, policy: AccessPolicy) -> UnitAccess:
    return _Reading(stated, policy).read()
