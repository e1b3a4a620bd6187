"""What the heading of an unknown column or note suggests about who may read it."""

import re
from functools import lru_cache

_INTERNAL = re.compile(
    r"intern(?!at|et|ier|ist)|vertraulich|geheim|nicht.{0,12}(?:ffentlich|publi|online|anzeig|sichtbar)"
    r"|unver.{1,2}ffentlicht"
    r"|dienstlich|dienstgebrauch|\bnur f(?:ü|ue|u)r|mitarbeite|archivar|bearbeite|bearbeitungs|erfasser|klarname"
    r"|\bprivate?\b|privatnotiz"
    r"|arbeitsnotiz|standort|lagerort|lagerung|magazin|regal|lokatur|\bto.?do\b"
    r"|staff|confidential|(?:non|not).{0,8}publi|unpublished|hidden|sensitive|sensibel|shelf|\blocation\b"
)
_RESTRICTING = re.compile(
    r"sperr(?!holz|m(?:ü|ue)ll)|schutzfrist|datenschutz|embargo|restrict|closed|closure|verschlusssache"
    r"|schutzfr\b|^sf\b|(?:ben(?:u|ü|ue)tzungs|zugangs)(?:be|ein)schr"
)
_RELEASING = re.compile(
    r"freigabe|freigegeben|ffentlich|publi[sczk]|sichtbar|visib|online|^(?:im )?(?:internet|web)\W*$"
)
_USABLE = re.compile(
    r"ben(?:u|ü|ue)tzbar|einsehbar|zug(?:ä|ae)nglich|^zugang\W*$|^access(?:ible)?\W*$|communicab|^open"
)
_PERSONAL_DATA = re.compile(r"(?:personenbezogen(?:e daten)?|personenbezug|personal data)\W*")
# A heading that is one such word, or a negation, describes the whole unit rather than the text below it.
_FLAG = re.compile(
    r"\W*(?:nur )?(?:intern|internal|vertraulich|geheim|confidential|private?|hidden)\W*|nicht.*|not .*"
)
_WORD_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])|_")


def _words(label: str) -> str:
    """Return the heading in lower case, with "camelCase" and "snake_case" split into words."""
    return _WORD_BOUNDARY.sub(" ", label).lower()


@lru_cache(maxsize=4096)
def is_internal(label: str) -> bool:
    """True if the text under this heading is for staff. The reason for a block is, since it may name a person."""
    words = _words(label)
    return bool(_INTERNAL.search(words) or _RESTRICTING.search(words))


@lru_cache(maxsize=4096)
def meaning_of_heading(label: str) -> str:
    """Return what the text under this heading may say about access to the whole unit, or "".

    That is a "restriction", that the unit is "internal" or "personal", its "release" online, its "use" on site,
    or its "status".
    """
    words = _words(label)
    if _PERSONAL_DATA.fullmatch(words):
        return "personal"
    if words == "status":
        return "status"
    if _RESTRICTING.search(words):
        return "restriction"
    if _FLAG.fullmatch(words):
        return "internal" if _INTERNAL.search(words) else ""
    if _RELEASING.search(words):
        return "release"
    return "use" if _USABLE.search(words) else ""
