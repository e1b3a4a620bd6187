"""Picks from a block the texts that bear on access."""

import re
from functools import cache

from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.ontology.rdf.ntriples import text_of
from faszikel.ontology.registry import fields
from faszikel.shapes.access.headings.labelled_notes import NOTE, labelled_notes
from faszikel.shapes.access.headings.unknown_headings import meaning_of_heading
from faszikel.shapes.access.policy import AccessPolicy

_RESTRICTING_WORD = re.compile("sperr|frist|closed", re.I)


def may_mention_restriction(block: Block) -> bool:
    """True if a text has "Sperr", "Schutzfrist" or "closed". Without their first letters, case hardly matters."""
    texts = block.literals()
    return "perr" in texts or "PERR" in texts or "utzfrist" in texts or "losed" in texts


class AccessFieldReader:
    """Reads from a block the fields that bear on access under one policy."""

    def __init__(self, policy: AccessPolicy) -> None:
        registry = fields()
        restricting = {*policy.access_fields, *(name for name, field in registry.items() if field.restricts)}
        self.restricting = PredicateSet(f"<{registry[name].property}>" for name in restricting)
        self._free_text = {*policy.remarks, "reference", "title"}
        relevant = {*restricting, *self._free_text, *policy.supporting_fields}
        self._relevant_fields = {f"<{registry[name].property}>": name for name in relevant}
        prose = (field for field in registry.values() if field.kind == "Prose" and field.name not in relevant)
        self._other_fields = {f"<{field.property}>": field.name for field in (*prose, registry["title"])}

    def values(self, block: Block) -> tuple[tuple[str, str], ...]:
        """Return the field name and the text of each value that the policy reads."""
        values = []
        for subject, predicate, term in block.statements():
            name = self._relevant_fields.get(predicate)
            if not name or subject != block.subject:
                continue
            # Leaving out what cannot matter lets units with the same restrictions share one cached result.
            if name not in self._free_text or _RESTRICTING_WORD.search(term):
                values.append((name, text_of(term)))
        return tuple(values)

    def other_texts(self, block: Block) -> tuple[tuple[str, str], ...]:
        """Like `values`, for the title and the remaining prose and notes, where they speak of a restriction."""
        if not may_mention_restriction(block):
            return ()
        texts = []
        for _, predicate, term in block.statements():
            name = self._other_fields.get(predicate)
            if name and _RESTRICTING_WORD.search(term):
                texts.append((name, text_of(term)))
        for label, text in labelled_notes(block):
            if meaning_of_heading(label) != "restriction" and _RESTRICTING_WORD.search(text):
                texts.append((NOTE, text))
        return tuple(texts)


reader_for = cache(AccessFieldReader)
