"""How alike the names of two persons are."""

from enum import IntEnum

from rapidfuzz.distance import Indel

from faszikel.authority.gnd.search_name import SearchName
from faszikel.ontology.gnd_records import GndRecord
from faszikel.ontology.names.persons import PersonName, read_person
from faszikel.ontology.names.spelling import forename_spelling, spelling


class NameSimilarity(IntEnum):
    """Each is worth its value in points."""

    NONE = 0
    FAINT = 22
    SIMILAR = 32
    INITIALS = 42
    MORE_FORENAMES = 48
    SPELLING = 55
    SAME = 60


def _forenames(these: tuple[str, ...], those: tuple[str, ...]) -> NameSimilarity:
    if not these or not those:
        return NameSimilarity.FAINT if these or those else NameSimilarity.SAME
    spelt_out = any(len(name) > 1 for name in these)
    if these == those:
        return NameSimilarity.SAME if spelt_out else NameSimilarity.INITIALS
    fewer, more = sorted(
        ([n if len(n) == 1 else forename_spelling(n) for n in ns] for ns in (these, those)), key=len
    )
    if fewer == more:
        return NameSimilarity.SPELLING
    few, many = sorted((these, those), key=len)
    left, whole = list(zip(many, more, strict=True)), False
    for written, spelt in zip(few, fewer, strict=True):
        same = next((other for other in left if other[1] == spelt), None)
        short = next((other for other in left if written == other[0][0] or other[0] == written[0]), None)
        if not (match := same or short):
            alike = any(Indel.normalized_similarity(a, b) >= 0.8 for a in fewer for b in more if len(a) > 1)
            if alike:
                return NameSimilarity.SIMILAR
            return NameSimilarity.FAINT if these[0][0] == those[0][0] else NameSimilarity.NONE
        left.remove(match)
        whole |= bool(same) and len(spelt) > 1
    return NameSimilarity.MORE_FORENAMES if whole else NameSimilarity.INITIALS


def _surnames(this: PersonName, that: PersonName) -> NameSimilarity:
    if this.surname == that.surname:
        return NameSimilarity.SAME
    if not this.surname or not that.surname:
        # "Georg von Sachsen" and "Georg, Sachsen, Herzog"
        territory = {spelling(word) for word in (that if this.surname else this).additions}
        if territory.intersection(map(spelling, this.surname or that.surname)):
            return NameSimilarity.SPELLING
        if this.titles & that.titles:
            return NameSimilarity.SIMILAR
        return NameSimilarity.FAINT if this.titles and that.titles else NameSimilarity.NONE
    these, those = ([spelling(word) for word in person.surname] for person in (this, that))
    if "".join(these) == "".join(those):
        return NameSimilarity.SPELLING
    alike = any(Indel.normalized_similarity(one, other) >= 0.75 for one in these for other in those)
    return NameSimilarity.SIMILAR if alike else NameSimilarity.NONE


def _likeness(this: PersonName, that: PersonName) -> NameSimilarity:
    if max(map(len, this.core), default=0) < 2 or not that.core:
        return NameSimilarity.NONE
    if len(this.core) == 1 and not that.surname and this.core == that.forenames:
        return NameSimilarity.SIMILAR if this.surname else NameSimilarity.SAME
    if not this.surname and this.forenames == that.surname != ():
        return NameSimilarity.FAINT
    # Where the surname begins is a guess in "Sebastian Eber von Eberstein".
    if this.surname != that.surname and this.core == that.core:
        return NameSimilarity.SAME if this.surname and that.surname else NameSimilarity.SPELLING
    if "," not in this.plain and this.surname and this.core == (*that.surname, *that.forenames) != that.core:
        return NameSimilarity.SPELLING
    surnames = _surnames(this, that)
    likeness = surnames and min(surnames, _forenames(this.forenames, that.forenames))
    fewer, more = sorted(
        ({spelling(w) for w in person.core if len(w) > 1} for person in (this, that)), key=len
    )
    return max(likeness, NameSimilarity.SIMILAR) if len(fewer) > 1 and fewer <= more else likeness


def closest(heading: SearchName, record: GndRecord) -> tuple[NameSimilarity, PersonName, str]:
    """Of all pairs of names: their likeness, ours and the GND's."""
    ours = [read_person(name) for name in heading.names]
    preferred = read_person(record.name)
    best = NameSimilarity.NONE, ours[0], record.name
    for name in (record.name, *record.variants):
        that = read_person(name)
        for this in ours:
            likeness = _likeness(this, that)
            # "Huber, H." among the variants of Heinrich Huber does not make him Hans.
            if (
                likeness == NameSimilarity.INITIALS
                and not _forenames(this.forenames, preferred.forenames) >= likeness
            ):
                likeness = NameSimilarity.FAINT
            if likeness > best[0]:
                best = likeness, this, name
        if best[0] == NameSimilarity.SAME:
            break
    return best
