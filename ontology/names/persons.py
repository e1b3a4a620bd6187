"""Splits a person's name into its parts. It may be written in any of these forms:

Guttenberg, Enoch zu
Alvensleben, Johann Graf von, Diplomat, 1836 - 1913
Ludwig II., Bayern, König
Hz. Georg von Sachsen
"""

import re
from functools import lru_cache
from typing import NamedTuple

from faszikel.ontology.names.person_words import DEGREES, PARTICLES, SEAT_PARTICLES, TITLES
from faszikel.ontology.names.words import (
    find_qualifiers,
    normalized_words,
    strip_doubt_marks,
    without_qualifiers,
    word_set,
)
from faszikel.ontology.names.years import split_life_dates

# Common forenames. They tell which part of a name is the forename where its form does not.
FORENAMES = word_set(
    """Adam Adolf Albert Albrecht Alexander Alfred Alois Andreas Anna Anne Anton Arthur August Barbara Bernhard
    Berta Bruno Carl Charles Charlotte Christian Christine Christoph Clara Daniel David Dieter Eduard Elisabeth
    Elizabeth Else Emil Emma Erich Erika Ernst Erwin Eugen Eva Felix Ferdinand Franz Frieda Friedrich Fritz Georg
    George Gerhard Gertrud Gottfried Gustav Günther Hanna Hans Hedwig Heinrich Heinz Helene Helga Helmut Henry
    Herbert Hermann Hugo Ida Ingrid Jacob Jakob James Jean Joachim Johann Johanna Johannes John Josef Joseph
    Julius Karl Katharina Klaus Konrad Kurt Leopold Louis Ludwig Luise Margarete Maria Marie Martha Martin Mary
    Matthias Max Maximilian Michael Moritz Nikolaus Oskar Otto Paul Peter Philipp Pierre Richard Robert Rosa
    Rudolf Ruth Sophie Stefan Theodor Thomas Ulrich Ursula Walter Werner Wilhelm William Wolfgang"""
)
_ROMAN_NUMERAL = re.compile(r"(?<!\S)(?=[IVX])(X{0,3}(?:IX|IV|V?I{0,3}))\.?(?![^\s,])")
_GENERATION = re.compile(
    r"\b(?:(?P<elder>d\. ?Ä\.|der Ältere|sen\.|senior|sr\.)|d\. ?J\.|der Jüngere|jun\.|junior|jr\b\.?)", re.I
)
# "N. N.", a birth name, a married name or an alias, and "h. c."
_IGNORED_PARTS = re.compile(r"\bN\. ?N\.|\b(?:geb\.|geborene|verh\.|verw\.|gen\.|genannt) [^,]*|\bh\. ?c\.")
_FAMILY_WORD = re.compile(r"\b(?:\w*[Ff]amilie|[Ff]amily|Dynastie|\w*[Gg]eschlecht)\b")
_RULER_IN_BRACKETS = re.compile(r"<([IVX]+\.,[^<>]*)>")
_SHORT_FEMININE_TITLE = re.compile(r"\b(Hz|Kg|Kf|Ks|Gf|Mgf|Lg|Fs)\.in\b")


class PersonName(NamedTuple):
    """A person's name in parts. The surname, forenames, particles, titles and additions are normalized words."""

    plain: str  # the name as written, without dates and marks of doubt
    surname: tuple[str, ...]  # empty for persons who are known by their forename, such as rulers
    forenames: tuple[str, ...]
    particles: tuple[str, ...] = ()
    titles: frozenset[str] = frozenset()
    numeral: str = ""  # a ruler's number, or "elder" or "younger"
    additions: tuple[str, ...] = ()  # territory, occupation, origin
    birth: str = ""
    death: str = ""
    doubtful: bool = False

    @property
    def core(self) -> tuple[str, ...]:
        """The forenames, followed by the surname."""
        return (*self.forenames, *self.surname)


class _PersonNameParts(NamedTuple):
    """The words of a name, divided by their position in it."""

    surname: tuple[str, ...]
    forenames: tuple[str, ...]
    additions: tuple[str, ...] = ()


@lru_cache(maxsize=65536)
def read_person(text: str) -> PersonName:
    """Split a person's name into its parts. Any text gets a result."""
    plain, doubtful = strip_doubt_marks(text)
    plain, birth, death = split_life_dates(plain)
    name, _, after_semicolon = _RULER_IN_BRACKETS.sub(r"\1", plain).partition(";")
    remark_words = normalized_words(" ".join([*find_qualifiers(name), after_semicolon]))
    name = _IGNORED_PARTS.sub("", _FAMILY_WORD.sub("", without_qualifiers(name)))
    name = _SHORT_FEMININE_TITLE.sub(_expand_feminine_title, name)
    numeral = ""
    if generation := _GENERATION.search(plain):
        numeral = "elder" if generation["elder"] else "younger"
        name = _GENERATION.sub("", name)
    # Before the first comma, a word such as "König" is a surname.
    title_area = name.partition(",")[2] if "," in name else name
    has_title = any(word in TITLES for word in normalized_words(title_area))
    is_ruler = False
    if match := _find_ruler_numeral(name, has_title):
        numeral = match[1].lower()
        before_numeral = name[: match.start()]
        is_ruler = "," not in before_numeral.rstrip(", ")
        name = before_numeral + name[match.end() :]
    surname, forenames, additions = _split_name(name, has_title, is_ruler)
    own_words = normalized_words(name)
    particles = [word for word in own_words if word in PARTICLES and word not in (*surname, *forenames)]
    titles = [TITLES[word] for word in (*own_words, *remark_words) if word in TITLES and word not in surname]
    return PersonName(
        plain=plain,
        surname=surname,
        forenames=forenames,
        particles=tuple(particles),
        titles=frozenset(titles),
        numeral=numeral,
        additions=_proper_names((*additions, *remark_words)),
        birth=birth,
        death=death,
        doubtful=doubtful,
    )


