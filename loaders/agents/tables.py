"""Reads rows that describe agents or archives, under the headings of AtoM, ISAAR(CPF) or ISDIAH."""

import re
from collections.abc import Iterable, Sequence

from faszikel.loaders.agents.records import (
    AgentPeriod,
    AgentRelation,
    ParsedAgent,
    add_records,
    as_record,
    kind_of,
)
from faszikel.loaders.model import AuthorityRecord, ParsedName, ParsedSource, ReadOptions
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.headings import fold
from faszikel.ontology.keys import make_key
from faszikel.ontology.registry import Field, field_index, fields

NumberedRows = Iterable[tuple[int, Sequence[str]]]

_UNIT_FIELDS = ("title", "reference", "date", "levelAsStated", "orderNumber")
# "Name" alone could also head a list of personal files.
_TELLING = ("existDates", "agentType", "archiveIdentifier", "agentPredecessor", "agentSuccessor")
_FORENAMES = ("vorname", "vornamen", "forename", "firstname")
_OF_PERSONS = frozenset(map(fold, ("Lebensdaten", "Life dates", "Geburtsort", "Place of birth", *_FORENAMES)))
_SEPARATOR = re.compile(r"[|\n]|;(?![^(]*\))")
_INTERNAL_HEADING = re.compile(r"\bintern(?:e[rsn]?|al)?\b|vertraulich|confidential", re.I)
_RELATION = {
    fold(heading): heading
    for heading in [
        "subjectAuthorizedFormOfName",
        "objectAuthorizedFormOfName",
        "relationType",
        "description",
        "date",
        "startDate",
        "endDate",
    ]
}


def _agent_fields(headings: Sequence[str], options: ReadOptions) -> list[Field | None]:
    index = field_index(options.guidelines, "Agent")
    own = {fold(heading): fields().get(name) for heading, name in options.headings.items()}
    found = [own.get(fold(heading)) for heading in headings]
    return [
        field if field and field.describes == "Agent" else index.find(heading)
        for heading, field in zip(headings, found, strict=True)
    ]


def recognises(headings: Sequence[str], options: ReadOptions) -> bool:
    """Whether a table with these headings describes agents, not units."""
    named = {
        field.name: fold(h)
        for h, field in zip(headings, _agent_fields(headings, options), strict=True)
        if field
    }
    of_units = {field.name for field in map(field_index(options.guidelines).find, headings) if field}
    if "authorisedName" not in named or "title" in of_units:
        return False
    if "formofname" in named["authorisedName"] or "namensform" in named["authorisedName"]:
        return True
    telling = named["authorisedName"] != "name" or any(name in named for name in _TELLING)
    return telling and of_units.isdisjoint(_UNIT_FIELDS)


def _describes_archives(found: Sequence[Field | None]) -> bool:
    names = {field.name for field in found if field}
    of_archives = {name for name in names if name.startswith("archive")}
    telling = {"archiveIdentifier", "archiveType", "archiveOpeningTimes", "archiveHoldings"}
    return bool(of_archives & telling) and names.isdisjoint(
        {"agentType", "agentOccupation", "agentBirthPlace"}
    )


def _meant(field: Field | None, heading: str, archive: bool, options: ReadOptions) -> Field | None:
    """The field for a column, given what the table describes."""
    if field is None:
        bare = _INTERNAL_HEADING.sub("", heading)  # a hidden status column still counts
        of_units = field_index(options.guidelines).find(bare)
        status = field_index(options.guidelines, "Agent").find(bare) is fields()["recordStatus"]
        # A block must not become a public note: as a status, it keeps the record internal.
        if status or (of_units and of_units.restricts):
            return fields()["recordStatus"]
        internal = _INTERNAL_HEADING.search(heading) or (of_units and of_units.audience != PUBLIC)
        return fields()["agentInternalNote"] if internal else None
    if archive:
        return fields()["archiveTown"] if fold(heading) == "ort" else field
    if field.name == "archiveIdentifier":
        return fields()["recordIdentifier"]
    if field.name == "archiveWebsite":
        return fields()["agentLinks"]
    return fields()["agentInternalNote"] if field.name.startswith("archive") else field


def _fill(agent: ParsedAgent, field: Field, heading: str, text: str) -> None:
    if field.name == "existDates":
        agent.existence = AgentPeriod(", ".join(filter(None, (agent.existence.text, text))))
    elif field.audience != PUBLIC and field.kind == "Prose":
        agent.add(field.name, text if fold(heading) == fold(field.labels["de"]) else f"{heading}: {text}")
    else:
        for value in filter(None, map(str.strip, _SEPARATOR.split(text))) if field.kind == "List" else [text]:
            if field.names:
                agent.relations.append(AgentRelation(ParsedName(field.name, value)))
            else:
                agent.add(field.name, value)


