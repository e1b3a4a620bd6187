"""Reads the control area of EAC-CPF and EAG, which describes the record itself and its status."""

from faszikel.loaders.agents.records import ParsedAgent
from faszikel.loaders.agents.xml import attribute, children, line_text, plain_text, prose_text, text_with_type
from faszikel.loaders.xml import Element, local_name

_FIELD_BY_TAG = {
    "recordId": "recordIdentifier",
    "eagid": "recordIdentifier",
    "maintenanceAgency": "recordInstitution",
    "conventionDeclaration": "recordRules",
    "languageDeclaration": "recordLanguage",
    "languageDeclarations": "recordLanguage",
    "languagedecl": "recordLanguage",
    "maintenanceHistory": "recordRevisions",
    "mainhist": "recordRevisions",
    "sources": "recordSources",
}
_PROSE_TAGS = ("maintenanceHistory", "mainhist", "sources")
_STATUS_NAMES = ("maintenanceStatus", "publicationStatus")


def read_status(control: Element, agent: ParsedAgent) -> None:
    """Read the record's statuses, from elements or from attributes.

    Call this before internal elements are removed, so that an internal status counts too.
    """
    for status in children(control, *_STATUS_NAMES):
        agent.add("recordStatus", plain_text(status) or attribute(status, "value"))
    for name in (*_STATUS_NAMES, "status"):
        agent.add("recordStatus", attribute(control, name))


def read_control(control: Element, agent: ParsedAgent) -> None:
    """Read everything in the control area except the statuses."""
    for child in children(control):
        name = local_name(child)
        if name in _FIELD_BY_TAG:
            agent.add(_FIELD_BY_TAG[name], prose_text(child) if name in _PROSE_TAGS else line_text(child))
        elif name == "otherRecordId":
            agent.add("agentIdentifier", text_with_type(child))
        elif name == "localControl" and "detail" in attribute(child, "localType").lower():
            agent.add("recordDetail", line_text(child))
        elif name not in _STATUS_NAMES and (text := text_with_type(child)):
            agent.add("recordMaintenance", f"{name}: {text}")
