"""Text, dates and internal parts as EAC-CPF and EAG write them."""

from collections.abc import Iterator
from typing import cast

from faszikel.loaders.agents.records import AgentPeriod, ParsedAgent
from faszikel.loaders.xml import Element, local_name

_DATES = ("date", "dateRange", "dateSet")
# Their children together make one line, such as a function with its place and dates.
_LINES = frozenset({"chronItem", "maintenanceEvent", "mainevent", "address", "location", "part", "num"})


def children(element: Element, *names: str) -> list[Element]:
    return [child for child in element.iterchildren("{*}*") if not names or local_name(child) in names]


def below(element: Element, *names: str) -> list[Element]:
    return list(element.iter(*(f"{{*}}{name}" for name in names)))


def attribute(element: Element, *names: str) -> str:
    """The first of these attributes that has a value, in any namespace."""
    found = {str(key).rpartition("}")[2]: str(value).strip() for key, value in element.attrib.items()}
    return next((found[name] for name in names if found.get(name)), "")


def words(element: Element) -> str:
    return " ".join("".join(map(str, element.itertext())).split())


def _one_period(element: Element) -> AgentPeriod:
    def normal(date: Element, bound: str) -> str:
        return attribute(date, "standardDate", "standardDateTime", "normal", bound).partition("T")[0]

    if local_name(element) != "dateRange":
        begin, end = normal(element, "notBefore"), normal(element, "notAfter")
        return AgentPeriod(
            words(element) or begin, begin if begin == end else f"{begin or '..'}/{end or '..'}"
        )
    texts, normals = [], []
    for name, bound in (("fromDate", "notBefore"), ("toDate", "notAfter")):
        date = next(iter(children(element, name)), None)
        normals.append("" if date is None else normal(date, bound))
        texts.append("" if date is None else words(date) or normals[-1])
    # With one end in words only, a normal form would claim that this end is open.
    complete = any(normals) and all(bool(text) == bool(day) for text, day in zip(texts, normals, strict=True))
    dash = " – " if any("-" in text or " " in text for text in texts) else "–"
    return AgentPeriod(
        dash.join(texts).strip() if any(texts) else words(element),
        "/".join(day or ".." for day in normals) if complete else "",
    )


def period(holder: Element) -> AgentPeriod:
    """The dates that stand directly in an element."""
    dates = [date for child in children(holder, *_DATES) for date in below(child, "date", "dateRange")]
    found = [one for one in map(_one_period, dates) if any(one)]
    normals = [one.normal for one in found]
    return AgentPeriod(", ".join(one.text for one in found), ",".join(normals) if all(normals) else "")


def _paragraphs(element: Element) -> Iterator[str]:
    name, inner = local_name(element), children(element)
    if name in ("date", "dateRange", "eventDateTime"):
        yield _one_period(element).text
    elif name in ("list", "chronList", "outline"):
        yield "\n".join(f"- {text}" for child in inner if (text := line(child)))
    elif (
        not inner
        or name in ("p", "item")
        or any((t or "").strip() for t in (element.text, *(c.tail for c in inner)))
    ):
        text = words(element) or attribute(element, "languageCode", "langcode", "scriptCode", "value")
        urls = [url for part in element.iter("{*}*") if (url := attribute(part, "href")) and url not in text]
        yield " ".join([text, *(f"<{url}>" if text else url for url in urls)]).strip()
    elif name in _LINES or children(element, "term"):
        yield ", ".join(text for child in inner if (text := line(child)))
    else:
        for child in inner:
            yield from _paragraphs(child)


def prose(element: Element) -> str:
    """All of an element's text, with paragraphs and lists as units have them."""
    return "\n\n".join(filter(None, _paragraphs(element)))


def line(element: Element) -> str:
    return ", ".join(filter(None, _paragraphs(element)))


def is_internal(element: Element) -> bool:
    return any(attribute(e, "audience").lower() == "internal" for e in (element, *element.iterancestors()))


def withhold(element: Element, agent: ParsedAgent) -> None:
    """Moves an element's text to the note that only staff see."""
    if text := prose(element):
        agent.add("agentInternalNote", f"{local_name(element)}: {text}")
    parent, previous = element.getparent(), element.getprevious()
    if previous is not None:
        previous.tail = (previous.tail or "") + (element.tail or "")
    elif parent is not None:
        parent.text = (parent.text or "") + (element.tail or "")
    if parent is not None:
        parent.remove(element)


def withhold_internal(element: Element, agent: ParsedAgent) -> None:
    for child in children(element):
        if attribute(child, "audience").lower() == "internal":
            withhold(child, agent)
        else:
            withhold_internal(child, agent)


_CONTROL = {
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
_STATUS = ("maintenanceStatus", "publicationStatus")


def read_status(control: Element, agent: ParsedAgent) -> None:
    for status in children(control, *_STATUS):
        agent.add("recordStatus", words(status) or attribute(status, "value"))
    for name in (*_STATUS, "status"):
        agent.add("recordStatus", attribute(control, name))


def typed(element: Element) -> str:
    """An element's text after its local type, such as "ISNI: 0000 0001"."""
    text, kind = line(element), attribute(element, "localType")
    return f"{kind}: {text}" if kind and text and kind not in text else text


def read_control(control: Element, agent: ParsedAgent) -> None:
    for child in children(control):
        name = local_name(child)
        if name in _CONTROL:
            whole = name in ("maintenanceHistory", "mainhist", "sources")
            agent.add(_CONTROL[name], prose(child) if whole else line(child))
        elif name == "otherRecordId":
            agent.add("agentIdentifier", typed(child))
        elif name == "localControl" and "detail" in attribute(child, "localType").lower():
            agent.add("recordDetail", line(child))
        elif name not in _STATUS and (text := typed(child)):
            agent.add("recordMaintenance", f"{name}: {text}")


def line_number(element: Element) -> int:
    return cast("int | None", element.sourceline) or 1  # lxml's stubs give it no type
