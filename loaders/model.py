"""The units, names and records that every reader returns, before they become RDF."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from faszikel.core.i18n import Text
from faszikel.ontology.dates import DateConventions
from faszikel.ontology.registry import Field


class SignVerdict(Enum):
    """What a sign outside a unit's text, such as a colour, does until a steward decides."""

    HARMLESS = auto()
    OPENING = auto()  # a legend calls a value open; it is stored, and raises no question
    DOUBTFUL = auto()  # it raises a question
    CLOSING = auto()  # it raises a question, and is taken for a restriction meanwhile


@dataclass(frozen=True)
class ReadOptions:
    """The settings that a reader takes from the profile and the command."""

    profile: str = "isadg"
    guidelines: tuple[str, ...] = ("isadg",)  # the profile's name, then the profiles that it extends
    dates: DateConventions = field(default_factory=DateConventions)
    headings: Mapping[str, str] = field(default_factory=dict)  # an archive's own headings, to field names
    mapping: Path | None = None
    judge_sign: Callable[[str], SignVerdict] | None = None  # takes a wording; harmless signs are not stored


class ParsedName(NamedTuple):
    """An agent, place or subject as one field of one unit names it."""

    field: str
    text: str
    kind: str = ""  # a class such as "Person"; empty for the field's own class
    role: str = ""
    gnd: str = ""  # the GND id as written; an invalid id becomes a finding
    record_id: str = ""  # of an authority record outside the GND
    record_file: str = ""  # which authority file that id belongs to, such as "viaf"
    normal: str = ""  # the authorised form, if the source gives it beside the text
    qualifier: str = ""  # a detail outside the name that tells namesakes apart
    key: str = ""  # given only by a file that Faszikel exported; otherwise derived


class ParsedLink(NamedTuple):
    """A link, with the name of the field in which it stands."""

    field: str
    url: str
    label: str = ""
    role: str = ""


class ParsedCopy(NamedTuple):
    """A digital copy of a unit, such as a scan."""

    url: str
    title: str = ""
    role: str = ""
    media_type: str = ""
    description: str = ""


@dataclass(slots=True, eq=False)
class ParsedUnit:
    """A unit of description at any level, such as a fonds or a file."""

    parent: "ParsedUnit | None" = None
    line: int = 0
    sheet: str = ""
    level: str = ""  # a name from levels.ttl; empty if the stated level is unknown
    key: str = ""  # given only by a file that Faszikel exported; otherwise derived
    internal: bool = False  # for staff alone, and so are the units below it
    implied: bool = False  # the reader added it, as the source has no description of it
    normal_date: str = ""  # as in EAD's normal attribute
    values: dict[str, list[str]] = field(default_factory=dict)  # by field name
    names: list[ParsedName] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)  # label and text
    identifiers: list[tuple[str, str]] = field(default_factory=list)  # type and value
    links: list[ParsedLink] = field(default_factory=list)
    copies: list[ParsedCopy] = field(default_factory=list)
    facts: list[tuple[str, str]] = field(default_factory=list)  # predicate and object, as N-Triples terms
    withheld: "ParsedUnit | None" = None  # the internal part of an otherwise open unit

    def add(self, name: str, text: str) -> None:
        """Add a value to the field `name`, exactly as it is written."""
        self.values.setdefault(name, []).append(text)

    def fill(self, target: Field, text: str) -> None:
        """Add a value to a field. If the field names agents, places or subjects, add it as a name too."""
        self.add(target.name, text)
        if target.names:
            self.names.append(ParsedName(target.name, text))

    def first(self, name: str) -> str:
        """Return the first value of the field `name`, or an empty text."""
        values = self.values.get(name)
        return values[0] if values else ""

    def internal_part(self) -> "ParsedUnit":
        """Return the part of the unit that only staff may see. It is created on first use."""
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
    """The units and authority records that one file describes."""

    file: str  # as messages show it
    format: str
    finding_aid_id: str = ""
    title: str = ""
    overview: bool = False  # a Tektonik or holdings guide
    complete: bool = False  # its units need nothing from conventions/, as in Faszikel's own exports
    key: str = ""  # given only by a file that Faszikel exported; otherwise derived
    units: list[ParsedUnit] = field(default_factory=list)  # in order, each after its parent
    records: list[AuthorityRecord] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)  # about the file itself, such as its header
    columns: list[tuple[str, str]] = field(default_factory=list)  # heading, and field name or ""
    sheets_by_heading: dict[str, list[str]] = field(default_factory=dict)  # of the columns without a field
    unmapped: Counter[str] = field(default_factory=Counter)  # elements or columns kept as labelled notes
    notices: list[Text] = field(default_factory=list)  # sentences for the person who loads it
