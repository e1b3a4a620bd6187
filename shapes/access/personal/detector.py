"""Finds the files of one source that look personal, and works out until when a period could run for each."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from faszikel.ontology.levels import levels
from faszikel.ontology.names.years import read_year
from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.ontology.rdf.namespaces import LEVEL
from faszikel.ontology.rdf.ntriples import rico, text_of
from faszikel.ontology.rdf.predicates import LEVEL_OF_DESCRIPTION, PARENT
from faszikel.ontology.registry import fields
from faszikel.shapes.access.days import FOREVER, RECENT_YEARS, end_of_dates
from faszikel.shapes.access.headings.labelled_notes import NOTE, labelled_notes
from faszikel.shapes.access.personal.authors import find_start_of_topic, find_subject_name
from faszikel.shapes.access.personal.file_kinds import (
    CRIMINAL,
    DIAGNOSIS,
    FILE,
    LIFE_DATES,
    PATIENT,
    PERSONNEL,
    SENSITIVE,
    WORDINGS,
    KindWord,
)
from faszikel.shapes.access.personal.life_dates import LifeYears, YearSpan, find_life_years
from faszikel.shapes.access.personal.names import find_leading_name
from faszikel.shapes.access.personal.prefilter import block_may_be_personal, may_be_personal
from faszikel.shapes.access.personal.texts import find_kinds, is_case_in_series, is_general, read_series_title
from faszikel.shapes.access.policy import AccessPolicy
from faszikel.shapes.access.questions import AS_READ, PERSONAL, Doubt

_TITLE = rico("title")

# Most acts count 10 years from a death, but some count 30, and so does Bavaria for private matters online.
_YEARS_AFTER_DEATH = 30
# Zurich protects sensitive data this long after a file's end, whether the person lives or not.
_SENSITIVE_YEARS = 80
# What lapsed before this year gives no doubt at all, so that no answer closes the files of people born before 1900.
_FIRST_YEAR_ASKED = 1900 + RECENT_YEARS

# A value in one of these fields shows the kind of file.
_WORDING_BY_FIELD = {
    "diagnosis": DIAGNOSIS,
    "causeOfDeath": DIAGNOSIS,
    "hospitalStay": PATIENT,
    "offence": CRIMINAL,
    "offenceDescription": CRIMINAL,
    "sentence": CRIMINAL,
    "detentionPeriod": CRIMINAL,
    "employmentPeriod": PERSONNEL,
    "reasonForLeaving": PERSONNEL,
}
_DATE_FIELDS = ("birthDate", "deathDate", "victimBirthDate")
_SERIES_FIELDS = ("classification", "fondsTitle", "filePlan", "fileGroup")  # like the title of a unit above
_NAME_FIELDS = ("subjectName", "indexPerson", "personRegister")
# These name authors and offices, or other records.
_IGNORED_FIELDS = ("provenance", "creator", "holder", "rightsHolder", "publications", "relatedMaterial")
_LONGEST_SHORT_TEXT = 120  # a longer note in the file of a correspondent may speak of anything
_NAME_LABEL = re.compile(r"(?:nach|familien|zu)?name(?:, vorname)?", re.I)


class _SeriesContext(NamedTuple):
    """What a unit passes on to the units below it."""

    word: KindWord | None = None  # from its title, or from that of a unit above
    last_year: int | None = None  # of its dates


class _FieldText(NamedTuple):
    field: str
    text: str


_NO_CONTEXT = _SeriesContext()


def _last_protected_year(life: LifeYears) -> int:
    if life.death:
        return life.death + _YEARS_AFTER_DEATH
    return (life.birth or 0) + RECENT_YEARS


def _years_of_dates(block: Block) -> YearSpan | None:
    end = end_of_dates(block)
    if end is None:
        return None
    return YearSpan(int(block.text(rico("beginningDate"))[:4] or end.year), end.year)


def _stronger_word(above: KindWord | None, own: KindWord | None) -> KindWord | None:
    """Return the word that holds for the files below. "Beamte" does not weaken the "Personalakten" above it."""
    return above if own is None or (above and above.role == FILE and own.role != FILE) else own


class _PublicTexts:
    """The public texts of one file, and what they show."""

    def __init__(self, texts: list[_FieldText], dates: YearSpan | None, above: _SeriesContext) -> None:
        self._texts = [entry for entry in texts if entry.field not in _SERIES_FIELDS]
        self._telling = [
            entry
            for entry in self._texts
            if entry.field in _WORDING_BY_FIELD or entry.field in _DATE_FIELDS or may_be_personal(entry.text)
        ]
        self._title = next((text for name, text in texts if name == "title"), "")
        self._dates = dates
        self._last_year = dates.last if dates else above.last_year
        self._series = above.word
        for name, text in texts:
            if name in _SERIES_FIELDS and not above.word:
                self._series = _stronger_word(self._series, read_series_title(text))

    def _states_subject(self) -> bool:
        """True if a field other than the title says whose file this is."""
        for name, text in self._texts:
            if name in ("subjectName", "birthDate"):
                return True
            if name == NOTE and _NAME_LABEL.fullmatch(text.partition(":")[0]):
                return True
        return False

    def _is_personal_record(self, text: str) -> bool:
        """True if a text has a name on its first line, and further lines such as "Geburtsdatum: 3.4.1988"."""
        first_line, _, rest = text.partition("\n")
        return ":" in rest and bool(find_leading_name(first_line) and find_life_years(rest, self._dates))

    def _find_kinds(self) -> Iterator[tuple[str, _FieldText]]:
        """Yield each wording that fits, with the text that shows it."""
        states_subject = self._states_subject()
        is_general_file = is_general(self._title)
        title_is_name = find_subject_name(self._title) is not None
        # One person in the index is the subject of a file whose title is no more than "Vormundschaft".
        indexed = [text for name, text in self._texts if name in _NAME_FIELDS]
        is_short_title_of_person = len(indexed) == 1 and len(self._title.split()) <= 2
        # The index of a letter repeats its sender and its topics.
        is_letter_or_work = not states_subject and find_start_of_topic(self._title) > 0
        for entry in self._telling:
            if is_letter_or_work and entry.field in _NAME_FIELDS:
                continue
            if entry.field in _WORDING_BY_FIELD:
                yield _WORDING_BY_FIELD[entry.field], entry
            if entry.field == "title":
                is_about_person = is_short_title_of_person or (title_is_name and "\n" in entry.text)
            else:
                is_about_person = title_is_name and len(entry.text) <= _LONGEST_SHORT_TEXT
            is_about_person = is_about_person or states_subject or self._is_personal_record(entry.text)
            for wording in find_kinds(entry.text, is_about_person, is_general_file):
                yield wording, entry
        if self._series and (states_subject or is_case_in_series(self._title, self._series)):
            yield self._series.wording, _FieldText("title", self._title)

    def _find_lives(self) -> Iterator[tuple[int, _FieldText]]:
        """Yield the last protected year of each person with life dates, and the text that states them."""
        stated: dict[str, list[int]] = {name: [] for name in _DATE_FIELDS}
        for entry in self._telling:
            if entry.field not in stated:
                for life in find_life_years(entry.text, self._dates):
                    yield _last_protected_year(life), entry
            elif year := read_year(entry.text):
                stated[entry.field].append(year.number)
            elif entry.field == "birthDate":
                for life in find_life_years(f"geb. {entry.text}", self._dates):
                    stated[entry.field].append(life.birth or 0)
        births, deaths, victims = stated.values()
        lives = [LifeYears(birth=year) for year in victims]
        lives += [LifeYears(death=year) for year in deaths]
        if len(births) > len(deaths):
            lives += [LifeYears(birth=year) for year in births]
        for life in lives:
            yield (
                _last_protected_year(life),
                _FieldText("deathDate" if life.death else "birthDate", self._title),
            )

    def _last_year_of_kind(self, wording: str, lives: list[tuple[int, _FieldText]]) -> int:
        """Return the last year of a usual period. Life dates in a note may be someone else's, and shorten nothing."""
        has_own_dates = any(
            entry.field in ("title", *_DATE_FIELDS) or self._is_personal_record(entry.text)
            for _, entry in lives
        )
        years = [year for year, _ in lives]
        if not has_own_dates:
            years.append(self._last_year + RECENT_YEARS if self._last_year else FOREVER.year)
        elif wording in SENSITIVE and self._last_year:
            years.append(self._last_year + _SENSITIVE_YEARS)
        return max(years)

    def doubt(self) -> Doubt | None:
        """Return the doubt about this file, or None if it does not look personal or is too old."""
        lives = list(self._find_lives())
        if kinds := list(self._find_kinds()):
            wording, entry = min(kinds, key=lambda kind: WORDINGS.index(kind[0]))
            year = self._last_year_of_kind(wording, lives)
        elif lives:
            wording = LIFE_DATES
            year, entry = max(lives, key=lambda life: life[0])
        else:
            return None
        if year < _FIRST_YEAR_ASKED:
            return None
        until = date(min(year, FOREVER.year), 12, 31)
        return Doubt(PERSONAL, wording, AS_READ, place=entry.field, text=entry.text, until=until)


