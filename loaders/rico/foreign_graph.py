"""Turns another producer's graph into one source for each file. A tree belongs to the file that describes its top."""

from collections import Counter
from collections.abc import Collection

from faszikel.core.i18n import Message, tr, tr_plural
from faszikel.loaders.agents.records import build_authority_record
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import AuthorityRecord, ParsedSource, ParsedUnit, ReadOptions
from faszikel.loaders.notices import list_by_frequency
from faszikel.loaders.rico.agents import AgentReader
from faszikel.loaders.rico.graph import InputGraph, TextLiteral, has_absolute_iri
from faszikel.loaders.rico.markup import as_paragraphs
from faszikel.loaders.rico.node_names import display_name, is_agent, read_names, written_iri
from faszikel.loaders.rico.terms import GROUPS, TABLES, local_name, property_label
from faszikel.loaders.rico.tree import RecordTree, read_tree
from faszikel.loaders.rico.units import RecordReader, add_once
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.ntriples import TRUE, fz, literal
from faszikel.ontology.registry import fields

FORMAT = "rico"

_Sources = dict[InputFile, ParsedSource]


def read_foreign_graph(
    graph: InputGraph, files: Collection[InputFile], options: ReadOptions, all_readable: bool
) -> _Sources:
    """Return the source for each file. `all_readable` is false if another file of the batch could not be read."""
    graph.simplify()
    sources = {file: ParsedSource(file.name, FORMAT) for file in files}
    tree = read_tree(graph)
    graph.units = tree.all_parents
    agents = AgentReader(graph, tree.all_parents)
    units = _read_units(graph, tree, sources, options)
    if not all_readable:
        _withhold_units_without_parent(graph, tree, units, sources)
    _read_agents(graph, agents, sources)
    _set_titles_and_keys(graph, [*tree.order, *agents.nodes, *graph.locations], sources)
    _report_undescribed_nodes(graph, tree, sources)
    _keep_unread_statements(graph, sources)
    return sources


def _read_units(
    graph: InputGraph, tree: RecordTree, sources: _Sources, options: ReadOptions
) -> dict[str, ParsedUnit]:
    """Add each unit to the source that owns its tree, and return the units by node."""
    units: dict[str, ParsedUnit] = {}
    owners: dict[str, InputFile] = {}
    readers = {
        file: RecordReader(graph, tree.all_parents, options, source.unmapped)
        for file, source in sources.items()
    }
    moved = Counter[
        tuple[InputFile, InputFile]
    ]()  # units, by the file that describes them and by their owner
    for node in tree.order:
        parent = tree.parent.get(node, "")
        file, line = graph.locations[node]
        owner = owners[node] = owners.get(parent, file)
        if owner != file:
            moved[file, owner] += 1
            line = 0
        unit = units[node] = ParsedUnit(units.get(parent), line)
        readers[owner].fill_unit(node, unit)
        if has_absolute_iri(node) and not unit.first("uuid"):
            unit.key = make_key("iri", node)
        for missing in tree.missing_parents.get(node, ()):
            add_once(unit, "statedParent", written_iri(missing))
            if not parent:
                unit.facts.append((fz("missingParent"), literal(written_iri(missing))))
        if node in tree.in_cycle:
            unit.facts.append((fz("parentCycle"), TRUE))
        sources[owner].units.append(unit)
    for file, reader in readers.items():
        for unit, field_name, label, other_node in reader.references:
            _add_reference(unit, field_name, label, units[other_node])
        if count := reader.closed_copy_count:
            notice = tr("Copies with restrictions of their own are for staff alone ({count:,}).", count=count)
            sources[file].notices.append(notice)
    for (file, owner), count in moved.items():
        notice = tr_plural(
            "{count:,} of its units stands in a tree of {file}, and is kept there.",
            "{count:,} of its units stand in a tree of {file}, and are kept there.",
            count,
            file=owner.name,
        )
        sources[file].notices.append(notice)
    _apply_other_parents(tree, units)
    return units


def _add_reference(unit: ParsedUnit, field_name: str, label: str, other: ParsedUnit) -> None:
    """Refer to another unit by its reference code, which a view removes if that unit is closed.

    Without a code, the reference is for staff alone, because the title could give away a closed unit.
    """
    if code := other.first("reference"):
        add_once(unit, field_name, f"{label}: {code}")
    else:
        add_once(
            unit.internal_part(), field_name, f"{label}: {other.first('title') or other.first('sourceId')}"
        )


def _apply_other_parents(tree: RecordTree, units: dict[str, ParsedUnit]) -> None:
    """Refer to the parents that the tree does not use, and copy their restrictions and those above them.

    A unit is closed by each of its parents, and not only by the parent under which it is shown.
    """
    access_fields = [
        name for name, field in fields().items() if field.restricts or name == "accessConditions"
    ]
    for node, other_parents in tree.other_parents.items():
        if not other_parents:
            continue
        unit = units[node]
        # The restrictions on the unit's own path through the tree apply without being copied.
        own_path, current = {node}, node
        while current := tree.parent.get(current, ""):
            own_path.add(current)
        for parent in other_parents:
            _add_reference(unit, "relatedMaterial", "Also part of", units[parent])
        for ancestor in dict.fromkeys([*other_parents, *tree.ancestors(other_parents)]):
            if ancestor not in own_path:
                _copy_restrictions(units[ancestor], unit, access_fields)


