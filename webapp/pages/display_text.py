"""Words a node's name, kind and dates, and formats long texts, for every page."""

import re
from collections.abc import Callable
from itertools import groupby

from markupsafe import Markup

from faszikel.core.i18n import count_units, current_language, tr, tr_context
from faszikel.ontology.levels import levels
from faszikel.ontology.rdf.namespaces import LEVEL
from faszikel.webapp.addresses import local_url
from faszikel.webapp.nodes import ViewNode

_ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)")

CLASS_LABELS = {
    "Person": tr("Person"),
    "Family": tr("Family"),
    "CorporateBody": tr("Corporate body"),
    "Place": tr("Place"),
    "Concept": tr_context("index term", "Subject"),
    "Agent": tr("Person or body"),
}


def reference(unit: ViewNode) -> str:
    """Return a unit's full reference code, or else its own identifier."""
    return unit.one("fz:fullReference", "rico:identifier")


def title(node: ViewNode) -> str:
    """Return a node's title or name, or else its reference code, its dates, its file or "Untitled"."""
    name = node.one("rico:title", "rico:name", "gndo:preferredName")
    return name or reference(node) or node.one("rico:date", "fz:file") or str(tr("Untitled"))


def level_label(name: str) -> str:
    return levels()[name].labels[current_language()] if name in levels() else name


def kind_label(node: ViewNode) -> str:
    """Return a unit's level, or the class of an agent, place or subject."""
    if node.is_a("rico:RecordResource"):
        return level_label(node.one("fz:level").removeprefix(LEVEL)) or node.one("fz:levelAsStated")
    return next((str(label) for name, label in CLASS_LABELS.items() if node.is_a(f"rico:{name}")), "")


def dates(node: ViewNode) -> str:
    """Return a node's dates as they were written, or else its dates of life or existence."""
    if written := node.all("rico:date"):
        return ", ".join(written)
    begin = node.one("rico:birthDate", "gndo:dateOfBirth", "gndo:dateOfEstablishment")
    end = node.one("rico:deathDate", "gndo:dateOfDeath", "gndo:dateOfTermination")
    dash = " – " if "-" in begin + end else "–"
    return f"{format_day(begin)}{dash}{format_day(end)}".strip() if begin or end else ""


def format_day(iso: str) -> str:
    """Write an ISO date as the current language does. Any other text stays as it is."""
    if match := _ISO_DAY.fullmatch(iso):
        return str(tr_context("date", "{year}-{month}-{day}", year=match[1], month=match[2], day=match[3]))
    return iso


def format_paragraphs(text: str) -> Markup:
    """Return a text as HTML. An empty line separates paragraphs, and a line that starts with a dash is a list item."""
    pieces = []
    for paragraph in re.split(r"\n\s*\n", text):
        for is_list, lines in groupby(paragraph.split("\n"), lambda line: line.startswith("- ")):
            if is_list:
                items = Markup("").join(Markup("<li>%s</li>") % line[2:] for line in lines)
                pieces.append(Markup("<ul>%s</ul>") % items)
            else:
                pieces.append(Markup("<p>%s</p>") % Markup("<br>").join(lines))
    return Markup("").join(pieces)


def split_long_text(text: str, length: int = 700) -> tuple[str, str]:
    """Return a text's beginning, and the rest that a visitor can unfold. A short text has the rest ""."""
    if len(text) < 2 * length:
        return text, ""
    breaks = (text.find(separator, length, 2 * length) for separator in ("\n", ". ", " "))
    cut = next((position for position in breaks if position > 0), length)
    return text[: cut + 1].strip(), text[cut + 1 :].strip()


FILTERS: dict[str, Callable[..., object]] = {
    "url": lambda node: local_url(node.iri),
    "name": title,
    "reference": reference,
    "kind_label": kind_label,
    "dates": dates,
    "units": count_units,
    "day": format_day,
    "paragraphs": format_paragraphs,
    "split_long_text": split_long_text,
}
