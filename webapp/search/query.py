"""Describes a search, independently of the index that answers it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SearchQuery:
    """A search, in which every given condition must hold.

    `words` and `title` take "a phrase", a OR b, -not and begin*.
    """

    words: str = ""  # in any field, a title above, a reference code or a variant name
    title: str = ""  # in the unit's own title
    reference: str = ""  # a current or former code, or its first parts
    first_year: int | None = None  # the unit's dates overlap these years
    last_year: int | None = None
    contained: bool = False  # ... or lie wholly within them
    within: str = ""  # the key of a unit above
    fonds: str = ""  # the key of the fonds
    level: str = ""
    type: str = ""
    provenance: str = ""  # the key of an agent; a unit without a provenance has the one above it
    place: str = ""  # the key of a place
    entity: str = ""  # the key of an agent, place or subject that is named in any way
    digital: bool = False  # has a digital copy
    all_of: tuple["SearchQuery", ...] = ()
    any_of: tuple["SearchQuery", ...] = ()
    none_of: tuple["SearchQuery", ...] = ()