def _copy_restrictions(ancestor: ParsedUnit, unit: ParsedUnit, access_fields: list[str]) -> None:
    unit.internal |= ancestor.internal
    for name in access_fields:
        for text in ancestor.values.get(name, ()):
            add_once(unit, name, text)
    # A note's label may restrict too.
    if notes := [note for note in ancestor.notes if note not in unit.notes]:
        unit.internal_part().notes += notes


def _withhold_units_without_parent(
    graph: InputGraph, tree: RecordTree, units: dict[str, ParsedUnit], sources: _Sources
) -> None:
    """Mark each unit with a missing parent as internal. The unreadable file might have closed that parent."""
    for node in tree.missing_parents:
        units[node].internal = True
    for file in {graph.locations[node].file for node in tree.missing_parents}:
        notice = tr("Units whose parent may be in a file that cannot be read are for staff alone.")
        sources[file].notices.append(notice)


def _read_agents(graph: InputGraph, agents: AgentReader, sources: _Sources) -> None:
    """Add each agent's authority record to the source whose file describes the agent."""
    records_by_file: dict[InputFile, dict[str, AuthorityRecord]] = {file: {} for file in sources}
    for node in agents.nodes:
        file = graph.locations[node].file
        if agent := agents.read(node, sources[file].unmapped):
            records, record = records_by_file[file], build_authority_record(agent)
            if record.key in records:
                record = build_authority_record(agent, make_key(record.key, str(len(records))))
            records[record.key] = record
    for file, source in sources.items():
        source.records = list(records_by_file[file].values())
        if internal_count := sum(record.internal for record in source.records):
            notice = tr(
                "What it says of some agents beyond their names is for staff alone ({count:,}): they are"
                " restricted, or have no authority record and are no provenance or holder.",
                count=internal_count,
            )
            source.notices.append(notice)


def _set_titles_and_keys(graph: InputGraph, nodes: list[str], sources: _Sources) -> None:
    """Give each source the title of its first unit, and a key from the IRI of the first of `nodes` in its file."""
    first_nodes: dict[InputFile, str] = {}
    for node in nodes:
        first_nodes.setdefault(graph.locations[node].file, node)
    for file, source in sources.items():
        if source.units:
            source.title = source.units[0].first("title")
        first_node = first_nodes.get(file)
        if first_node and has_absolute_iri(first_node):
            source.key = make_key(FORMAT, first_node)
        elif not source.units:
            source.key = make_key(FORMAT, file.stem)


def _report_undescribed_nodes(graph: InputGraph, tree: RecordTree, sources: _Sources) -> None:
    """Add a notice if a file's units have parents, children, agents or subjects that no file describes."""
    undescribed: dict[InputFile, set[str]] = {file: set() for file in sources}
    for node, (file, _) in graph.locations.items():
        if node in tree.all_parents:
            linked = graph.linked_nodes(node, *GROUPS["parents"], *GROUPS["subjects"], *TABLES["naming"])
            undescribed[file].update(other for other in linked if other not in graph.locations)
    for child in graph.properties.keys() - graph.locations.keys():
        for parent in graph.linked_nodes(child, *GROUPS["parents"]):
            if parent in tree.all_parents:
                undescribed[graph.locations[parent].file].add(child)
    for file, nodes in undescribed.items():
        if nodes:
            notice = tr(
                "It refers to units, agents or subjects that no file describes ({count:,}, such as {example})."
                " If other files do, give them all in one command.",
                count=len(nodes),
                example=written_iri(min(nodes)),
            )
            sources[file].notices.append(notice)


def _keep_unread_statements(graph: InputGraph, sources: _Sources) -> None:
    """Keep the statements about no unit and no agent, such as about the finding aid, as notes on the source."""
    counts_by_file: dict[InputFile, Counter[str]] = {file: Counter() for file in sources}
    unread = [(node, name) for node in graph.properties for name in graph.unread_properties(node)]
    for node, name in unread:
        for value in graph.peek(node, name):
            location = graph.locations.get(node)
            if isinstance(value, TextLiteral):
                text = as_paragraphs(value)
            else:
                text = written_iri(value) or display_name(graph, value)
                location = location or graph.locations.get(value)
            if location and text:
                subject = written_iri(node) or display_name(graph, node)
                sources[location.file].notes.append((f"{subject} {property_label(name)}".strip(), text))
                counts_by_file[location.file][local_name(name)] += 1
    # Of a place, a subject or a type, the units have used only the best name.
    names_already_kept = {node for node, name in unread if name in GROUPS["names"]}
    for node, (file, _) in graph.locations.items():
        if node not in graph.units and not is_agent(graph, node) and node not in names_already_kept:
            best, *other_names = dict.fromkeys(read_names(graph, node)) or [""]
            for other_name in other_names:
                sources[file].notes.append((f"Other name of {best}", other_name))
                counts_by_file[file]["name"] += 1
    for file, counts in counts_by_file.items():
        if counts:
            sources[file].notices.append(_describe_kept_notes(counts))


def _describe_kept_notes(counts: Counter[str]) -> Message:
    """Return a notice that counts the source's notes by property, the most frequent first."""
    return tr(
        "kept as notes for staff, being about no unit and no agent: {properties}.",
        properties=list_by_frequency(counts),
    )
