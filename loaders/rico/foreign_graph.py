"""Makes sources of the graph of other producers. Each tree belongs to the file that describes its top."""

from collections import Counter
from collections.abc import Collection

from faszikel.loaders.agents.records import as_record
from faszikel.loaders.files import InputFile
from faszikel.loaders.model import AuthorityRecord, ParsedSource, ParsedUnit, ReadOptions
from faszikel.loaders.rico.agents import AgentReader
from faszikel.loaders.rico.graph import InputGraph, TextLiteral, is_blank
from faszikel.loaders.rico.markup import prose
from faszikel.loaders.rico.node_text import address, called, kind_of, names
from faszikel.loaders.rico.syntax import LOCAL
from faszikel.loaders.rico.terms import GROUPS, TABLES, label, tail
from faszikel.loaders.rico.tree import RecordTree, read_tree
from faszikel.loaders.rico.units import RecordReader, add
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.ntriples import TRUE, fz, literal
from faszikel.ontology.registry import fields

FORMAT = "rico"


def _refer(unit: ParsedUnit, field: str, words: str, other: ParsedUnit) -> None:
    """By its code, which a view takes out if that unit is closed. A title could give away what is closed."""
    if code := other.first("reference"):
        add(unit, field, f"{words}: {code}")
    else:
        add(unit.internal_part(), field, f"{words}: {other.first('title') or other.first('sourceId')}")


def _keep_other_parents(tree: RecordTree, units: dict[str, ParsedUnit]) -> None:
    """A unit is closed by each of its parents, and not only by the one under which it is shown."""
    closing = [name for name, field in fields().items() if field.restricts or name == "accessConditions"]
    for node, others in tree.others.items():
        if not others:
            continue
        unit, inherited, current = units[node], {node}, node
        while current := tree.parent.get(current, ""):
            inherited.add(current)
        for other in others:
            _refer(unit, "relatedMaterial", "Also part of", units[other])
        for above in [units[n] for n in dict.fromkeys([*others, *tree.above(others)]) if n not in inherited]:
            unit.internal |= above.internal
            for name in closing:
                for text in above.values.get(name, ()):
                    add(unit, name, text)
            # A note's label may restrict too.
            if notes := [note for note in above.notes if note not in unit.notes]:
                unit.internal_part().notes += notes


def _read_units(
    graph: InputGraph, tree: RecordTree, sources: dict[InputFile, ParsedSource], options: ReadOptions
) -> dict[str, ParsedUnit]:
    units: dict[str, ParsedUnit] = {}
    owners: dict[str, InputFile] = {}
    describers = {
        file: RecordReader(graph, tree.stated, options, source.unmapped) for file, source in sources.items()
    }
    moved = Counter[tuple[InputFile, InputFile]]()
    for node in tree.order:
        parent, (home, line) = tree.parent.get(node, ""), graph.homes[node]
        file = owners[node] = owners.get(parent, home)
        unit = units[node] = ParsedUnit(units.get(parent), line if file == home else 0)
        moved[home, file] += file != home
        describers[file].describe(node, unit)
        if not (is_blank(node) or node.startswith(LOCAL) or unit.first("uuid")):
            unit.key = make_key("iri", node)
        for missing in tree.missing.get(node, ()):
            add(unit, "statedParent", address(missing))
            unit.facts += [] if parent else [(fz("missingParent"), literal(address(missing)))]
        if node in tree.circling:
            unit.facts.append((fz("parentCycle"), TRUE))
        sources[file].units.append(unit)
    for file, describer in describers.items():
        for unit, field, words, other in describer.references:
            _refer(unit, field, words, units[other])
        if count := describer.closed_copies:
            sources[file].notices.append(
                f"Copies with restrictions of their own are for staff alone ({count:,})."
            )
    for (home, file), count in (+moved).items():
        sources[home].notices.append(
            f"{count:,} of its units stand in a tree of {file.name}, and are kept there."
        )
    _keep_other_parents(tree, units)
    return units


