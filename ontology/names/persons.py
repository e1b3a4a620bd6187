"""A person's name in parts.

Guttenberg, Enoch zu                     Ludwig II., Bayern, König
Alvensleben, Johann Graf von, Diplomat, 1836 - 1913      Hz. Georg von Sachsen
"""

import re
from functools import lru_cache
from typing import NamedTuple

from faszikel.ontology.names.words import qualifiers, unqualified, without_doubt, word_set, words
from faszikel.ontology.names.years import split_life_dates

PARTICLES = word_set(
    "von vom van v zu zum zur und der den dem de di da del della du la le ten ter of the auf"
)
_SEATED = word_set("auf zu zum zur")
_DEGREES = word_set(
    "Dr Prof Professor Doktor phil med jur iur theol rer nat Ing Dipl habil Mag lic Sir Herr Frau"
)
_TITLES = {
    word: words(forms)[0]
    for forms in (
        *("Kaiser Ks", "Kaiserin", "König Kg", "Königin Kgin", "Kurfürst Kf Kfst", "Kurfürstin", "Zar"),
        *("Herzog Hz Hzg", "Herzogin Hzin", "Erzherzog Ehz", "Erzherzogin", "Großherzog Ghz", "Großherzogin"),
        *(
            "Fürst Fs",
            "Fürstin",
            "Prinz Prinzregent",
            "Prinzessin",
            "Markgraf Mgf",
            "Markgräfin",
            "Landgraf Lg Lgf",
        ),
        *("Landgräfin", "Pfalzgraf Pfgf", "Pfalzgräfin", "Burggraf Bgf", "Graf Gf", "Gräfin", "Baron"),
        *(
            "Freiherr Frhr Frh",
            "Freifrau",
            "Freiin",
            "Ritter",
            "Edler",
            "Papst Papa",
            "Gegenpapst",
            "Kardinal",
        ),
        *("Erzbischof Ebf", "Bischof Bf Fürstbischof", "Abt", "Äbtissin", "Heiliger", "Heilige"),
    )
    for word in words(forms)
}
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
_NUMERAL = re.compile(r"(?<!\S)(?=[IVX])(X{0,3}(?:IX|IV|V?I{0,3}))\.?(?![^\s,])")
_GENERATION = re.compile(
    r"\b(?:(?P<elder>d\. ?Ä\.|der Ältere|sen\.|senior|sr\.)|d\. ?J\.|der Jüngere|jun\.|junior|jr\b\.?)", re.I
)
_NOT_A_NAME = re.compile(r"\bN\. ?N\.|\b(?:geb\.|geborene|verh\.|verw\.|gen\.|genannt) [^,]*|\bh\. ?c\.")
_FAMILY = re.compile(r"\b(?:\w*[Ff]amilie|[Ff]amily|Dynastie|\w*[Gg]eschlecht)\b")
_RULER_IN_BRACKETS = re.compile(r"<([IVX]+\.,[^<>]*)>")
_FEMININE = re.compile(r"\b(Hz|Kg|Kf|Ks|Gf|Mgf|Lg|Fs)\.in\b")


class PersonName(NamedTuple):
    """All but `plain`, `birth` and `death` are in the form of `words`."""

    plain: str  # without dates and marks of doubt
    surname: tuple[str, ...]  # empty for those who stand under their forename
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
        return (*self.forenames, *self.surname)


def _spelt_out(found: re.Match[str]) -> str:
    return f"{_TITLES[found[1].lower()]}in"


def _named(said: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(
        w for w in said if (w not in PARTICLES or w == "v") and w not in _TITLES and w not in _DEGREES
    )


def _in_natural_order(text: str, ruler: bool) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]:
    """Surname, forenames and additions."""
    said = words(text)
    while len(said) > 1 and (said[0] in _TITLES or said[0] in _DEGREES):
        ruler, said = ruler or said[0] in _TITLES, said[1:]
    at = next((n for n, word in enumerate(said) if word in PARTICLES and 0 < n < len(said) - 1), 0)
    if at:
        # In "Georg von Karlowitz auf Kriebstein", the last is his seat.
        end = next(
            (n for n in range(at + 2, len(said)) if said[n] in _SEATED and said[n - 1] not in PARTICLES),
            len(said),
        )
        return _without_particles(said[at:end]), _named(said[:at]), said[end:]
    if ruler and (len(said) == 1 or said[-1] in FORENAMES):
        return (), said, ()
    last = len(words(text.rpartition(" ")[2])) or 1
    return said[-last:], _named(said[:-last]), ()


def _without_particles(said: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(word for word in said if word not in PARTICLES) or said


@lru_cache(maxsize=65536)
def read_person(text: str) -> PersonName:
    plain, doubtful = without_doubt(text)
    plain, birth, death = split_life_dates(plain)
    text, _, after = _RULER_IN_BRACKETS.sub(r"\1", plain).partition(";")
    aside = " ".join([*qualifiers(text), after])
    text = _FEMININE.sub(_spelt_out, _NOT_A_NAME.sub("", _FAMILY.sub("", unqualified(text))))
    numeral = ""
    if found := _GENERATION.search(plain):
        numeral, text = "elder" if found["elder"] else "younger", _GENERATION.sub("", text)
    ranked = any(word in _TITLES for word in words(text.partition(",")[2] if "," in text else text))
    # Without a title, "I.", "V." and "X." are initials, unless they follow the name that stands first.
    found = _NUMERAL.search(text, 1)
    if found and (
        ranked or len(found[1]) > 1 or ("," in text[found.end() :] and "," not in text[: found.start()])
    ):
        numeral, text = found[1].lower(), text[: found.start()] + text[found.end() :]
        first = "," not in text[: found.start()].rstrip(", ")
    else:
        first = False
    head, *rest = [part for part in map(str.strip, text.split(",")) if part] or [""]
    if not rest:
        surname, forenames, additions = _in_natural_order(head, first)
    else:
        second, last = words(rest[0]), words(rest[-1])
        reigning = ranked and all(word in _TITLES for word in last) and _named(second)[:1] != ()
        if first or (ranked and not _named(second)) or (reigning and _named(second)[0] not in FORENAMES):
            surname, forenames, additions = (), _without_particles(words(head)), words(" ".join(rest))
        elif second and second[0] in PARTICLES and len(second[0]) > 1 and _named(second):
            surname, forenames, additions = _named(second), words(head), words(" ".join(rest[1:]))
        elif " " in head and FORENAMES.intersection(words(head)[:1]) and not FORENAMES.intersection(second):
            surname, forenames, _ = _in_natural_order(head, False)
            additions = words(" ".join(rest))
        else:
            given = _named(second)
            if len(given) > 1 and rest[0].endswith(" v."):
                given = given[:-1]
            surname, forenames, additions = _without_particles(words(head)), given, words(" ".join(rest[1:]))
    said = (*words(text), *words(aside))
    return PersonName(
        plain,
        surname,
        forenames,
        tuple(word for word in words(text) if word in PARTICLES and word not in (*surname, *forenames)),
        frozenset(_TITLES[word] for word in said if word in _TITLES and word not in surname),
        numeral,
        _named((*additions, *words(aside))),
        birth,
        death,
        doubtful,
    )
