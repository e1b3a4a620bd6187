"""Why a GND record may or may not be the one that a name means."""

from typing import NamedTuple

from faszikel.ontology.gnd_records import GndRecord

_FOR = {
    "same-name": ("Der Name ist derselbe.", "The name is the same."),
    "variant-name": ("Die GND kennt die Namensform „{0}“.", 'The GND knows the form "{0}".'),
    "spelling": ("„{0}“ ist nur anders geschrieben.", '"{0}" differs only in spelling.'),
    "more-forenames": ("„{0}“ hat mehr oder weniger Vornamen.", '"{0}" has more or fewer forenames.'),
    "initials": ("Die Initialen passen zu „{0}“.", 'The initials fit "{0}".'),
    "same-birth": ("Die Geburt stimmt überein: {0}.", "The birth agrees: {0}."),
    "same-death": ("Der Tod stimmt überein: {0}.", "The death agrees: {0}."),
    "same-begin": ("Das Gründungsjahr stimmt überein: {0}.", "The year of establishment agrees: {0}."),
    "same-end": ("Das Jahr der Auflösung stimmt überein: {0}.", "The year of termination agrees: {0}."),
    "same-numeral": ("Die Zählung stimmt überein.", "The numeral agrees."),
    "same-title": ("Der Titel stimmt überein.", "The title agrees."),
    "same-addition": (
        "Gebiet, Herkunft oder Beruf stimmen überein.",
        "Territory, origin or occupation agree.",
    ),
    "contemporary": ("Die Zeit passt zur Laufzeit {0}.", "The time fits the records' dates, {0}."),
    "same-surroundings": ("Die Lage stimmt überein: {0}.", "The location agrees: {0}."),
}
_AGAINST = {
    "similar-name": ("„{0}“ ist nur ähnlich.", '"{0}" is only similar.'),
    "other-birth": (
        "Die Geburt weicht ab: {0} hier, {1} in der GND.",
        "The birth differs: {0} here, {1} in the GND.",
    ),
    "other-death": (
        "Der Tod weicht ab: {0} hier, {1} in der GND.",
        "The death differs: {0} here, {1} in the GND.",
    ),
    "other-begin": (
        "Das Gründungsjahr weicht ab: {0} hier, {1} in der GND.",
        "The year of establishment differs: {0} here, {1} in the GND.",
    ),
    "other-end": (
        "Das Jahr der Auflösung weicht ab: {0} hier, {1} in der GND.",
        "The year of termination differs: {0} here, {1} in the GND.",
    ),
    "other-lifetime": ("Die Lebenszeit ist eine andere: {0}.", "The lifetime is another: {0}."),
    "relative": ("Gemeint sind vielleicht Angehörige.", "A relative may be meant."),
    "other-numeral": ("Die Zählung ist eine andere.", "The numeral is another."),
    "other-title": ("Der Titel ist ein anderer.", "The title is another."),
    "born-later": (
        "Geboren {0}, aber schon in Unterlagen bis {1} genannt.",
        "Born in {0}, but named in records that end in {1}.",
    ),
    "founded-later": (
        "Entstanden {0}, aber schon in Unterlagen bis {1} genannt.",
        "Established in {0}, but named in records that end in {1}.",
    ),
    "ended-earlier": (
        "Bestand bis {0}, ist aber in Unterlagen ab {1} genannt.",
        "Existed until {0}, but is named in records that begin in {1}.",
    ),
    "name-alone": ("Außer dem Namen spricht nichts dafür.", "There is nothing to go on but the name."),
    "few-dates": (
        "Die Lebensdaten genügen nicht, um Namensgleiche auszuschließen.",
        "The life dates do not suffice to rule out namesakes.",
    ),
    "common-name": ("Diesen Namen können viele tragen.", "Many may bear this name."),
    "other-rank": ("Die Art des Gebiets ist eine andere.", "It is another kind of area."),
    "other-area": ("Liegt nicht in {0}.", "It does not lie in {0}."),
    "unconfirmed": (
        "Die GND bestätigt den Zusatz „{0}“ nicht.",
        'The GND does not confirm the qualifier "{0}".',
    ),
    "qualified": (
        "Die GND unterscheidet ihn durch „{0}“, was hier fehlt.",
        'The GND sets it apart by "{0}", which is missing here.',
    ),
    "other-type": ("Die GND führt ihn unter einem anderen Typ.", "The GND has it under another type."),
    "doubtful": ("Der Name ist als unsicher markiert.", "The name is marked as doubtful."),
    "rival": ("Fast ebenso gut passt {0}.", "Nearly as good a fit is {0}."),
    "crowded": (
        "Es gibt mehr Namensgleiche, als geprüft wurden.",
        "There are more namesakes than were looked at.",
    ),
    "overruled": (
        "Eine Verknüpfung wurde zurückgenommen oder der Name aufgeteilt.",
        "A link was taken back, or the name was split.",
    ),
}
_TEXTS = _FOR | _AGAINST


class MatchReason(NamedTuple):
    code: str
    details: tuple[str, ...] = ()

    @property
    def supports(self) -> bool:
        return self.code in _FOR

    def text(self, language: str) -> str:
        return _TEXTS[self.code][language != "de"].format(*self.details)


Evidence = tuple[int, MatchReason]  # with the points that it adds to a score


def evidence(points: int, code: str, *details: object) -> Evidence:
    return points, MatchReason(code, tuple(map(str, details)))


class Candidate(NamedTuple):
    record: GndRecord
    score: int  # from 0 to 100: it orders candidates, and is no probability
    reasons: tuple[MatchReason, ...]

    @property
    def certain(self) -> bool:
        """A link is made unasked only if there is no reason at all against it."""
        return all(reason.supports for reason in self.reasons)

    def doubted(self, code: str, *details: str) -> "Candidate":
        return self._replace(reasons=(*self.reasons, MatchReason(code, details)))
