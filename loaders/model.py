"""What every reader makes of a file, before it becomes RDF."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from faszikel.core.i18n import Text
from faszikel.ontology.dates import DateConventions
from faszikel.ontology.registry import Field


@dataclass(frozen=True)
class ReadOptions:
    """What a reader needs to know of the profile and the command."""

    profile: str = "isadg"
    guidelines: tuple[str, ...] = ("isadg",)  # the profile's name, then those that it extends
    dates: DateConventions = field(default_factory=DateConventions)
    headings: Mapping[str, str] = field(default_factory=dict)  # an archive's own headings, to field names
    mapping: Path | None = None


class ParsedName(NamedTuple):
    """An agent, place or subject as one field of one unit names it."""

    field: str
    text: str
    kind: str = ""  # a class such as "Person"; empty for the one that the field names
    role: str = ""
    gnd: str = ""  # as written: a wrong one becomes a finding
    record_id: str = ""  # of an authority record outside the GND
    record_file: str = ""  # which authority file that id belongs to, such as "viaf"
    normal: str = ""  # the authorised form, where the source gives one beside the text
    qualifier: str = ""  # what tells it from namesakes, where that is no part of the name
    key: str = ""  # given only by a file that Faszikel exported; otherwise derived


class ParsedLink(NamedTuple):
    field: str
    url: str
    label: str = ""
    role: str = ""


class ParsedCopy(NamedTuple):
    url: str
    title: str = ""
    role: str = ""
    media_type: str = ""
    description: str = ""


@dataclass(slots=True, eq=False)
class ParsedUnit:
    parent: "ParsedUnit | None" = None
    line: int = 0
    sheet: str = ""
    level: str = ""  # a name from levels.ttl; empty if the stated level is unknown
    key: str = ""  # given only by a file that Faszikel exported; otherwise derived
    internal: bool = False
    implied: bool = False
    normal_date: str = ""
    values: dict[str, list[str]] = field(default_factory=dict)  # by field name
    names: list[ParsedName] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)  # label and text
    identifiers: list[tuple[str, str]] = field(default_factory=list)  # type and value
    links: list[ParsedLink] = field(default_factory=list)
    copies: list[ParsedCopy] = field(default_factory=list)
    facts: list[tuple[str, str]] = field(default_factory=list)  # predicate and object, as N-Triples terms
    withheld: "ParsedUnit | None" = None  # what the source marks as internal within an otherwise open unit

    def add(self, name: str, text: str) -> None:
        """Adds a value as it is written."""
        self.values.setdefault(name, []).append(text)

    def fill(self, target: Field, text: str) -> None:
        """Adds a value, and its node too if the field names one."""
        self.add(target.name, text)
        if target.names:
            self.names.append(ParsedName(target.name, text))

    def first(self, name: str) -> str:
        found = self.values.get(name)
        return found[0] if found else ""

    def internal_part(self) -> "ParsedUnit":
        if self.withheld is None:
            self.withheld = ParsedUnit()
        return self.withheld


@dataclass(slots=True)
class AuthorityRecord:
    """An authority record, or the archive's description of itself."""

    kind: str  # agent, place or subject
    key: str
    line: int = 0
    internal: bool = False
    own: str = ""  # N-Triples about the node and its parts, as in a Block
    shared: str = ""  # N-Triples about the other nodes that it names


@dataclass(slots=True)
class ParsedSource:
    """One file's worth of descriptions."""

    file: str  # as messages show it
    format: str
    finding_aid_id: str = ""
    title: str = ""
    overview: bool = False  # a Tektonik or holdings guide
    complete: bool = False  # its units already hold what notation and composition would add
    key: str = ""  # given only by a file that Faszikel exported; otherwise derived
    units: list[ParsedUnit] = field(default_factory=list)  # in order, each after its parent
    records: list[AuthorityRecord] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)  # about the file itself, such as its header
    columns: list[tuple[str, str]] = field(default_factory=list)  # heading, and field name or ""
    unmapped: Counter[str] = field(default_factory=Counter)  # elements or columns kept as labelled notes
    notices: list[Text] = field(default_factory=list)  # sentences for the person who loads it
