"""Turns a unit into the cells of a row. Loading the row gives the same unit again, and never a more open one."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from faszikel.core.i18n import ENGLISH, in_language, tr_context
from faszikel.loaders.model import ReadOptions
from faszikel.loaders.signs import PARENT_NOT_FOUND, SIGN_HEADING, make_wording
from faszikel.loaders.tables.values import split_cell
from faszikel.ontology.audiences import PUBLIC, READING_ROOM, STAFF
from faszikel.ontology.dates import read_dates
from faszikel.ontology.headings import heading_for
from faszikel.ontology.levels import ADDED_LEVEL_MARKS, level_index, levels
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.registry import Field, fields
from faszikel.shapes.access.headings.unknown_headings import meaning_of_heading
from faszikel.shapes.access.policy import AccessPolicy
from faszikel.shapes.access.protection_periods import decide_access
from faszikel.shapes.access.unit_access import AccessStatements
from faszikel.sparql.exports.model import ExportLink, ExportUnit

# A column's kind and name. It holds a field ("field", name), the GND ids of a field's names ("gnd", name), a note
# ("note", label), or one end of the machine-readable dates ("date", "from" or "to").
ColumnKey = tuple[str, str]
CellsByColumn = dict[ColumnKey, list[str]]  # several texts take several columns with the same heading
_TextsByField = dict[str, list[str]]

# Marks the level of a fonds or class that Faszikel added.
_ADDED_MARK = tr_context("after a level in a table", "added")
# Loading stores these words or decides access by them, so they are the same in every language.
_STATUS_INTERNAL = "intern"
_STATUS_READING_ROOM = "Lesesaal"
_UNTYPED_IDENTIFIER = "Kennung"
# The field in which a row states the end of a closure, by the fact that holds that end.
_BLOCK_END_FIELDS = {"closedOnSiteUntil": "blockEnd", "closedOnlineUntil": "onlineBlockEnd"}


@dataclass(frozen=True)
class TableStyle:
    """The profile's conventions and the user's choices that decide how a table is written."""

    options: ReadOptions
    policy: AccessPolicy
    audience: str
    language: str
    is_future: bool  # the view is of a future day, so every row is marked as internal


def _added_mark(language: str) -> str:
    mark = in_language(_ADDED_MARK, language)
    # With a mark that it does not know, the loader would publish an added heading over closed rows.
    return mark if mark in ADDED_LEVEL_MARKS else in_language(_ADDED_MARK, ENGLISH)


def _level_cell(unit: ExportUnit, style: TableStyle) -> str:
    """Return a word for the unit's level that the loader reads as that level. The source's word is preferred."""
    stated, level = unit.first("levelAsStated"), levels().get(unit.level)
    index = level_index(style.options.guidelines)
    if level is None or (stated and index.find(stated) is level):
        return stated
    word = heading_for(level, style.options.guidelines, style.language)
    if index.find(word) is not level:
        word = level.name
    return f"{word} ({_added_mark(style.language)})" if "implied" in unit.facts else word


def _list_cells(texts: list[str], field: Field) -> list[str]:
    """Return the values of a list in one cell, if loading splits that cell into the same values. Else in several."""
    for joined in (" | ".join(texts), f"{' | '.join(texts)} |"):
        if list(split_cell(joined, field)) == texts:
            return [joined]
    if len(texts) == 1:
        return texts
    return [cell for text in texts for cell in _list_cells([text], field)]


def _link_as_text(link: ExportLink) -> str:
    return link.url if link.label in ("", link.url) else f"{link.label} <{link.url}>"


def _field_for_link(link: ExportLink, policy: AccessPolicy) -> str:
    """Return the field in whose column a link is written.

    A link is hidden together with its field, so it stays in that field unless everyone may see the field.
    """
    registry = fields()
    field = registry.get(link.field, registry["note"])
    if field.refers or field.audience != PUBLIC or field.name in policy.visibility:
        return field.name
    if not link.url.startswith("http"):
        return "relatedMaterial"
    return field.name if field.name in ("permalink", "digitalCopy") else "webLink"


def _internal_texts(internal: ExportUnit, language: str) -> Iterator[tuple[str, str]]:
    """Yield each statement of a unit's internal part as a field and a text. Only staff see those fields."""
    for name, texts in internal.values.items():
        field = fields()[name]
        keeps_its_field = field.audience == STAFF and not field.restricts
        for text in texts:
            yield (name, text) if keeps_its_field else ("internalNote", f"{field.labels[language]}: {text}")
    for label, text in (*internal.notes, *internal.identifiers):
        yield "internalNote", f"{label}: {text}" if label else text
    yield from (("internalNote", _link_as_text(link)) for link in internal.links)
    yield from (("internalNote", copy.url) for copy in internal.copies)


def _affects_access(internal: ExportUnit, policy: AccessPolicy) -> bool:
    """True if a unit's internal part has a field or note that can decide whether the unit is closed."""
    deciding = {
        *policy.access_fields,
        *policy.person_fields,
        "date",
        "birthDate",
        "deathDate",
        "reference",
        "title",
    }
    has_deciding_field = any(name in deciding or fields()[name].restricts for name in internal.values)
    return has_deciding_field or any(meaning_of_heading(label) for label, _ in internal.notes)


def _is_marked_internal(unit: ExportUnit) -> bool:
    """True if the unit is internal in its own right. An added heading is internal only while all its rows are."""
    return "internal" in unit.facts and ("implied" not in unit.facts or "accessUnstated" in unit.facts)


