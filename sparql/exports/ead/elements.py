"""The EAD elements that EAD(DDB) and apeEAD write alike: dates, sections, languages, notes and components."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from faszikel.loaders.ead.unit_builder import STRUCTURAL_FIELDS
from faszikel.ontology.registry import field_index, fields
from faszikel.sparql.exports.model import ExportName, ExportUnit
from faszikel.sparql.exports.xml_writer import (
    element,
    escape_text,
    escape_with_breaks,
    safe_url,
    split_paragraphs,
)

# These fields describe the source's tree and ids. A delivery has a tree and ids of its own.
OMITTED_FIELDS = frozenset({"levelAsStated", "sourceId", "statedParent", "iri"})
# The @type of <userestrict>, by field.
LICENCE_TYPES = {"descriptionLicence": "ead", "copyLicence": "dao"}

# The schemas list the codes that they allow. These are the common ones, and any other is written as a note.
LANGUAGE_CODES = frozenset(
    "ara chi cze dan dut eng est fin fre fro ger gmh goh grc gre heb hun ita jpn lat lav lit mul nds nor pol"  # noqa: SIM905
    " por roh rum rus slo slv spa swe tur ukr und wen yid".split()
)
SCRIPT_CODES = frozenset({"Arab", "Cyrl", "Grek", "Hebr", "Latf", "Latn"})

_WEB_ADDRESS = re.compile(r"https?://\S+")

# Takes a unit and its parent's level. Returns the unit's own level, and its <c> without children and end tag.
OpenComponent = Callable[[ExportUnit, str], tuple[str, str]]


def is_web_address(text: str) -> bool:
    """True if the whole text is one valid http or https address."""
    return bool(_WEB_ADDRESS.fullmatch(text) and safe_url(text))


def title_or_reference(unit: ExportUnit) -> str:
    """Return the unit's title, or its reference code if it has no title."""
    return unit.first("title") or unit.first("reference")


def unitdate(unit: ExportUnit) -> str:
    """Return the unit's <unitdate>. @normal is left out for an open end, and for a year after 2999."""
    begin, end = unit.facts.get("beginningDate", ""), unit.facts.get("endDate", "")
    normal = ""
    if len(begin) == len(end) == len("2000-01-01") and begin <= end < "3000":
        normal = f' normal="{begin}"' if begin == end else f' normal="{begin}/{end}"'
    return f"<unitdate{normal}>{escape_text(', '.join(unit.values['date']))}</unitdate>"


def section(tag: str, heading: str, texts: Iterable[str]) -> str:
    """Return an element with a <p> for each paragraph, and with a <head> if there is a heading."""
    head = _head(heading) if heading else ""
    body = "</p><p>".join(map(escape_with_breaks, split_paragraphs(texts)))
    return f"<{tag}>{head}<p>{body}</p></{tag}>"


@lru_cache(maxsize=1024)
def _head(heading: str) -> str:
    return element("head", heading)


def _pop_allowed_codes(values: dict[str, list[str]], name: str, allowed: frozenset[str]) -> list[str]:
    """Remove a field's allowed codes from `values`, and return them. Other codes stay."""
    codes = values.pop(name, [])
    if others := [code for code in codes if code not in allowed]:
        values[name] = others
    return [code for code in codes if code in allowed]


def pop_langmaterial(values: dict[str, list[str]]) -> str:
    """Remove the languages and their allowed codes from `values`, and return them as <langmaterial>."""
    words = values.pop("language", [])
    languages = _pop_allowed_codes(values, "languageCode", LANGUAGE_CODES)
    scripts = _pop_allowed_codes(values, "scriptCode", SCRIPT_CODES)
    # The view does not say which code belongs to which word, unless there is only one of each.
    if max(len(words), len(languages), len(scripts)) == 1:
        parts = [
            element("language", "".join(words), langcode="".join(languages), scriptcode="".join(scripts))
        ]
    else:
        parts = [element("language", word) for word in words]
        parts += [element("language", "", langcode=code) for code in languages]
        parts += [element("language", "", scriptcode=code) for code in scripts]
    return f"<langmaterial>{''.join(parts)}</langmaterial>" if parts else ""


def labelled_notes(unit: ExportUnit) -> list[str]:
    """Return an <odd> for each of the unit's labelled notes."""
    return [section("odd", _note_heading(label), [text]) for label, text in unit.notes]


@lru_cache(maxsize=4096)
def _note_heading(label: str) -> str:
    """Return a heading that keeps a note from being read as a field when the file is loaded.

    For example, a repository's "address" would become the address of a building. The suffix is the same in every
    language, so that the note has one label whichever export is loaded.
    """
    field = field_index().find(label)
    would_become_field = field and field.name not in STRUCTURAL_FIELDS and not field.restricts
    return f"{label} (Notiz)" if would_become_field else label


def entity_kind(name: ExportName) -> str:
    """Return the kind of entity that a name stands for.

    The field decides where it can, because two finding aids may disagree about one entity.
    """
    kind_of_field = fields()[name.field].names
    return kind_of_field if kind_of_field not in ("", "Agent") else name.entity.kind


def texts_without_entity(unit: ExportUnit, field: str, texts: list[str]) -> list[str]:
    """Return those of a field's texts for which the unit has no `ExportName`."""
    with_entity = {name.text for name in unit.names if name.field == field}
    return [text for text in texts if text not in with_entity]


def origination_label(field: str, role: str, labels: dict[str, str]) -> str:
    """Return the @label of an <origination>."""
    if field == "earlierProvenance":
        return "pre"
    return labels["creator"] if field == "creator" and not role else role


def components(
    units: Iterable[ExportUnit], open_component: OpenComponent, parent_level: str
) -> Iterator[str]:
    """Yield the nested <c> elements of the units and of all units below them."""
    for top in units:
        open_levels = [parent_level]
        for unit, depth in top.walk():
            end_tags = "</c>\n" * (len(open_levels) - depth - 1)
            del open_levels[depth + 1 :]
            level, markup = open_component(unit, open_levels[-1])
            open_levels.append(level)
            yield f"{end_tags}{markup}\n" if unit.children else end_tags + markup
        yield "</c>\n" * (len(open_levels) - 1)
