"""Extracts texts, dates and internal parts from the elements of EAC-CPF and EAG."""

from collections.abc import Iterator

from faszikel.loaders.agents.records import AgentPeriod, ParsedAgent
from faszikel.loaders.xml import Element, has_closed_audience, local_name, remove_element

DATE_TAGS = ("date", "dateRange", "dateSet")
# The children of these elements together make one line, such as a function with its place and dates.
_ONE_LINE_TAGS = frozenset(
    {"chronItem", "maintenanceEvent", "mainevent", "address", "location", "part", "num"}
)


def children(element: Element, *names: str) -> list[Element]:
    """Return the children that have one of these names in any namespace. Without names, return all."""
    return [child for child in element.iterchildren("{*}*") if not names or local_name(child) in names]


def descendants(element: Element, *names: str) -> list[Element]:
    """Return the elements at any depth that have one of these names, including `element` itself."""
    return list(element.iter(*(f"{{*}}{name}" for name in names)))


def attribute(element: Element, *names: str) -> str:
    """Return the first of these attributes that has a value, in any namespace, or an empty text."""
    values = {str(key).rpartition("}")[2]: str(value).strip() for key, value in element.attrib.items()}
    return next((values[name] for name in names if values.get(name)), "")


def plain_text(element: Element) -> str:
    """Return the text in an element as it stands, without attributes or separators, on one line."""
    return " ".join("".join(map(str, element.itertext())).split())


def _normal_date(date: Element, bound: str) -> str:
    """Return a date's standard form, or else its attribute `bound`, without a time of day."""
    return attribute(date, "standardDate", "standardDateTime", "normal", bound).partition("T")[0]


def _read_single_date(date: Element) -> AgentPeriod:
    begin, end = _normal_date(date, "notBefore"), _normal_date(date, "notAfter")
    normal = begin if begin == end else f"{begin or '..'}/{end or '..'}"
    return AgentPeriod(plain_text(date) or begin, normal)


def _read_range_end(date_range: Element, name: str, bound: str) -> AgentPeriod:
    """Return the fromDate or toDate of a range. Both members are empty if the range lacks it."""
    for date in children(date_range, name):
        normal = _normal_date(date, bound)
        return AgentPeriod(plain_text(date) or normal, normal)
    return AgentPeriod()


def _read_date_range(date_range: Element) -> AgentPeriod:
    first = _read_range_end(date_range, "fromDate", "notBefore")
    last = _read_range_end(date_range, "toDate", "notAfter")
    if not first.text and not last.text:
        return AgentPeriod(plain_text(date_range))
    both_texts = first.text + last.text
    dash = " – " if "-" in both_texts or " " in both_texts else "–"
    text = f"{first.text}{dash}{last.text}".strip()
    # With one end in words only, a normal form would claim that this end is open.
    if any(end.text and not end.normal for end in (first, last)):
        return AgentPeriod(text)
    return AgentPeriod(text, f"{first.normal or '..'}/{last.normal or '..'}")


def _read_date(element: Element) -> AgentPeriod:
    return _read_date_range(element) if local_name(element) == "dateRange" else _read_single_date(element)


def read_period(parent: Element) -> AgentPeriod:
    """Return the dates that stand directly in an element. There is a normal form only if each has one."""
    dates = [
        date for child in children(parent, *DATE_TAGS) for date in descendants(child, "date", "dateRange")
    ]
    periods = [period for period in map(_read_date, dates) if any(period)]
    normals = [period.normal for period in periods]
    return AgentPeriod(
        ", ".join(period.text for period in periods), ",".join(normals) if all(normals) else ""
    )


def _has_own_text(element: Element) -> bool:
    return any((text or "").strip() for text in (element.text, *(child.tail for child in element)))


def _text_with_links(element: Element) -> str:
    """Return an element's text, or else its code or value, followed by the addresses that it links to."""
    text = plain_text(element) or attribute(element, "languageCode", "langcode", "scriptCode", "value")
    urls = (attribute(descendant, "href") for descendant in element.iter("{*}*"))
    new_urls = [url for url in urls if url and url not in text]
    if not text:
        return " ".join(new_urls)
    return " ".join([text, *(f"<{url}>" for url in new_urls)])


def _paragraphs(element: Element) -> Iterator[str]:
    """Yield the paragraphs in an element. Some may be empty."""
    name, child_elements = local_name(element), children(element)
    if name in ("date", "dateRange", "eventDateTime"):
        yield _read_date(element).text
    elif name in ("list", "chronList", "outline"):
        yield "\n".join(f"- {text}" for text in map(line_text, child_elements) if text)
    elif not child_elements or name in ("p", "item") or _has_own_text(element):
        yield _text_with_links(element)
    elif name in _ONE_LINE_TAGS or children(element, "term"):
        yield ", ".join(filter(None, map(line_text, child_elements)))
    else:
        for child in child_elements:
            yield from _paragraphs(child)


def prose_text(element: Element) -> str:
    """Return all the text in an element, with paragraphs and lists laid out as in a unit's fields."""
    return "\n\n".join(filter(None, _paragraphs(element)))


def line_text(element: Element) -> str:
    """Return all the text in an element, with commas between its paragraphs."""
    return ", ".join(filter(None, _paragraphs(element)))


def text_with_type(element: Element) -> str:
    """Return an element's text after its local type, such as "ISNI: 0000 0001"."""
    text, local_type = line_text(element), attribute(element, "localType")
    return f"{local_type}: {text}" if text and local_type not in text else text


def withhold(element: Element, agent: ParsedAgent) -> None:
    """Remove an element, and add its text to the note that only staff see."""
    if text := prose_text(element):
        agent.add("agentInternalNote", f"{local_name(element)}: {text}")
    remove_element(element)


def withhold_internal(element: Element, agent: ParsedAgent) -> None:
    """Withhold every descendant that is marked as internal."""
    for child in children(element):
        if has_closed_audience(child):
            withhold(child, agent)
        else:
            withhold_internal(child, agent)
