"""How a unit, an agent or a text is put into words on any page."""

import re
from collections.abc import Callable
from itertools import groupby

from markupsafe import Markup

from faszikel.core.i18n import (
    count_units,
    current_language,
    tr,
    tr_context,
)
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.namespaces import LEVEL
from faszikel.webapp.addresses import local_url
from faszikel.webapp.nodes import ViewNode

_ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)")

CLASSES = {
    "Person": tr("Person"),
    "Family": tr("Family"),
    "CorporateBody": tr("Corporate body"),
    "Place": tr("Place"),
    "Concept": tr_context("index term", "Subject"),
    "Agent": tr("Person or body"),
}


def reference(unit: ViewNode) -> str:
    return unit.one("fz:fullReference", "rico:identifier")


def title(node: ViewNode) -> str:
    """Something to call it by, whatever it lacks."""
    named = node.one("rico:title", "rico:name", "gndo:preferredName")
    return named or reference(node) or node.one("rico:date", "fz:file") or str(tr("Untitled"))


def level_label(name: str) -> str:
    return levels()[name].labels[current_language()] if name in levels() else name


def kind_label(node: ViewNode) -> str:
    """A unit's level, or the class of an agent, place or subject."""
    if node.is_a("rico:RecordResource"):
        return level_label(node.one("fz:level").removeprefix(LEVEL)) or node.one("fz:levelAsStated")
    return next((str(label) for name, label in CLASSES.items() if node.is_a(f"rico:{name}")), "")


def dates(node: ViewNode) -> str:
    if written := node.all("rico:date"):
        return ", ".join(written)
    begin = node.one("rico:birthDate", "gndo:dateOfBirth", "gndo:dateOfEstablishment")
    end = node.one("rico:deathDate", "gndo:dateOfDeath", "gndo:dateOfTermination")
    dash = " – " if "-" in begin + end else "–"
    return f"{day(begin)}{dash}{day(end)}".strip() if begin or end else ""


def day(iso: str) -> str:
    """Write an ISO date as the current language does. Any other text stays as it is."""
    if match := _ISO_DAY.fullmatch(iso):
        return str(tr_context("date", "{year}-{month}-{day}", year=match[1], month=match[2], day=match[3]))
    return iso


def prose(text: str) -> Markup:
    """Paragraphs are set off by an empty line, and list items start with a dash."""
    pieces = []
    for paragraph in re.split(r"\n\s*\n", text):
        for listed, lines in groupby(paragraph.split("\n"), lambda line: line.startswith("- ")):
            if listed:
                items = Markup("").join(Markup("<li>%s</li>") % line[2:] for line in lines)
                pieces.append(Markup("<ul>%s</ul>") % items)
            else:
                pieces.append(Markup("<p>%s</p>") % Markup("<br>").join(lines))
    return Markup("").join(pieces)


def opening(text: str, length: int = 700) -> tuple[str, str]:
    """A long text's beginning, and the rest to unfold."""
    if len(text) < 2 * length:
        return text, ""
    cut = next((at for mark in ("\n", ". ", " ") if (at := text.find(mark, length, 2 * length)) > 0), length)
    return text[: cut + 1].strip(), text[cut + 1 :].strip()


FILTERS: dict[str, Callable[..., object]] = {
    "url": lambda node: local_url(node.iri),
    "name": title,
    "reference": reference,
    "kind_label": kind_label,
    "dates": dates,
    "units": count_units,
    "day": day,
    "prose": prose,
    "opening": opening,
}
