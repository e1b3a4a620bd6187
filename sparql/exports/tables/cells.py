"""A unit as the cells of a row, written so that loading them gives the unit back, and no more open than it was."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from faszikel.loaders.model import ReadOptions
from faszikel.loaders.tables.values import split
from faszikel.ontology.audiences import PUBLIC, READING_ROOM, STAFF
from faszikel.ontology.dates import read_dates
from faszikel.ontology.headings import heading_for
from faszikel.ontology.levels import level_index, levels
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.registry import Field, fields
from faszikel.shapes.access.policy import AccessPolicy
from faszikel.shapes.access.protection_periods import decide
from faszikel.shapes.access.unit_access import AccessStatements
from faszikel.shapes.access.unknown_headings import suggests
from faszikel.sparql.exports.model import ExportLink, ExportUnit

# A column holds a field ("field", name), the GND ids of its names ("gnd", name), a note ("note", label),
# or one end of the machine-readable dates ("date", "from" or "to"). Several texts take several columns.
ColumnKey = tuple[str, str]
CellsByColumn = dict[ColumnKey, list[str]]

_ADDED = {"de": "ergänzt", "en": "added"}
_ENDS = {"closedOnSiteUntil": "blockEnd", "closedOnlineUntil": "onlineBlockEnd"}


@dataclass(frozen=True)
class TableStyle:
    options: ReadOptions
    policy: AccessPolicy
    audience: str
    language: str


def _level(unit: ExportUnit, style: TableStyle) -> str:
    stated, level = unit.first("levelAsStated"), levels().get(unit.level)
    index = level_index(style.options.guidelines)
    if level is None or (stated and index.find(stated) is level):
        return stated
    word = heading_for(level, style.options.guidelines, style.language)
    word = word if index.find(word) is level else level.name
    return f"{word} ({_ADDED[style.language]})" if "implied" in unit.facts else word


def _listed(texts: list[str], field: Field) -> list[str]:
    """In one cell, where that reads back the same."""
    for joined in (" | ".join(texts), f"{' | '.join(texts)} |"):
        if list(split(joined, field)) == texts:
            return [joined]
    return texts if len(texts) == 1 else [cell for text in texts for cell in _listed([text], field)]


def _as_text(link: ExportLink) -> str:
    return link.url if link.label in ("", link.url) else f"{link.label} <{link.url}>"


def _said_internally(part: ExportUnit, language: str) -> Iterator[tuple[str, str]]:
    for name, texts in part.values.items():
        field = fields()[name]
        for text in texts:
            own = field.audience == STAFF and not field.restricts
            yield (name, text) if own else ("internalNote", f"{field.labels[language]}: {text}")
    for label, text in (*part.notes, *part.identifiers):
        yield "internalNote", f"{label}: {text}" if label else text
    yield from (("internalNote", _as_text(link)) for link in part.links)
    yield from (("internalNote", copy.url) for copy in part.copies)


def _bears_on_access(part: ExportUnit, policy: AccessPolicy) -> bool:
    counted = {*policy.stating, "date", "birthDate", "deathDate", "reference", "title"}
    in_fields = any(name in counted or fields()[name].restricts for name in part.values)
    return in_fields or any(suggests(label) for label, _ in part.notes)


def _keep_closed(unit: ExportUnit, values: dict[str, list[str]], style: TableStyle) -> None:
    """States in the row what closed the unit from outside it: a mark in EAD, a hidden cell, the Tektonik."""
    is_top = unit.facts["inFindingAid"] == unit.iri
    closing = [unit, *unit.ancestors()] if is_top else [unit]
    # An added heading is internal only for as long as all its rows are.
    if any(
        "internal" in one.facts and ("implied" not in one.facts or "accessUnstated" in one.facts)
        for one in closing
    ):
        said = tuple((name, text) for name in style.policy.settings for text in values.get(name, ()))
        if not decide(AccessStatements(said), style.policy).internal:
            values["publicationStatus"] = ["intern"]
        return
    if "accessUnstated" in unit.facts:
        values["publicationStatus"] = ["Lesesaal"]
        return
    if not (unit.internal_part and _bears_on_access(unit.internal_part, style.policy)):
        closing.remove(unit)
    for fact, name in _ENDS.items():
        if days := [day for one in closing for day in one.facts.get(fact, "").split()]:
            values.setdefault(name, []).append(f"{date.fromisoformat(max(days)):%d.%m.%Y}")
    if unit in closing and "copiesClosedUntil" in unit.facts:
        values.setdefault("internalNote", []).extend(values.pop("digitalCopy", ()))


def _dates_beside(unit: ExportUnit, style: TableStyle) -> CellsByColumn:
    """Where the text alone gives other dates, and so other periods."""
    normal = unit.facts.get("normalDate")
    if not normal:
        return {}
    alone, stated = read_dates(unit.first("date"), style.options.dates), read_dates("", normal=normal)
    same = (str(alone.begin), str(alone.end)) == (unit.facts.get("beginningDate"), unit.facts.get("endDate"))
    if (same and "dateContradictsNormal" not in unit.facts) or not (stated.begin and stated.end):
        return {}
    return {("date", "from"): [str(stated.begin)], ("date", "to"): [str(stated.end)]}


def _gnd_ids(unit: ExportUnit, values: dict[str, list[str]]) -> CellsByColumn:
    """Also puts each field's names in the order of the source, which the ids follow."""
    cells: CellsByColumn = {}
    for field in dict.fromkeys(name.field for name in unit.names):
        names = [name for name in unit.names if name.field == field]
        if sorted(name.text for name in names) == values.get(field):
            values[field] = [name.text for name in names]
            if any(name.entity.gnd for name in names):
                cells["gnd", field] = [" | ".join(name.entity.gnd for name in names).strip()]
    return cells


def cells_of(unit: ExportUnit, style: TableStyle) -> CellsByColumn:
    registry, values = fields(), {name: list(texts) for name, texts in unit.values.items()}
    cells = _gnd_ids(unit, values) | _dates_beside(unit, style)
    # What was composed from other cells is composed again, so that it follows them and is hidden with them.
    composed = unit.facts.get("composedField", "").replace(FZ, "").split()
    for name in composed:
        if name != "title" or unit.facts.get("composedFrom") != f"{FZ}attributes":
            values.pop(name, None)
    parent = unit.parent if unit.facts["inFindingAid"] != unit.iri else None
    values |= {
        "iri": [unit.iri],
        "statedParent": [parent.iri if parent else ""],
        "levelAsStated": [_level(unit, style)],
    }
    if urls := [copy.url for copy in unit.copies if copy.url not in values.get("digitalCopy", ())]:
        values.setdefault("digitalCopy", []).extend(dict.fromkeys(urls))
    for link in unit.links:
        # A link is hidden with its field, so that is where it stays unless the field is open to all.
        field = registry.get(link.field, registry["note"])
        guarded = field.refers or field.audience != PUBLIC or field.name in style.policy.visibility
        name = field.name if guarded or field.name in ("permalink", "digitalCopy") else "webLink"
        name = name if guarded or link.url.startswith("http") else "relatedMaterial"
        if not any(link.url in text for text in values.get(name, ())):
            values.setdefault(name, []).append(link.url if name == "permalink" else _as_text(link))
    if unit.internal_part:
        for name, text in _said_internally(unit.internal_part, style.language):
            values.setdefault(name, []).append(text)
    if style.audience == STAFF:
        _keep_closed(unit, values, style)
    elif style.audience == READING_ROOM:
        values["publicationStatus"] = ["Lesesaal"]
    for name, texts in values.items():
        field = registry[name]
        if texts and field.kind != "Text":
            texts = ["\n\n".join(texts)] if field.kind == "Prose" else _listed(texts, field)
        cells["field", name] = texts
    for label, text in (*unit.notes, *((kind or "Kennung", text) for kind, text in unit.identifiers)):
        cells.setdefault(("note", label), []).append(text)
    return cells
