"""Compares the names of two persons. "Ours" is the archive's name, and "theirs" is the GND's."""

from enum import IntEnum

from rapidfuzz.distance import Indel

from faszikel.authority.gnd.search_name import SearchName
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.persons import PersonName, read_person
from faszikel.ontology.names.spelling import normalize_forename, normalize_spelling


class NameSimilarity(IntEnum):
    """How alike two names are. The value is the number of points."""

    NONE = 0
    FAINT = 22
    SIMILAR = 32
    INITIALS = 42
    MORE_FORENAMES = 48
    SPELLING = 55
    SAME = 60


def _any_similar(words: list[str], other_words: list[str], threshold: float) -> bool:
    return any(Indel.normalized_similarity(a, b) >= threshold for a in words for b in other_words)


def _normalise_forenames(forenames: tuple[str, ...]) -> list[str]:
    """Return the forenames in one spelling. Initials stay as they are."""
    return [name if len(name) == 1 else normalize_forename(name) for name in forenames]


def _find_by_initial(forename: str, others: list[str]) -> int | None:
    """Return the position of the first of `others` that the forename abbreviates, or that abbreviates it."""
    for position, other in enumerate(others):
        if forename == other[0] or other == forename[0]:
            return position
    return None


def _compare_forenames(ours: tuple[str, ...], theirs: tuple[str, ...]) -> NameSimilarity:
    if not ours and not theirs:
        return NameSimilarity.SAME
    if not ours or not theirs:
        return NameSimilarity.FAINT
    if ours == theirs:
        is_spelt_out = any(len(name) > 1 for name in ours)
        return NameSimilarity.SAME if is_spelt_out else NameSimilarity.INITIALS
    fewer, more = sorted((ours, theirs), key=len)
    fewer_normalised, more_normalised = _normalise_forenames(fewer), _normalise_forenames(more)
    if fewer_normalised == more_normalised:
        return NameSimilarity.SPELLING

    # Each forename of the shorter list needs a partner of its own in the longer list.
    unpaired, unpaired_normalised = list(more), list(more_normalised)
    shares_full_forename = False
    for forename, normalised in zip(fewer, fewer_normalised, strict=True):
        position: int | None
        if normalised in unpaired_normalised:
            position = unpaired_normalised.index(normalised)
            shares_full_forename |= len(normalised) > 1
        else:
            position = _find_by_initial(forename, unpaired)
        if position is None:
            break
        del unpaired[position], unpaired_normalised[position]
    else:
        return NameSimilarity.MORE_FORENAMES if shares_full_forename else NameSimilarity.INITIALS

    if _any_similar([name for name in fewer_normalised if len(name) > 1], more_normalised, 0.8):
        return NameSimilarity.SIMILAR
    same_first_letter = ours[0][0] == theirs[0][0]
    return NameSimilarity.FAINT if same_first_letter else NameSimilarity.NONE


def _compare_with_ruler(person: PersonName, ruler: PersonName) -> NameSimilarity:
    """Compare a surname with the territory of a name that has none: "Georg von Sachsen", "Georg, Sachsen, Herzog"."""
    territory = {normalize_spelling(word) for word in ruler.additions}
    if territory.intersection(map(normalize_spelling, person.surname)):
        return NameSimilarity.SPELLING
    if person.titles & ruler.titles:
        return NameSimilarity.SIMILAR
    return NameSimilarity.FAINT if person.titles and ruler.titles else NameSimilarity.NONE


def _compare_surnames(ours: PersonName, theirs: PersonName) -> NameSimilarity:
    if ours.surname == theirs.surname:
        return NameSimilarity.SAME
    if not theirs.surname:
        return _compare_with_ruler(ours, theirs)
    if not ours.surname:
        return _compare_with_ruler(theirs, ours)
    our_words, their_words = (
        list(map(normalize_spelling, ours.surname)),
        list(map(normalize_spelling, theirs.surname)),
    )
    if "".join(our_words) == "".join(their_words):
        return NameSimilarity.SPELLING
    return NameSimilarity.SIMILAR if _any_similar(our_words, their_words, 0.75) else NameSimilarity.NONE


def _has_surname_first(ours: PersonName, theirs: PersonName) -> bool:
    """True if our name is theirs with the surname first and no comma, such as "Huber Hans"."""
    if "," in ours.plain or not ours.surname:
        return False
    surname_first = (*theirs.surname, *theirs.forenames)
    return ours.core == surname_first and surname_first != theirs.core


def _one_contains_the_other(ours: PersonName, theirs: PersonName) -> bool:
    """True if one name has two words or more, initials aside, and the other name has all of them."""
    our_words = {normalize_spelling(word) for word in ours.core if len(word) > 1}
    their_words = {normalize_spelling(word) for word in theirs.core if len(word) > 1}
    fewer, more = sorted((our_words, their_words), key=len)
    return len(fewer) > 1 and fewer <= more


def _compare_names(ours: PersonName, theirs: PersonName) -> NameSimilarity:
    has_only_initials = max(map(len, ours.core), default=0) < 2
    if has_only_initials or not theirs.core:
        return NameSimilarity.NONE
    if len(ours.core) == 1 and not theirs.surname and ours.core == theirs.forenames:
        return NameSimilarity.SIMILAR if ours.surname else NameSimilarity.SAME
    if not ours.surname and theirs.surname and ours.forenames == theirs.surname:
        return NameSimilarity.FAINT
    # Where the surname begins is a guess in "Sebastian Eber von Eberstein".
    if ours.surname != theirs.surname and ours.core == theirs.core:
        return NameSimilarity.SAME if ours.surname and theirs.surname else NameSimilarity.SPELLING
    if _has_surname_first(ours, theirs):
        return NameSimilarity.SPELLING
    similarity = _compare_surnames(ours, theirs)
    if similarity:
        similarity = min(similarity, _compare_forenames(ours.forenames, theirs.forenames))
    if similarity < NameSimilarity.SIMILAR and _one_contains_the_other(ours, theirs):
        return NameSimilarity.SIMILAR
    return similarity


def find_closest_names(search_name: SearchName, record: GndRecord) -> tuple[NameSimilarity, PersonName, str]:
    """Compare each of our names with each of the record's. Return the best similarity, our name and the GND's."""
    our_names = [read_person(name) for name in search_name.names]
    preferred = read_person(record.name)
    best, our_best, their_best = NameSimilarity.NONE, our_names[0], record.name
    for their_name in (record.name, *record.variants):
        theirs = read_person(their_name)
        for ours in our_names:
            similarity = _compare_names(ours, theirs)
            # "Huber, H." among the variants of Heinrich Huber does not make him Hans.
            if (
                similarity == NameSimilarity.INITIALS
                and _compare_forenames(ours.forenames, preferred.forenames) < NameSimilarity.INITIALS
            ):
                similarity = NameSimilarity.FAINT
            if similarity > best:
                best, our_best, their_best = similarity, ours, their_name
        if best == NameSimilarity.SAME:
            break
    return best, our_best, their_best
