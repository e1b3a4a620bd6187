"""Reads what a guideline's notation implies: Zürich's released files, and the GStA's persons, places and bodies.

    N%
    Muster, Erika#GND:116754974$

    Autor: Muster, Carl (Kondukteur) nach Vorlage von: Beispiel (1730)

Reading is lenient, so that a typing error loses no name. The text stays for the rules, which are strict.
"""

import re
from collections.abc import Iterator
from itertools import groupby

from faszikel.loaders.model import ParsedCopy, ParsedName, ParsedUnit

# These fields exist to hold the notation, and are not shown. Any other field is left with the bare names.
_NOTATION_FIELDS = ("authorityNames", "authorityPlaces", "authorityBodies")
_KIND_BY_MARKER = {"N": "Person", "G": "Place", "K": "CorporateBody"}
_NOTATION = re.compile(r"(?<![^\s$;])[NGK]%|#\s*GND", re.I)
_MARKER = re.compile(r"(?<![^\s$;])([NGK]) ?%:?", re.I)
_ENTRY_END = re.compile(r"[$;\n]")
_GND_SEPARATOR = re.compile(r"#\s*(?:GND\s*:?)?|\bGND\s*:", re.I)
_BROKEN_LINE = re.compile(r"(?<=,)[ \t]*\n|\n(?=#)")

_CONTRIBUTOR = re.compile(r"([^();\n]+)(\([^()]*\)?)?")
_BEFORE_NEXT_ROLE = re.compile(r"\s(?=(?:nach|Nachtr\w+|Kopie)\b[^:]{0,30}:)")
_JOINING_WORD = re.compile(r"^[\s,./]*(?:und\s)?")
_INVERTED_NAME = re.compile(r"[^,\s]+, [^,]+")
_NOBODY = re.compile(r"unbekannt|anonym|ohne Angabe|N\. ?N\.?|o\. ?A\.?|\W*", re.I)

_TAKEN_FROM_FILE = re.compile(r"aus:?\s.*(?:herausgelöst|\bNr\.)", re.S | re.I)
_SPECIAL_FORM = re.compile(r"(?:\([^()]*\)|[^,])+")
_CLOSED_UNTIL = re.compile(r"^gesperrt\s+bis\s*:?\s*(?=[0-9])", re.I)

_TICKED = re.compile(r"ja|x|1|true|wahr|aktiviert", re.I)
_WEB_ADDRESS = re.compile(r"https?://\S+", re.I)
_BARE_FILE_NAME = re.compile(r"[^/\\:]+")
_INTERNAL_SUFFIX = re.compile(r"[.](jpf|tiff?|xml)$", re.I)


def _parse_entries(text: str, template: ParsedName) -> Iterator[ParsedName]:
    """Yield the names under the markers N%, G% and K%. Names before the first keep the template's kind."""
    pieces = _MARKER.split(_BROKEN_LINE.sub(" ", text))
    markers, sections = pieces[1::2], pieces[::2]
    kinds = [template.kind, *(_KIND_BY_MARKER[marker.upper()] for marker in markers)]
    for kind, section in zip(kinds, sections, strict=True):
        for entry in _ENTRY_END.split(section):
            name, *after_name = (" ".join(part.split()) for part in _GND_SEPARATOR.split(entry, maxsplit=1))
            gnd_id = "".join(after_name)
            if label := name.strip(", ") or gnd_id:
                yield template._replace(text=label, kind=kind, gnd=gnd_id)


def _parse_cartographers(text: str, template: ParsedName) -> Iterator[ParsedName]:
    """Yield each draughtsman or office. The words before a colon are the role of the names that follow."""
    role = template.role
    for before_bracket, bracket in _CONTRIBUTOR.findall(text):
        for credit in _BEFORE_NEXT_ROLE.split(before_bracket):
            label, colon, name = _JOINING_WORD.sub("", credit).rpartition(":")
            if colon:
                role = label.strip()
            name = " ".join(name.split()).strip(", ")
            if _NOBODY.fullmatch(name.strip("[]")):
                continue
            is_surname_with_details = bracket and " " not in name
            is_person = _INVERTED_NAME.fullmatch(name) or is_surname_with_details
            yield template._replace(text=name, kind="Person" if is_person else template.kind, role=role)


def _parse_names(unit: ParsedUnit, names: list[ParsedName]) -> list[ParsedName]:
    """Return the names that consecutive values of one field spell out.

    If a field that is shown holds the notation, its values are replaced by the bare names.
    """
    template = names[0]
    if template.gnd or template.record_id:
        return names
    # A reader may have split the cell at its line breaks, and so separated a marker from its entries.
    text = "\n".join(name.text for name in names)
    if template.field in _NOTATION_FIELDS:
        return list(_parse_entries(text, template))
    if _NOTATION.search(text) and (entries := list(_parse_entries(text, template))):
        parsed_texts = {name.text for name in names}
        other_values = [value for value in unit.values.get(template.field, ()) if value not in parsed_texts]
        unit.values[template.field] = other_values + [entry.text for entry in entries]
        return entries
    if template.field == "cartographer":
        return list(_parse_cartographers(text, template))
    if template.field == "provenance":
        # Karten 4.3: such a note names the file that a map was taken from, not a body.
        return [name for name in names if not _TAKEN_FROM_FILE.match(name.text)]
    return names


def _add_released_files(unit: ParsedUnit) -> None:
    """Add the linked files that are ticked for the portal as digital copies (Zürich 3.8).

    A file name with its folder stays internal.
    """
    ticks = unit.values.get("linkedFileShown")
    if not ticks or not all(map(_TICKED.fullmatch, ticks)):
        return
    addresses = list(filter(_WEB_ADDRESS.fullmatch, unit.values.get("linkedFileAddress", ())))
    file_names = filter(_BARE_FILE_NAME.fullmatch, unit.values.get("linkedFile", ()))
    for file in addresses or file_names:
        if not _INTERNAL_SUFFIX.search(file) and file not in unit.values.get("digitalCopy", ()):
            unit.add("digitalCopy", file)
            if addresses:
                unit.copies.append(ParsedCopy(file))


def _all_but_text(name: ParsedName) -> tuple[object, ...]:
    """Return a name's field and every member after its text, to group names that differ only in the text."""
    return name.field, name[2:]


def apply_notation(unit: ParsedUnit) -> None:
    """Replace the names that a reader took from whole values by the names that those values spell out.

    Also tidy the ends of protection periods, split special forms, and add released files.
    """
    if unit.names:
        groups = groupby(unit.names, _all_but_text)
        unit.names = [name for _, group in groups for name in _parse_names(unit, list(group))]
    if ends := unit.values.get("protectionEnd"):
        # Nachlässe 3.20: the example repeats the field's label before the day.
        ends[:] = [_CLOSED_UNTIL.sub("", end) for end in ends]
    if texts := unit.values.get("specialForm"):
        # Nachlässe 3.18: commas set the forms apart.
        forms = [form.strip() for text in texts for form in _SPECIAL_FORM.findall(text) if form.strip()]
        if forms:
            texts[:] = forms
    _add_released_files(unit)
    if unit.withheld:
        apply_notation(unit.withheld)
