"""The wordings of the questions that many different texts share. Like every wording, they are never translated."""

import re

from faszikel.core.i18n import Text, tr

_OTHER_REMARKS = re.compile(r"(\w+): …")
_WORD_IN_PASSING = re.compile(r"… (.+) …")


def wording_for_remarks(field: str) -> str:
    """Return the wording for all short remarks in a field that could be anything."""
    return f"{field}: …"


def wording_for_word(word: str) -> str:
    """Return the wording for all texts that have a restricting word among words on another subject."""
    return f"… {word} …"


def describe_statement(wording: str) -> Text:
    """Say what a question of the kind STATEMENT is about, in the user's language."""
    if remarks := _OTHER_REMARKS.fullmatch(wording):
        return tr("Short remarks in the field {field} that may be markings", field=remarks[1])
    if word := _WORD_IN_PASSING.fullmatch(wording):
        return tr("Texts in which the word '{word}' may be a marking", word=word[1])
    return wording
