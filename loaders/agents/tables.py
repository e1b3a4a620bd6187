"""Reads rows that describe agents or archives, under the headings of AtoM, ISAAR(CPF) or ISDIAH."""

import re
from collections.abc import Iterable, Sequence

from faszikel.core.i18n import tr
from faszikel.loaders.agents.records import (
    AgentPeriod,
    AgentRelation,
    ParsedAgent,
    add_records,
    build_authority_record,
    find_agent_kind,
)
from faszikel.loaders.model import AuthorityRecord, ParsedName, ParsedSource, ReadOptions
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.headings import fold
from faszikel.ontology.keys import make_key
from faszikel.ontology.registry import Field, field_index, fields

NumberedRows = Iterable[tuple[int, Sequence[str]]]

_UNIT_FIELDS = ("title", "reference", "date", "levelAsStated", "orderNumber")
# One of these must stand beside a column "Name", which alone could also head a list of personal files.
_AGENT_ONLY_FIELDS = ("existDates", "agentType", "archiveIdentifier", "agentPredecessor", "agentSuccessor")
_ARCHIVE_ONLY_FIELDS = ("archiveIdentifier", "archiveType", "archiveOpeningTimes", "archiveHoldings")
_NON_ARCHIVE_FIELDS = ("agentType", "agentOccupation", "agentBirthPlace")
_FORENAME_HEADINGS = ("vorname", "vornamen", "forename", "firstname")
_PERSON_HEADINGS = frozenset(
    map(fold, ("Lebensdaten", "Life dates", "Geburtsort", "Place of birth", *_FORENAME_HEADINGS))
)
_LIST_SEPARATOR = re.compile(r"[|\n]|;(?![^(]*\))")
_INTERNAL_HEADING = re.compile(r"\bintern(?:e[rsn]?|al)?\b|vertraulich|confidential", re.I)
# The columns of AtoM's table of relations.
_RELATION_HEADINGS = (
    *("subjectAuthorizedFormOfName", "objectAuthorizedFormOfName", "relationType"),
    *("description", "date", "startDate", "endDate"),
)
_FIELD_BY_RELATION_HEADING = {
    **dict.fromkeys(_RELATION_HEADINGS, "agentAssociate"),
    "subjectAuthorizedFormOfName": "authorisedName",
    "culture": "recordLanguage",
}
_MAX_DOWNWARD_ROWS = 200


def _find_agent_fields(headings: Sequence[str], options: ReadOptions) -> list[Field | None]:
    """Return the agent's field for each heading, or None. The archive's own headings come first."""
    index = field_index(options.guidelines, "Agent")
    own_headings = {fold(heading): fields().get(name) for heading, name in options.headings.items()}
    agent_fields = []
    for heading in headings:
        own_field = own_headings.get(fold(heading))
        agent_fields.append(
            own_field if own_field and own_field.describes == "Agent" else index.find(heading)
        )
    return agent_fields


def describes_agents(headings: Sequence[str], options: ReadOptions) -> bool:
    """True if a table with these headings describes agents, not units."""
    columns = zip(headings, _find_agent_fields(headings, options), strict=True)
    heading_by_field = {field.name: fold(heading) for heading, field in columns if field}
    unit_fields = {field.name for field in map(field_index(options.guidelines).find, headings) if field}
    if "authorisedName" not in heading_by_field or "title" in unit_fields:
        return False
    name_heading = heading_by_field["authorisedName"]
    if "formofname" in name_heading or "namensform" in name_heading:
        return True
    points_to_agents = name_heading != "name" or any(name in heading_by_field for name in _AGENT_ONLY_FIELDS)
    return points_to_agents and unit_fields.isdisjoint(_UNIT_FIELDS)


def _guess_table_kind(headings: Sequence[str], agent_fields: Sequence[Field | None]) -> str:
    """Return "Person" or "Archive" if the columns show that the table describes those, or else an empty text."""
    if not _PERSON_HEADINGS.isdisjoint(map(fold, headings)):
        return "Person"
    names = {field.name for field in agent_fields if field}
    if not names.isdisjoint(_ARCHIVE_ONLY_FIELDS) and names.isdisjoint(_NON_ARCHIVE_FIELDS):
        return "Archive"
    return ""


def _field_for_unknown_heading(heading: str, options: ReadOptions) -> Field | None:
    """Return a field that keeps an unknown column from the public, or None if it may become a public note."""
    bare_heading = _INTERNAL_HEADING.sub("", heading)  # a status counts even in an internal column
    unit_field = field_index(options.guidelines).find(bare_heading)
    is_status = field_index(options.guidelines, "Agent").find(bare_heading) is fields()["recordStatus"]
    # A restriction of access must not become a public note. As a status, it keeps the record internal.
    if is_status or (unit_field and unit_field.restricts):
        return fields()["recordStatus"]
    if _INTERNAL_HEADING.search(heading) or (unit_field and unit_field.audience != PUBLIC):
        return fields()["agentInternalNote"]
    return None


def _choose_field(field: Field | None, heading: str, of_archives: bool, options: ReadOptions) -> Field | None:
    """Return the field for a column, given the field that its heading names and what the table describes."""
    if field is None:
        return _field_for_unknown_heading(heading, options)
    if of_archives:
        return fields()["archiveTown"] if fold(heading) == "ort" else field
    if field.name == "archiveIdentifier":
        return fields()["recordIdentifier"]
    if field.name == "archiveWebsite":
        return fields()["agentLinks"]
    # An archive's address or telephone number is public, but that of any other agent is not.
    return fields()["agentInternalNote"] if field.name.startswith("archive") else field


def _add_cell(agent: ParsedAgent, field: Field, heading: str, text: str) -> None:
    if field.name == "existDates":
        agent.existence = AgentPeriod(", ".join(filter(None, (agent.existence.text, text))))
    elif field.audience != PUBLIC and field.kind == "Prose":
        # Several columns may share an internal field, so the text keeps its heading.
        has_fields_own_heading = fold(heading) == fold(field.labels["de"])
        agent.add(field.name, text if has_fields_own_heading else f"{heading}: {text}")
    else:
        values = _LIST_SEPARATOR.split(text) if field.kind == "List" else [text]
        for value in filter(None, map(str.strip, values)):
            if field.names:
                agent.relations.append(AgentRelation(ParsedName(field.name, value)))
            else:
                agent.add(field.name, value)


def _add_row(
    agent: ParsedAgent, row: Sequence[str], columns: Sequence[tuple[str, Field | None]], source: ParsedSource
) -> None:
    """Add a row's cells to an agent. `columns` holds each column's heading and field."""
    forenames = []
    for position, cell in enumerate(row):
        text = cell.strip()
        if text in ("", "NULL"):
            continue
        heading, field = columns[position] if position < len(columns) else ("", None)
        heading = heading or f"Column {position + 1}"  # stored as a note's label, so not translated
        if fold(heading) in _FORENAME_HEADINGS:
            forenames.append(text)
        elif field:
            _add_cell(agent, field, heading, text)
        else:
            agent.notes.append((heading, text))
            source.unmapped[heading] += 1
    if forenames:
        surname, *other_names = agent.values.get("authorisedName", [""])
        full_name = ", ".join(filter(None, (surname, " ".join(forenames))))
        agent.values["authorisedName"] = [full_name, *other_names]


def _read_agents(
    source: ParsedSource, headings: Sequence[str], rows: NumberedRows, options: ReadOptions
) -> list[ParsedAgent]:
    """Return an agent for each row that is not empty."""
    agent_fields = [
        fields()["authorisedName"] if fold(heading) in _FORENAME_HEADINGS else field
        for heading, field in zip(headings, _find_agent_fields(headings, options), strict=True)
    ]
    table_kind = _guess_table_kind(headings, agent_fields)
    of_archives = table_kind == "Archive"
    default_kind = "CorporateBody" if of_archives else table_kind
    columns = [
        (heading, _choose_field(field, heading, of_archives, options))
        for heading, field in zip(headings, agent_fields, strict=True)
    ]
    source.columns += [(heading, field.name if field else "") for heading, field in columns if heading]
    agents = []
    for line, row in rows:
        agent = ParsedAgent(line, archive=of_archives)
        _add_row(agent, row, columns, source)
        agent.kind = (
            find_agent_kind(agent.first("agentType")) if "agentType" in agent.values else default_kind
        )
        agent.record_id = "" if of_archives else agent.first("recordIdentifier")
        if agent.values or agent.notes or agent.relations or any(agent.existence):
            agents.append(agent)
    return agents


def _read_relations(source: ParsedSource, headings: Sequence[str], rows: NumberedRows) -> list[ParsedAgent]:
    """Read AtoM's table of relations, and return one agent for each subject."""
    atom_spellings = {fold(heading): heading for heading in _RELATION_HEADINGS}
    atom_headings = [atom_spellings.get(fold(heading), heading) for heading in headings]
    for heading, atom_heading in zip(headings, atom_headings, strict=True):
        source.columns.append((heading, _FIELD_BY_RELATION_HEADING.get(atom_heading, "")))
    agents: dict[str, ParsedAgent] = {}
    for line, row in rows:
        cells = {
            heading: cell.strip() for heading, cell in zip(atom_headings, row, strict=False) if cell.strip()
        }
        if not cells:
            continue
        subject, target, role, note, date, begin, end = (cells.pop(name, "") for name in _RELATION_HEADINGS)
        agent = agents.setdefault(subject, ParsedAgent(line, described=False))
        agent.add("authorisedName", subject)
        agent.add("recordLanguage", cells.pop("culture", ""))
        role_field = field_index(("atom",), "Agent").find(role)
        field_name = role_field.name if role_field and role_field.names == "Agent" else "agentAssociate"
        period = AgentPeriod(date, f"{begin or '..'}/{end or '..'}" if begin or end else "")
        if target:
            agent.relations.append(AgentRelation(ParsedName(field_name, target, role=role), period, note))
        if not (subject and target):
            source.notices.append(
                tr("Row {row} names only one side of its relation; add the other.", row=line)
            )
            agent.notes.append(("relation", ", ".join(filter(None, (role, *period, note)))))
        for heading, text in cells.items():
            if _INTERNAL_HEADING.search(heading):
                agent.add("agentInternalNote", f"{heading}: {text}")
            else:
                agent.notes.append((heading, text))
                source.unmapped[heading] += 1
    return list(agents.values())


def read_rows(
    source: ParsedSource, headings: Sequence[str], rows: NumberedRows, options: ReadOptions
) -> None:
    """Add the agents in `rows`, each a row number and its cells, to the source."""
    holds_relations = fold("objectAuthorizedFormOfName") in map(fold, headings)
    if holds_relations:
        agents = _read_relations(source, headings, rows)
    else:
        agents = _read_agents(source, headings, rows, options)
    row_by_key = {record.key: record.line for record in source.records}
    records: list[AuthorityRecord] = []
    for agent in agents:
        # With the key of the agent's own record, a table of relations would pass for a new version of it.
        key = make_key("related", agent.first("authorisedName")) if holds_relations else ""
        record = build_authority_record(agent, key)
        if record.key in row_by_key:
            notice = tr(
                "Row {row} has the same id or name as row {first_row}. Both are kept,"
                " and finding aids link to the first; merge them, or give each an id of its own.",
                row=agent.line,
                first_row=row_by_key[record.key],
            )
            source.notices.append(notice)
            record = build_authority_record(
                agent, make_key(record.key, str(agent.line), str(len(source.records)))
            )
        row_by_key[record.key] = agent.line
        records.append(record)
    add_records(source, records)


def _strip_row(row: Sequence[str]) -> list[str]:
    """Return a row's cells without surrounding blanks, and without the empty cells at its end."""
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def read_downwards(source: ParsedSource, rows: Sequence[Sequence[str]], options: ReadOptions) -> bool:
    """Read a sheet that has a heading and its text in each row, as ISDIAH is often set out.

    Return False, and read nothing, if the sheet is not of that kind.
    """
    if len(rows) > _MAX_DOWNWARD_ROWS:
        return False
    cells_by_line = {line: cells for line, cells in enumerate(map(_strip_row, rows), 1) if cells}
    if max(map(len, cells_by_line.values()), default=0) != 2:
        return False
    first_line = min(cells_by_line)
    if fold(cells_by_line[first_line][0]) in ("element", "feld", "field"):
        del cells_by_line[first_line]
    headings = [cells[0] for cells in cells_by_line.values()]
    known_count = sum(field is not None for field in _find_agent_fields(headings, options))
    if known_count < max(2, len(headings) / 2) or not describes_agents(headings, options):
        return False
    texts = ["".join(cells[1:]) for cells in cells_by_line.values()]
    read_rows(source, headings, [(min(cells_by_line), texts)], options)
    return True
