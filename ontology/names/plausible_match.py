"""Whether a linked record could bear a name at all. It is lenient, as a "no" becomes a finding."""

from collections.abc import Iterable

from rapidfuzz.distance import Indel

from faszikel.ontology.names.bodies import body_words, distinctive
from faszikel.ontology.names.persons import read_person
from faszikel.ontology.names.places import read_place
from faszikel.ontology.names.words import words


def _among(word: str, known: set[str]) -> bool:
    return word in known or any(
        Indel.normalized_similarity(word, other) >= 0.75
        or (min(len(word), len(other)) > 3 and (word in other or other in word))
        for other in known
    )


def _short_for(forename: str, known: set[str]) -> bool:
    """An initial, or a form such as Hans or Fritz."""
    pet = {"hans": "johann", "fritz": "friedrich", "heinz": "heinrich", "sepp": "jos", "jorg": "georg"}
    start = pet.get(forename, forename[:3])
    return any(
        word.startswith(start) or word == forename[0] or pet.get(word, "-") in forename for word in known
    )


def could_be_called(name: str, personal: bool, known_names: Iterable[str], place: bool = False) -> bool:
    known = {word for other in known_names for word in words(other)}
    if personal:
        person = read_person(name)
        surname = not person.surname or any(_among(word, known) for word in person.surname)
        given = person.forenames
        return surname and (not given or any(_among(w, known) or _short_for(w, known) for w in given))
    said = body_words(read_place(name).name if place else name)
    return not said or any(_among(word, known) for word in distinctive(said) or said)