def _expand_feminine_title(match: re.Match[str]) -> str:
    """Return "herzogin" for "Hz.in"."""
    return f"{TITLES[match[1].lower()]}in"


def _find_ruler_numeral(name: str, has_title: bool) -> re.Match[str] | None:
    """Find a ruler's number, such as the "II." of "Ludwig II., Bayern, König".

    Without a title, "I.", "V." and "X." are initials, unless they stand before the first comma.
    """
    match = _ROMAN_NUMERAL.search(name, 1)
    if not match:
        return None
    is_before_first_comma = "," in name[match.end() :] and "," not in name[: match.start()]
    return match if has_title or len(match[1]) > 1 or is_before_first_comma else None


def _split_name(name: str, has_title: bool, is_ruler: bool) -> _PersonNameParts:
    """Divide a name that has lost its dates, its brackets and its numeral."""
    parts = [part for part in map(str.strip, name.split(",")) if part]
    if len(parts) < 2:
        return _split_natural_order(parts[0] if parts else "", is_ruler)
    first_words, second_words = normalized_words(parts[0]), normalized_words(parts[1])
    second_names = _proper_names(second_words)
    after_first = normalized_words(" ".join(parts[1:]))
    # Georg, Sachsen, Herzog
    if is_ruler or (has_title and _has_ruler_form(second_names, normalized_words(parts[-1]))):
        return _PersonNameParts((), _without_particles(first_words), after_first)
    after_second = normalized_words(" ".join(parts[2:]))
    # Walther, von der Vogelweide
    if second_names and second_words[0] in PARTICLES and len(second_words[0]) > 1:
        return _PersonNameParts(second_names, first_words, after_second)
    # Hans Huber, Maler
    starts_with_forename = " " in parts[0] and not FORENAMES.isdisjoint(first_words[:1])
    if starts_with_forename and FORENAMES.isdisjoint(second_words):
        return _split_natural_order(parts[0], is_ruler=False)._replace(additions=after_first)
    # Goethe, J. W. v.
    ends_with_particle = len(second_names) > 1 and parts[1].endswith(" v.")
    forenames = second_names[:-1] if ends_with_particle else second_names
    return _PersonNameParts(_without_particles(first_words), forenames, after_second)


def _has_ruler_form(second_names: tuple[str, ...], last_words: tuple[str, ...]) -> bool:
    """True if the second part of a titled name holds no name, or holds a territory and the title comes last."""
    if not second_names:
        return True
    return second_names[0] not in FORENAMES and all(word in TITLES for word in last_words)


def _split_natural_order(name: str, is_ruler: bool) -> _PersonNameParts:
    """Divide a name that starts with the forenames, such as "Dr. Ludwig Fachs"."""
    own_words = normalized_words(name)
    while len(own_words) > 1 and (own_words[0] in TITLES or own_words[0] in DEGREES):
        if own_words[0] in TITLES:
            is_ruler = True
        own_words = own_words[1:]
    for index in range(1, len(own_words) - 1):
        if own_words[index] in PARTICLES:
            surname, seat = _split_off_seat(own_words[index:])
            return _PersonNameParts(_without_particles(surname), _proper_names(own_words[:index]), seat)
    if is_ruler and (len(own_words) <= 1 or own_words[-1] in FORENAMES):
        return _PersonNameParts((), own_words)
    # A surname with a hyphen has several words.
    surname_length = max(1, len(normalized_words(name.rpartition(" ")[2])))
    return _PersonNameParts(own_words[-surname_length:], _proper_names(own_words[:-surname_length]))


def _split_off_seat(surname: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Divide the words of "von Karlowitz auf Kriebstein" into the surname and the family's seat."""
    for index in range(2, len(surname)):
        if surname[index] in SEAT_PARTICLES and surname[index - 1] not in PARTICLES:
            return surname[:index], surname[index:]
    return surname, ()


def _proper_names(all_words: tuple[str, ...]) -> tuple[str, ...]:
    """Return the words without particles, titles and degrees. A "v" stays, as it may be an initial."""
    return tuple(
        word
        for word in all_words
        if (word not in PARTICLES or word == "v") and word not in TITLES and word not in DEGREES
    )


def _without_particles(all_words: tuple[str, ...]) -> tuple[str, ...]:
    """Return the words without particles. A name that consists of particles alone stays as it is."""
    return tuple(word for word in all_words if word not in PARTICLES) or all_words
