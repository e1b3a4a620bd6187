"""The two languages in which Faszikel speaks to archivists."""

import locale
import os
from contextlib import suppress

LANGUAGES = ("de", "en")


def locale_language() -> str:
    """German under a German locale, else English."""
    named = next(filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), "")
    with suppress(ValueError):
        named = named or locale.getlocale()[0] or ""  # Windows: "German_Austria"
    return "de" if named.lower().startswith(("de", "german", "gsw")) else "en"
