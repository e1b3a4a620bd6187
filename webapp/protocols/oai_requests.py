"""Reads an OAI-PMH request: its verb, its arguments and its resumption token."""

import re
from datetime import UTC, datetime
from typing import NamedTuple

from werkzeug.datastructures import MultiDict

from faszikel.sparql.harvest.record_list import RecordSelection

_LISTING = ({"metadataPrefix"}, {"from", "until", "set"})
# What each verb requires, and what else it takes.
_VERBS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), set()),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LISTING,
    "ListRecords": _LISTING,
}
_NAME = r"[A-Za-z0-9\-_.!~*'()]+"
_TIME = "[0-9]{4}-[0-9]{2}-[0-9]{2}(?:T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
_IN_IRI = r"(?:[\w\-.~:/?@!$&'()*+,;=]|%[0-9A-Fa-f]{2})"
_SERVER = r"//(?:[\w.-]+|\[[0-9A-Fa-f:]+\])(?::[0-9]{1,5})?(?=[/?#]|$)"
# The reply repeats an identifier, and the schema holds it to the syntax of a URI.
_IDENTIFIER = rf"[\w.-]+|[A-Za-z][A-Za-z0-9+.-]*:(?:{_SERVER}|(?!//)){_IN_IRI}*(?:#{_IN_IRI}*)?"
_SYNTAX = {
    "metadataPrefix": _NAME,
    "set": f"{_NAME}(?::{_NAME})*",
    "from": _TIME,
    "until": _TIME,
    "identifier": _IDENTIFIER,
    "resumptionToken": "(?s).+",
}
_TOKEN = re.compile(
    r"([a-z_]+)\.([0-9a-f]+)\.([0-9a-f]*)\.(-?[0-9]{1,18})\.(-?[0-9]{1,18})" + r"\.([0-9]{1,18})" * 3
)


class OaiError(Exception):
    def __init__(self, code: str, text: str) -> None:
        super().__init__(text)
        self.code = code


class HarvestPosition(NamedTuple):
    """Where a harvest stands. The token holds all of it, so that it outlasts a restart."""

    prefix: str
    epoch: str  # of the ledger; empty at the start
    selection: RecordSelection
    after: int = 0  # the number of the last record that was sent
    sent: int = 0
    total: int = 0

    @property
    def token(self) -> str:
        first, last, aid = self.selection
        return ".".join(
            map(str, (self.prefix, self.epoch, aid, first, last, self.after, self.sent, self.total))
        )


def read_arguments(stated: MultiDict[str, str]) -> dict[str, str]:
    verbs = stated.getlist("verb")
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise OaiError("badVerb", f"Name one verb of {', '.join(_VERBS)}.")
    required, optional = _VERBS[verbs[0]]
    if "resumptionToken" in stated and verbs[0] in ("ListSets", "ListIdentifiers", "ListRecords"):
        required, optional = {"resumptionToken"}, set()
    if missing := sorted(required - stated.keys()):
        raise OaiError("badArgument", f"{verbs[0]} needs the argument {missing[0]}.")
    for name, values in stated.lists():
        if name not in {"verb", *required, *optional}:
            raise OaiError("badArgument", f"This request does not take the argument {name}.")
        if len(values) > 1 or (name != "verb" and not re.fullmatch(_SYNTAX[name], values[0])):
            raise OaiError("badArgument", f"The argument {name} is repeated or malformed.")
    return stated.to_dict()


def _stamp(text: str, time_of_day: str) -> int:
    try:
        return int(datetime.fromisoformat(text if "T" in text else f"{text}T{time_of_day}Z").timestamp())
    except ValueError:
        raise OaiError("badArgument", f"The calendar has no {text}.") from None


def datestamp(stamp: float) -> str:
    return datetime.fromtimestamp(stamp, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def read_position(arguments: dict[str, str]) -> HarvestPosition:
    if "resumptionToken" in arguments:
        if not (found := _TOKEN.fullmatch(arguments["resumptionToken"])):
            raise OaiError("badResumptionToken", "This repository did not issue that token.")
        first, last, *counts = map(int, found.groups()[3:])
        return HarvestPosition(found[1], found[2], RecordSelection(first, last, found[3]), *counts)
    since, until = arguments.get("from"), arguments.get("until")
    if since and until and (len(since) != len(until) or since > until):
        raise OaiError(
            "badArgument", "from and until must have the same granularity, and from must come first."
        )
    first, last = _stamp(since or "0001-01-01", "00:00:00"), _stamp(until or "9999-12-31", "23:59:59")
    return HarvestPosition(
        arguments["metadataPrefix"], "", RecordSelection(first, last, arguments.get("set", ""))
    )