def _described(
    source: ParsedSource, headings: Sequence[str], rows: NumberedRows, options: ReadOptions
) -> list[ParsedAgent]:
    found = _agent_fields(headings, options)
    found = [
        fields()["authorisedName"] if fold(h) in _FORENAMES else f
        for h, f in zip(headings, found, strict=True)
    ]
    persons = not _OF_PERSONS.isdisjoint(map(fold, headings))
    archive = not persons and _describes_archives(found)
    unstated_kind = "CorporateBody" if archive else "Person" if persons else ""
    columns = [(h, _meant(field, h, archive, options)) for h, field in zip(headings, found, strict=True)]
    source.columns += [(heading, field.name if field else "") for heading, field in columns if heading]
    agents = []
    for line, row in rows:
        agent = ParsedAgent(line, archive=archive)
        forenames = []
        for number, cell in enumerate(row):
            heading, field = columns[number] if number < len(columns) else ("", None)
            heading = heading or f"Column {number + 1}"
            if not (text := cell.strip()) or text == "NULL":
                continue
            if fold(heading) in _FORENAMES:
                forenames.append(text)
            elif field:
                _fill(agent, field, heading, text)
            else:
                agent.notes.append((heading, text))
                source.unmapped[heading] += 1
        if forenames:
            surname, *others = agent.values.get("authorisedName", [""])
            agent.values["authorisedName"] = [
                ", ".join(filter(None, (surname, " ".join(forenames)))),
                *others,
            ]
        agent.kind = kind_of(agent.first("agentType")) if "agentType" in agent.values else unstated_kind
        agent.record_id = "" if archive else agent.first("recordIdentifier")
        if agent.values or agent.notes or agent.relations or any(agent.existence):
            agents.append(agent)
    return agents


def _related(source: ParsedSource, headings: Sequence[str], rows: NumberedRows) -> list[ParsedAgent]:
    """AtoM's table of relations, as one agent for each subject."""
    keys = [_RELATION.get(fold(heading), heading) for heading in headings]
    named = {"subjectAuthorizedFormOfName": "authorisedName", "culture": "recordLanguage"}
    source.columns += [
        (h, named.get(key, "agentAssociate" if key in _RELATION.values() else ""))
        for h, key in zip(headings, keys, strict=True)
    ]
    agents: dict[str, ParsedAgent] = {}
    for line, row in rows:
        cells = {key: cell.strip() for key, cell in zip(keys, row, strict=False) if cell.strip()}
        if not cells:
            continue
        subject, target, role, note, written, begin, end = (cells.pop(key, "") for key in _RELATION.values())
        agent = agents.setdefault(subject, ParsedAgent(line, described=False))
        agent.add("authorisedName", subject)
        agent.add("recordLanguage", cells.pop("culture", ""))
        field = field_index(("atom",), "Agent").find(role)
        name = field.name if field and field.names == "Agent" else "agentAssociate"
        period = AgentPeriod(written, f"{begin or '..'}/{end or '..'}" if begin or end else "")
        if target:
            agent.relations.append(AgentRelation(ParsedName(name, target, role=role), period, note))
        if not (subject and target):
            source.notices.append(f"Row {line} names only one side of its relation; add the other.")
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
    """Adds the agents in `rows` (each a row number and its cells) to the source."""
    relations = fold("objectAuthorizedFormOfName") in map(fold, headings)
    agents = _related(source, headings, rows) if relations else _described(source, headings, rows, options)
    first_rows = {record.key: record.line for record in source.records}
    records: list[AuthorityRecord] = []
    for agent in agents:
        # With the key of the agent's own record, a table of relations would pass for a new version of it.
        record = as_record(agent, make_key("related", agent.first("authorisedName")) if relations else "")
        if record.key in first_rows:
            source.notices.append(
                f"Row {agent.line} has the same id or name as row {first_rows[record.key]}. Both are kept,"
                " and finding aids link to the first; merge them, or give each an id of its own."
            )
            record = as_record(agent, make_key(record.key, str(agent.line), str(len(source.records))))
        first_rows[record.key] = agent.line
        records.append(record)
    add_records(source, records)


def read_downwards(source: ParsedSource, rows: Sequence[Sequence[str]], options: ReadOptions) -> bool:
    """Reads a sheet of two columns, an element and its text in each row, as ISDIAH is often set out."""
    filled = [(line, cells) for line, row in enumerate(rows[:200], 1) if (cells := _without_empty_end(row))]
    if len(rows) > 200 or not filled or max(len(cells) for _, cells in filled) != 2:
        return False
    if fold(filled[0][1][0]) in ("element", "feld", "field"):
        del filled[0]
    headings = [cells[0] for _, cells in filled]
    known = sum(field is not None for field in _agent_fields(headings, options))
    if known < max(2, len(headings) / 2) or not recognises(headings, options):
        return False
    read_rows(source, headings, [(filled[0][0], ["".join(cells[1:]) for _, cells in filled])], options)
    return True


def _without_empty_end(row: Sequence[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells
