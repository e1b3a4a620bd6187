"""The ISIL (ISO 15511), which identifies an archive or a library."""

import re

_ISIL = re.compile(r"(?:(?P<country>[A-Z]{2})|[A-Za-z]|[A-Za-z]{3,4})-[A-Za-z0-9:/-]{1,11}")


def is_isil(text: str) -> bool:
    """True if the text has the form of an ISIL, such as DE-1958 or ZDB-1."""
    return bool(_ISIL.fullmatch(text))


def is_national_isil(text: str) -> bool:
    """True for an ISIL that begins with a country's code.

    Use this where a text may be any kind of id: "corp-12" has the form of an ISIL too, but is unlikely to be an ISIL.
    """
    match = _ISIL.fullmatch(text)
    return bool(match and match["country"])
