"""Chooses the heading of each column. The loader must read a heading as that same column, in any language."""

from faszikel.core.i18n import ENGLISH, in_language, tr_context
from faszikel.loaders.tables.headings import read_heading
from faszikel.ontology.headings import heading_for
from faszikel.ontology.registry import fields
from faszikel.shapes.access.headings.unknown_headings import meaning_of_heading
from faszikel.sparql.exports.tables.cells import ColumnKey, TableStyle

_DATE_ENDS = {
    "from": tr_context("column heading", "Date from"),
    "to": tr_context("column heading", "Date to"),
}
_NOTE_SUFFIX = tr_context("after the heading of a column of notes", "as noted")
# These words are tried before the guideline's, by field. German heads the field for notes with the notes' suffix.
_PREFERRED_HEADINGS = {"statedParent": tr_context("column heading", "Parent IRI"), "note": _NOTE_SUFFIX}


def _field_heading(name: str, style: TableStyle) -> str:
    """Return the guideline's word for a field. If the loader would misread that word, return another."""
    field = fields()[name]
    candidates = [heading_for(field, style.options.guidelines, style.language), *field.labels.values()]
    candidates += [word for words in field.headings.values() for word in words]
    if preferred := _PREFERRED_HEADINGS.get(name):
        candidates = [in_language(preferred, style.language), in_language(preferred, ENGLISH), *candidates]
    for word in candidates:
        column = read_heading(word, style.options)
        if column.field is field and not column.part and not column.measure:
            return word
    return field.labels[style.language]


def _date_heading(end: str, style: TableStyle) -> str:
    """Return the heading for one end of the dates. It is English if the loader does not know the translation."""
    heading = in_language(_DATE_ENDS[end], style.language)
    column = read_heading(heading, style.options)
    return heading if (column.name, column.part) == ("date", end) else in_language(_DATE_ENDS[end], ENGLISH)


def _note_heading(label: str, style: TableStyle) -> str:
    """Return a note's label, with a suffix if the loader would otherwise read the column as a field.

    A note may become a field only if that field keeps the unit as closed as the label does.
    """
    column = read_heading(label, style.options)
    stays_a_note = not column.field and not column.part
    stays_restricting = column.field and column.field.restricts and meaning_of_heading(label)
    if label.strip() and (stays_a_note or stays_restricting):
        return label
    return f"{label} – {in_language(_NOTE_SUFFIX, style.language)}".strip(" –")


def column_heading(column: ColumnKey, style: TableStyle) -> str:
    """Return a column's heading in the table's language."""
    kind, name = column
    if kind == "date":
        return _date_heading(name, style)
    if kind == "note":
        return _note_heading(name, style)
    heading = _field_heading(name, style)
    return f"{heading} GND" if kind == "gnd" else heading
