"""Names the kinds of node and of GND record for a reader."""

from faszikel.core.i18n import Text, tr_context

# In English a kind is shown as it is stored, since scripts read it.
_KINDS = {
    "Person": tr_context("kind of name", "Person"),
    "Family": tr_context("kind of name", "Family"),
    "CorporateBody": tr_context("kind of name", "CorporateBody"),
    "Agent": tr_context("kind of name", "Agent"),
    "Place": tr_context("kind of name", "Place"),
    "Concept": tr_context("kind of name", "Concept"),
    "Territory": tr_context("kind of name", "Territory"),
    "Event": tr_context("kind of name", "Event"),
    "Work": tr_context("kind of name", "Work"),
    "Name": tr_context("kind of name", "Name"),
}


def describe_kind(kind: str) -> Text:
    return _KINDS.get(kind, kind)