def _state_closure(unit: ExportUnit, values: _TextsByField, style: TableStyle) -> None:
    """Add to `values` each closure that the row would otherwise lose.

    A unit can be closed by a mark in EAD, by a hidden cell or by the Tektonik, and none of these is in its fields.
    """
    # Only the units above a source's top are missing from its table.
    closing_units = [unit, *unit.ancestors()] if unit.is_top_of_finding_aid else [unit]
    if any(map(_is_marked_internal, closing_units)):
        statements = tuple((name, text) for name in style.policy.settings for text in values.get(name, ()))
        if not decide_access(AccessStatements(statements), style.policy).internal:
            values["publicationStatus"] = [_STATUS_INTERNAL]
        return
    if "accessUnstated" in unit.facts:
        values["publicationStatus"] = [_STATUS_READING_ROOM]
        return
    # The row states the unit's own periods already, unless they follow from its internal part.
    if not (unit.internal_part and _affects_access(unit.internal_part, style.policy)):
        closing_units.remove(unit)
    for fact, name in _BLOCK_END_FIELDS.items():
        if days := [day for closing in closing_units for day in closing.facts.get(fact, "").split()]:
            values.setdefault(name, []).append(f"{date.fromisoformat(max(days)):%d.%m.%Y}")
    if unit in closing_units and "copiesClosedUntil" in unit.facts:
        values.setdefault("internalNote", []).extend(values.pop("digitalCopy", ()))


def _sign_cells(unit: ExportUnit) -> CellsByColumn:
    """Return the unit's signs and its missing parent, so that the row raises the same questions when it is loaded."""
    signs = unit.facts.get("sign", "").splitlines()
    signs += [
        make_wording(PARENT_NOT_FOUND, parent) for parent in unit.facts.get("missingParent", "").splitlines()
    ]
    return {("note", SIGN_HEADING): ["\n".join(signs)]} if signs else {}


def _normal_date_cells(unit: ExportUnit, style: TableStyle) -> CellsByColumn:
    """Return the machine-readable dates, if the dates' text alone would give other dates and so other periods."""
    normal = unit.facts.get("normalDate")
    if not normal:
        return {}
    from_text = read_dates(unit.first("date"), style.options.dates)
    from_normal = read_dates("", normal=normal)
    in_catalogue = (unit.facts.get("beginningDate"), unit.facts.get("endDate"))
    text_gives_same_dates = (str(from_text.begin), str(from_text.end)) == in_catalogue
    if text_gives_same_dates and "dateContradictsNormal" not in unit.facts:
        return {}
    if not (from_normal.begin and from_normal.end):
        return {}
    return {("date", "from"): [str(from_normal.begin)], ("date", "to"): [str(from_normal.end)]}


def _gnd_id_cells(unit: ExportUnit, values: _TextsByField) -> CellsByColumn:
    """Return the GND ids of each field's names. This also puts the names in `values` into the order of the ids."""
    cells: CellsByColumn = {}
    for field in dict.fromkeys(name.field for name in unit.names):
        names = [name for name in unit.names if name.field == field]  # in the order of the source
        if sorted(name.text for name in names) == values.get(field):
            values[field] = [name.text for name in names]
            if any(name.entity.gnd for name in names):
                cells["gnd", field] = [" | ".join(name.entity.gnd for name in names).strip()]
    return cells


def _remove_composed_values(unit: ExportUnit, values: _TextsByField) -> None:
    """Remove the values that Faszikel composed from other cells.

    Loading composes them again, so that they follow those cells and are hidden with them.
    """
    for name in unit.facts.get("composedField", "").replace(FZ, "").split():
        if name != "title" or unit.facts.get("composedFrom") != f"{FZ}attributes":
            values.pop(name, None)


def _add_copies_and_links(unit: ExportUnit, values: _TextsByField, policy: AccessPolicy) -> None:
    """Add the unit's digital copies and links to `values` as text, unless a value has their address already."""
    if urls := [copy.url for copy in unit.copies if copy.url not in values.get("digitalCopy", ())]:
        values.setdefault("digitalCopy", []).extend(dict.fromkeys(urls))
    for link in unit.links:
        name = _field_for_link(link, policy)
        if not any(link.url in text for text in values.get(name, ())):
            values.setdefault(name, []).append(link.url if name == "permalink" else _link_as_text(link))


def build_cells(unit: ExportUnit, style: TableStyle) -> CellsByColumn:
    """Return the cells of a unit's row."""
    values = {name: list(texts) for name, texts in unit.values.items()}
    cells = _gnd_id_cells(unit, values) | _normal_date_cells(unit, style)
    _remove_composed_values(unit, values)
    parent = None if unit.is_top_of_finding_aid else unit.parent
    values |= {
        "iri": [unit.iri],
        "statedParent": [parent.iri if parent else ""],
        "levelAsStated": [_level_cell(unit, style)],
    }
    _add_copies_and_links(unit, values, style.policy)
    if unit.internal_part:
        for name, text in _internal_texts(unit.internal_part, style.language):
            values.setdefault(name, []).append(text)
    if style.audience == STAFF:
        _state_closure(unit, values, style)
        cells |= _sign_cells(unit)
    elif style.is_future:
        values["publicationStatus"] = [_STATUS_INTERNAL]
    elif style.audience == READING_ROOM:
        values["publicationStatus"] = [_STATUS_READING_ROOM]
    registry = fields()
    for name, texts in values.items():
        field = registry[name]
        if texts and field.kind != "Text":
            texts = ["\n\n".join(texts)] if field.kind == "Prose" else _list_cells(texts, field)
        cells["field", name] = texts
    for label, text in unit.notes:
        cells.setdefault(("note", label), []).append(text)
    for id_type, text in unit.identifiers:
        cells.setdefault(("note", id_type or _UNTYPED_IDENTIFIER), []).append(text)
    return cells
