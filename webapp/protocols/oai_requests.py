"""Reads an OAI-PMH request: its verb, its arguments and its resumption token."""

import re
from datetime import UTC, datetime
from typing import NamedTuple

from werkzeug.datastructures import MultiDict

from faszikel.sparql.harvest.record_list import RecordSelection

_LIST_ARGUMENTS = ({"metadataPrefix"}, {"from", "until", "set"})
# Each verb's required arguments, and its optional ones.
_ARGUMENTS_BY_VERB: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), set()),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LIST_ARGUMENTS,
    "ListRecords": _LIST_ARGUMENTS,
}
_RESUMABLE_VERBS = ("ListSets", "ListIdentifiers", "ListRecords")

_NAME = r"[A-Za-z0-9\-_.!~*'()]+"
_DATESTAMP = "[0-9]{4}-[0-9]{2}-[0-9]{2}(?:T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
_IRI_CHARACTER = r"(?:[\w\-.~:/?@!$&'()*+,;=]|%[0-9A-Fa-f]{2})"
_HOST = r"//(?:[\w.-]+|\[[0-9A-Fa-f:]+\])(?::[0-9]{1,5})?(?=[/?#]|$)"
# The reply repeats an identifier, and is valid against the schema only if that has the syntax of a URI.
_IDENTIFIER = rf"[\w.-]+|[A-Za-z][A-Za-z0-9+.-]*:(?:{_HOST}|(?!//)){_IRI_CHARACTER}*(?:#{_IRI_CHARACTER}*)?"
_SYNTAX_BY_ARGUMENT = {
    "metadataPrefix": _NAME,
    "set": f"{_NAME}(?::{_NAME})*",
    "from": _DATESTAMP,
    "until": _DATESTAMP,
    "identifier": _IDENTIFIER,
    "resumptionToken": "(?s).+",
}
_TOKEN = re.compile(
    r"(?P<prefix>[a-z_]+)\.(?P<list_id>[0-9a-f]+)\.(?P<finding_aid>[0-9a-f]*)"
    r"\.(?P<since>-?[0-9]{1,18})\.(?P<until>-?[0-9]{1,18})"
    r"\.(?P<after>[0-9]{1,18})\.(?P<sent>[0-9]{1,18})\.(?P<total>[0-9]{1,18})"
)


class OaiError(Exception):
    """A request cannot be answered. `code` is one of the protocol's error codes."""

    def __init__(self, code: str, text: str) -> None:
        super().__init__(text)
        self.code = code


class HarvestPosition(NamedTuple):
    """How far a harvest has come. The resumption token holds all of this, so that it outlasts a restart."""

    prefix: str
    list_id: str  # of the record list in which the harvest began; empty for the first page
    selection: RecordSelection
    after: int = 0  # the number of the last record that was sent
    sent: int = 0  # how many records have been sent
    total: int = 0

    @property
    def is_resumed(self) -> bool:
        return bool(self.list_id)

    @property
    def token(self) -> str:
        since, until, finding_aid = self.selection
        return f"{self.prefix}.{self.list_id}.{finding_aid}.{since}.{until}.{self.after}.{self.sent}.{self.total}"


def read_arguments(parameters: MultiDict[str, str]) -> dict[str, str]:
    """Return a request's arguments, including its verb. Raise an OaiError if one is missing, unknown or malformed."""
    verbs = parameters.getlist("verb")
    if len(verbs) != 1 or verbs[0] not in _ARGUMENTS_BY_VERB:
        raise OaiError("badVerb", f"Name one verb of {', '.join(_ARGUMENTS_BY_VERB)}.")
    verb = verbs[0]
    required, optional = _ARGUMENTS_BY_VERB[verb]
    if "resumptionToken" in parameters and verb in _RESUMABLE_VERBS:
        required, optional = {"resumptionToken"}, set()
    if missing := required - parameters.keys():
        raise OaiError("badArgument", f"{verb} needs the argument {min(missing)}.")
    for name, values in parameters.lists():
        if name == "verb":
            continue
        if name not in required | optional:
            raise OaiError("badArgument", f"This request does not take the argument {name}.")
        if len(values) > 1 or not re.fullmatch(_SYNTAX_BY_ARGUMENT[name], values[0]):
            raise OaiError("badArgument", f"The argument {name} is repeated or malformed.")
    return parameters.to_dict()


def _parse_datestamp(text: str, time_of_day: str) -> int:
    """Return a datestamp in seconds since 1970. A day without a time gets `time_of_day`."""
    try:
        return int(datetime.fromisoformat(text if "T" in text else f"{text}T{time_of_day}Z").timestamp())
    except ValueError:
        raise OaiError("badArgument", f"The calendar has no {text}.") from None


def format_datestamp(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _parse_token(text: str) -> HarvestPosition:
    token = _TOKEN.fullmatch(text)
    if not token:
        raise OaiError("badResumptionToken", "This repository did not issue that token.")
    selection = RecordSelection(int(token["since"]), int(token["until"]), token["finding_aid"])
    return HarvestPosition(
        token["prefix"],
        token["list_id"],
        selection,
        int(token["after"]),
        int(token["sent"]),
        int(token["total"]),
    )


def read_position(arguments: dict[str, str]) -> HarvestPosition:
    """Return the position that the resumption token holds, or else the start of a new harvest."""
    if "resumptionToken" in arguments:
        return _parse_token(arguments["resumptionToken"])
    since, until = arguments.get("from"), arguments.get("until")
    if since and until and (len(since) != len(until) or since > until):
        raise OaiError(
            "badArgument", "from and until must have the same granularity, and from must come first."
        )
    selection = RecordSelection(
        since=_parse_datestamp(since or "0001-01-01", "00:00:00"),
        until=_parse_datestamp(until or "9999-12-31", "23:59:59"),
        finding_aid=arguments.get("set", ""),
    )
    return HarvestPosition(arguments["metadataPrefix"], "", selection)
