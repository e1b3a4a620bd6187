"""One table per loaded source, under its guideline's headings: loading a table replaces a whole source."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from faszikel.loaders.tables.headings import read_heading
from faszikel.ontology.audiences import STAFF
from faszikel.ontology.headings import heading_for
from faszikel.ontology.rdf.namespaces import FZ
from faszikel.ontology.registry import fields
from faszikel.shapes.access.policy import policy_of
from faszikel.shapes.access.unknown_headings import is_internal, suggests
from faszikel.sparql.exports.fonds import chosen, profile_name, read_finding_aid, read_outline
from faszikel.sparql.exports.job import ExportJob, file_stem
from faszikel.sparql.exports.model import ExportUnit
from faszikel.sparql.exports.tables.cells import CellsByColumn, ColumnKey, TableStyle, cells_of
from faszikel.sparql.run import select_rows

_FIRST = ("levelAsStated", "reference", "title", "date")
_LAST = ("iri", "statedParent")
_OWN_WORDS = {
    "statedParent": {"de": "Übergeordnete IRI", "en": "Parent IRI"},
    "from": {"de": "Laufzeit von", "en": "Date from"},
    "to": {"de": "Laufzeit bis", "en": "Date to"},
    "note": {"de": "Notiz", "en": "as noted"},
}
_MOST_NOTES = 300  # columns


@dataclass(frozen=True)
class ExportTable:
    stem: str
    headings: list[str]
    rows: list[list[str]]
    levels: list[str]  # of each row


def _field_heading(name: str, style: TableStyle) -> str:
    """The guideline's word, unless the loader would take that for something else."""
    field = fields()[name]
    own = _OWN_WORDS.get(name, {}).get(style.language, "")
    words = (own, heading_for(field, style.options.guidelines, style.language), *field.labels.values())
    for word in (*words, *(word for known in field.headings.values() for word in known)):
        read = read_heading(word, style.options)
        if read.field is field and not read.part and not read.measure:
            return word
    return field.labels[style.language]


def _heading(column: ColumnKey, style: TableStyle) -> str:
    kind, name = column
    if kind == "date":
        return _OWN_WORDS[name][style.language]
    if kind != "note":
        return _field_heading(name, style) + (" GND" if kind == "gnd" else "")
    # A note must not turn into a field, unless that keeps it as closed as its label does.
    read = read_heading(name, style.options)
    harmless = not (read.field or read.part) or (read.field and read.field.restricts and suggests(name))
    return name if harmless and name.strip() else f"{name} – {_OWN_WORDS['note'][style.language]}".strip(" –")


def _fold_rare_notes(rows: list[CellsByColumn]) -> None:
    """A sheet has room for only so many columns."""
    labels = dict.fromkeys(
        name for row in rows for kind, name in row if kind == "note" and not suggests(name)
    )
    rare = set(list(labels)[_MOST_NOTES:])
    for row in rows if rare else ():
        for _, label in [column for column in row if column[0] == "note" and column[1] in rare]:
            target = row.setdefault(("field", "internalNote" if is_internal(label) else "note"), [])
            target[:] = ["\n\n".join([*target, *(f"{label}: {text}" for text in row.pop(("note", label)))])]


def _pieces(text: str, longest: int) -> Iterator[str]:
    """Cut at paragraphs where possible, as loading sets the pieces off by an empty line."""
    while len(text) > longest:
        cut = next((at for mark in ("\n\n", "\n", " ") if (at := text.rfind(mark, 1, longest)) > 0), longest)
        yield text[:cut]
        text = text[cut:].lstrip()
    yield text


def _table(
    stem: str, units: list[ExportUnit], style: TableStyle, order: list[str], kept: Iterable[str], longest: int
) -> ExportTable:
    rows = [cells_of(unit, style) for unit in units]
    _fold_rare_notes(rows)
    widths = {("field", name): 1 for name in (*_FIRST, *kept) if name in fields()}
    for row in rows:
        for column, texts in row.items():
            if longest and any(len(text) > longest for text in texts):
                texts = row[column] = [piece for text in texts for piece in _pieces(text, longest)]
            if len(texts) > widths.get(column, 0):
                widths[column] = len(texts)
    places = {
        name: place for place, name in enumerate(dict.fromkeys((_FIRST[0], *order, *_FIRST, *fields())))
    }

    def position(column: ColumnKey) -> tuple[bool, bool, int, bool]:
        kind, name = column
        place = 0 if kind == "note" else places["date" if kind == "date" else name]
        return kind == "field" and name in _LAST, kind == "note", place, kind != "field"

    columns = [(column, index) for column in sorted(widths, key=position) for index in range(widths[column])]
    spots = {spot: number for number, spot in enumerate(columns)}
    body = [[""] * len(columns) for _ in rows]
    for row, line in zip(rows, body, strict=True):
        for column, texts in row.items():
            for index, text in enumerate(texts):
                line[spots[column, index]] = text
    return ExportTable(
        stem, [_heading(column, style) for column, _ in columns], body, [unit.level for unit in units]
    )


def tables(job: ExportJob, longest: int = 0) -> Iterator[ExportTable]:
    """`longest` is the most characters that a cell may have; a longer text goes on in a further column."""
    view, outline = job.view, read_outline(job.view)
    wanted = {fonds.aid for fonds in chosen(view, outline, job.keys)}
    about_sources = list(select_rows(view, "exports/columns"))
    overviews = {row["source"] for row in about_sources if row["overview"]}
    sources: dict[str, list[ExportUnit]] = {}
    for unit in (unit for top in outline.tops for unit, _ in top.walk()):
        if unit.facts["inFindingAid"] == unit.iri:
            sources.setdefault(unit.facts.get("source", unit.iri), []).append(unit)
    simplified = 0
    for source, tops in sources.items():
        if job.keys and wanted.isdisjoint(top.iri for top in tops):
            continue
        if source in overviews:
            job.notify(
                f"'{tops[0].first('title')}' is a Tektonik, which a table cannot replace; it is left out."
            )
            continue
        profile = view.profile(profile_name(tops[0]))
        style = TableStyle(profile.options(None), policy_of(profile), view.audience, job.language)
        units = []
        for top in tops if any(top.parent for top in tops) else sorted(tops, key=lambda top: top.rank):
            whole = read_finding_aid(view, top.iri)[top.iri]
            whole.parent = top.parent
            units += [unit for unit, _ in whole.walk()]
        simplified += any(unit.links or unit.identifiers or unit.internal_part for unit in units)
        # An empty column can be a statement: under some guidelines, a missing period closes a unit.
        kept = [row["field"].removeprefix(FZ) for row in about_sources if row["source"] == source]
        stem = file_stem(tops[0].first("reference") or tops[0].first("title"), tops[0].key)
        yield _table(stem, units, style, profile.settings("profile.toml").get("template", []), kept, longest)
    if view.audience != STAFF:
        job.notify(
            "These tables lack what is closed. To edit a table and load it again, export it for --audience staff."
        )
    elif simplified:
        job.notify(
            f"In {simplified:,} of these tables, links, further identifiers or internal parts are given as text."
            " They stay text if the table is loaded again."
        )