class PersonalDataDetector:
    """Reads the units of one source, which must come each after its parent."""

    def __init__(self, policy: AccessPolicy) -> None:
        registry = fields()
        self._public_fields = {
            f"<{field.property}>": name
            for name, field in registry.items()
            if field.describes == registry["title"].describes
            and policy.visibility.get(name, field.audience) == "public"
            and name not in (*_IGNORED_FIELDS, *policy.access_fields)
        }
        telling_fields = (f"<{registry[name].property}>" for name in (*_WORDING_BY_FIELD, *_DATE_FIELDS))
        self._telling_fields = PredicateSet(telling_fields)
        self._series_fields = PredicateSet(f"<{registry[name].property}>" for name in _SERIES_FIELDS)
        # One pass finds all three. Files of one series have the same objects, unless they have a telling field.
        self._outline_predicates = PredicateSet(
            (PARENT, LEVEL_OF_DESCRIPTION, *self._telling_fields.predicates)
        )
        file_depth = levels()["file"].depth
        self._upper_levels = {
            f"<{LEVEL}{name}>" for name, level in levels().items() if level.depth < file_depth
        }
        self._passed_on: dict[str | None, _SeriesContext] = {}
        self._last_file: Block | None = None
        self._last_outline: list[str] | None = None  # of an ordinary file, if that was the last unit
        self._above = _NO_CONTEXT  # of the last file

    def _public_texts(self, block: Block) -> list[_FieldText]:
        texts = [
            _FieldText(self._public_fields[predicate], text_of(term))
            for subject, predicate, term in block.statements()
            if predicate in self._public_fields and subject == block.subject and term.startswith('"')
        ]
        return texts + [_FieldText(NOTE, f"{label}: {text}") for label, text in labelled_notes(block)]

    def _pass_on(self, block: Block, above: _SeriesContext) -> _SeriesContext:
        end = end_of_dates(block)
        word = _stronger_word(above.word, read_series_title(block.text(_TITLE)))
        context = self._passed_on[block.subject] = _SeriesContext(word, end.year if end else above.last_year)
        return context

    def _from_above(self, parent: str | None) -> _SeriesContext:
        """Return what the parent passes on. A file's share is worked out only once an item follows it."""
        if self._last_file and parent == self._last_file.subject:
            file, self._last_file = self._last_file, None
            return self._pass_on(file, self._from_above(file.term(PARENT)))
        return self._passed_on.get(parent, _NO_CONTEXT)

    def read(self, block: Block) -> Doubt | None:
        """Return a doubt if the unit looks personal. It is asked only if no period holds for the unit."""
        outline, has_telling_field = block.objects(self._outline_predicates), False
        if outline != self._last_outline:
            parent, level = block.term(PARENT), block.term(LEVEL_OF_DESCRIPTION)
            self._above, self._last_outline = self._from_above(parent), None
            if level in self._upper_levels or not (level or parent):
                self._pass_on(block, self._above)
                return None
            has_telling_field = block.has_any(self._telling_fields)
            self._last_outline = None if has_telling_field else outline
        self._last_file, series = block, self._above.word
        is_name_in_series = series and is_case_in_series(block.text(_TITLE), series)
        if not (has_telling_field or is_name_in_series or block_may_be_personal(block, self._series_fields)):
            return None
        return _PublicTexts(self._public_texts(block), _years_of_dates(block), self._above).doubt()