def _keep_the_rest(graph: InputGraph, sources: dict[InputFile, ParsedSource]) -> None:
    """What belongs to no unit and no agent, such as the finding aid's own description."""
    kept: dict[InputFile, Counter[str]] = {file: Counter() for file in sources}
    rest = [(node, name) for node in graph.said for name in graph.unread(node)]
    whole = {node for node, name in rest if name in GROUPS["names"]}
    for node, name in rest:
        for value in graph.peek(node, name):
            home = graph.homes.get(node) or graph.homes.get(value if isinstance(value, str) else "")
            text = prose(value) if isinstance(value, TextLiteral) else address(value) or called(graph, value)
            if home and text:
                about = address(node) or called(graph, node)
                sources[home[0]].notes.append((f"{about} {label(name)}".strip(), text))
                kept[home[0]][tail(name)] += 1
    for node, (file, _) in graph.homes.items():
        if node not in graph.units and kind_of(graph, node) in ("", "Place") and node not in whole:
            best, *others = dict.fromkeys(text for text, _ in names(graph, node)) or [""]
            sources[file].notes += [(f"Other name of {best}", other) for other in others]
            kept[file].update("name" for _ in others)
    for file, counts in kept.items():
        if counts:
            listed = ", ".join(f"{name} ({count:,})" for name, count in counts.most_common())
            sources[file].notices.append(
                f"kept as notes for staff, being about no unit and no agent: {listed}."
            )


def _tell_of_gaps(graph: InputGraph, tree: RecordTree, sources: dict[InputFile, ParsedSource]) -> None:
    gaps: dict[InputFile, dict[str, None]] = {file: {} for file in sources}
    for node, (file, _) in graph.homes.items():
        if node in tree.stated:
            named = graph.nodes(node, *GROUPS["parents"], *GROUPS["subjects"], *TABLES["naming"])
            gaps[file].update({other: None for other in named if other not in graph.homes})
    for node in graph.said.keys() - graph.homes.keys():
        for parent in graph.nodes(node, *GROUPS["parents"]):
            if parent in tree.stated:
                gaps[graph.homes[parent][0]][node] = None
    for file, nodes in gaps.items():
        if nodes:
            sources[file].notices.append(
                f"It refers to units, agents or subjects that no file describes ({len(nodes):,}, such as"
                f" {address(min(nodes))}). If other files do, give them all in one command."
            )


def read_sources(
    graph: InputGraph, files: Collection[InputFile], options: ReadOptions, whole: bool
) -> dict[InputFile, ParsedSource]:
    """`whole` is false if a file of the batch could not be read."""
    graph.simplify()
    sources = {file: ParsedSource(file.name, FORMAT) for file in files}
    tree = read_tree(graph)
    graph.units = tree.stated
    agents = AgentReader(graph, tree.stated)
    units = _read_units(graph, tree, sources, options)
    for node in () if whole else tree.missing:
        units[node].internal = True
        notice = "Units whose parent may be in a file that cannot be read are for staff alone."
        notices = sources[graph.homes[node][0]].notices
        notices += [] if notice in notices else [notice]
    records: dict[InputFile, dict[str, AuthorityRecord]] = {file: {} for file in files}
    for node in agents.nodes:
        file = graph.homes[node][0]
        if agent := agents.read(node, sources[file].unmapped):
            record = as_record(agent)
            if record.key in records[file]:
                record = as_record(agent, make_key(record.key, str(len(records[file]))))
            records[file][record.key] = record
    marks: dict[InputFile, str] = {}
    for node in (*tree.order, *agents.nodes, *graph.homes):
        marks.setdefault(graph.homes[node][0], "" if is_blank(node) or node.startswith(LOCAL) else node)
    for file, source in sources.items():
        source.records = list(records[file].values())
        if internal := sum(record.internal for record in source.records):
            source.notices.append(
                f"What it says of some agents beyond their names is for staff alone ({internal:,}): they are"
                " restricted, or have no authority record and are no provenance or holder."
            )
        source.title = next((unit.first("title") for unit in source.units), "")
        if marks.get(file) or not source.units:
            source.key = make_key(FORMAT, marks.get(file) or file.stem)
    _tell_of_gaps(graph, tree, sources)
    _keep_the_rest(graph, sources)
    return sources
