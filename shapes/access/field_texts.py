"""Lists a block's texts by field, and recognises a text that was withheld when it turns up in a public field."""

from collections.abc import Iterable, Iterator, Set
from functools import cache

from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.rdf.ntriples import key_of, rico, text_of
from faszikel.ontology.rdf.predicates import FIELD, FULL_REFERENCE, LABEL, TEXT, URL
from faszikel.ontology.registry import fields

NOTE_PREFIX = "note: "  # before a label, where it stands among the names of fields
_SHORTEST_TEXT = 4  # a shorter text, such as a tick, recurs by chance
_IDENTIFIER_TYPE, _IDENTIFIER_VALUE = rico("type"), rico("textualValue")
_ON_PARTS = frozenset({FIELD, URL, LABEL, TEXT, _IDENTIFIER_TYPE, _IDENTIFIER_VALUE})
# What a key says of a unit's paragraph or field.
_WITHHELD, _PARTLY_INTERNAL, _SHOWN = "withheld", "partly internal", "shown"

FieldText = tuple[str, str]  # the name of a field or the label of a note, and a text


@cache
def _field_names(of_record: bool) -> dict[str, str]:
    """Return the name of each field of a unit or of an authority record, by its predicate."""
    describes = "Agent" if of_record else "RecordResource"
    return {f"<{field.property}>": name for name, field in fields().items() if field.describes == describes}


def texts_by_field(block: Block) -> Iterator[FieldText]:
    """Yield each of a block's texts, after the name of its field or the label of its note."""
    names, parts = _field_names(block.is_record), dict[str, dict[str, str]]()
    for subject, predicate, term in block.statements():
        if predicate in _ON_PARTS and subject != block.subject:
            parts.setdefault(subject, {})[predicate] = text_of(term)
        elif predicate in names:
            yield names[predicate], text_of(term)
    for values in parts.values():
        if URL in values:
            yield values.get(FIELD, "digitalCopy").removeprefix(FZ), values[URL]
        elif TEXT in values:
            yield NOTE_PREFIX + values.get(LABEL, ""), values[TEXT]
        elif _IDENTIFIER_VALUE in values:
            yield NOTE_PREFIX + values.get(_IDENTIFIER_TYPE, ""), values[_IDENTIFIER_VALUE]


def _paragraphs(texts: Iterable[str]) -> set[str]:
    return {
        paragraph for text in texts for paragraph in text.split("\n\n") if len(paragraph) >= _SHORTEST_TEXT
    }


def _keys(block: Block, meaning: str, texts: Iterable[str]) -> set[str]:
    """Return keys that say something of a unit's texts. They outlast a change of either its key or its code."""
    units = list(filter(None, (key_of(block.subject), block.text(FULL_REFERENCE))))
    return {make_key(meaning, unit, text) for text in texts for unit in units}


def keys_of_withheld_texts(block: Block, withheld: Set[FieldText], shown: Set[FieldText]) -> set[str]:
    """Return the keys by which `fields_with_withheld_texts` recognises a block's withheld texts later."""
    paragraphs = _paragraphs(text for _, text in withheld)
    # A note for staff may quote a text after the name of the element or column in which it stood.
    paragraphs |= _paragraphs(paragraph.partition(": ")[2] for paragraph in paragraphs)
    return _keys(block, _WITHHELD, paragraphs - _paragraphs(text for _, text in shown))


def keys_of_internal_parts(block: Block, withheld: Set[FieldText], shown: Set[FieldText]) -> set[str]:
    """Like `keys_of_withheld_texts`, for public fields of which the source marks all or part as internal.

    Such a text may be corrected when its mark is dropped. So any text of that field is suspect but those shown now.
    """
    names = {name for name, _ in withheld}
    shown_paragraphs = _paragraphs(text for name, text in shown if name in names)
    return _keys(block, _PARTLY_INTERNAL, names) | _keys(block, _SHOWN, shown_paragraphs)


def fields_with_withheld_texts(shown: Block, keys: Set[str]) -> set[str]:
    """Return the fields of a redacted block that hold, or may hold, a text which was withheld."""
    found = set()
    for name, text in texts_by_field(shown):
        paragraphs = _paragraphs([text])
        if not keys.isdisjoint(_keys(shown, _WITHHELD, paragraphs)):
            found.add(name)
        elif not keys.isdisjoint(_keys(shown, _PARTLY_INTERNAL, [name])):
            found.update(
                name for paragraph in paragraphs if keys.isdisjoint(_keys(shown, _SHOWN, [paragraph]))
            )
    return found
