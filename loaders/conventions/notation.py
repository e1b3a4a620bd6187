"""Reads what a guideline's notation implies: Zürich's released files, and the GStA's persons, places and bodies.

    N%
    Muster, Erika#GND:116754974$

    Autor: Muster, Carl (Kondukteur) nach Vorlage von: Beispiel (1730)

Reading is lenient, so that a slip loses no name. The text stays for the rules, which are strict.
"""

import re
from collections.abc import Iterator
from itertools import groupby

from faszikel.loaders.model import ParsedCopy, ParsedName, ParsedUnit, ReadOptions

# These exist to hold the notation, and no reader sees them. Any other field is left with the bare names.
_NOTATION_FIELDS = ("authorityNames", "authorityPlaces", "authorityBodies")
_KINDS = {"N": "Person", "G": "Place", "K": "CorporateBody"}
_NOTATION = re.compile(r"(?<![^\s$;])[NGK]%|#\s*GND", re.I)
_MARKER = re.compile(r"(?<![^\s$;])([NGK]) ?%:?", re.I)
_ENTRY_END = re.compile(r"[$;\n]")
_ID_SIGN = re.compile(r"#\s*(?:GND\s*:?)?|\bGND\s*:", re.I)
_BROKEN_LINE = re.compile(r"(?<=,)[ \t]*\n|\n(?=#)")

_CONTRIBUTOR = re.compile(r"([^();\n]+)(\([^()]*\)?)?")
_BEFORE_SHARE = re.compile(r"\s(?=(?:nach|Nachtr\w+|Kopie)\b[^:]{0,30}:)")
_JOINING_WORD = re.compile(r"^[\s,./]*(?:und\s)?")
_INVERTED_NAME = re.compile(r"[^,\s]+, [^,]+")
_NOBODY = re.compile(r"unbekannt|anonym|ohne Angabe|N\. ?N\.?|o\. ?A\.?|\W*", re.I)

_TAKEN_FROM_A_FILE = re.compile(r"aus:?\s.*(?:herausgelöst|\bNr\.)", re.S | re.I)
_FORM = re.compile(r"(?:\([^()]*\)|[^,])+")
_CLOSED_UNTIL = re.compile(r"^gesperrt\s+bis\s*:?\s*(?=[0-9])", re.I)

_TICKED = re.compile(r"ja|x|1|true|wahr|aktiviert", re.I)
_WEB_ADDRESS = re.compile(r"https?://\S+", re.I)
_BARE_FILE_NAME = re.compile(r"[^/\\:]+")
_INTERNAL_TYPE = re.compile(r"[.](jpf|tiff?|xml)$", re.I)


def _entries(text: str, like: ParsedName) -> Iterator[ParsedName]:
    """The names under each of the lines N%, G% and K%. Those before the first keep the field's own kind."""
    pieces = _MARKER.split(_BROKEN_LINE.sub(" ", text))
    kinds = [like.kind, *(_KINDS[letter.upper()] for letter in pieces[1::2])]
    for kind, section in zip(kinds, pieces[::2], strict=True):
        for entry in _ENTRY_END.split(section):
            name, *gnd = (" ".join(part.split()) for part in _ID_SIGN.split(entry, maxsplit=1))
            if label := name.strip(", ") or "".join(gnd):
                yield like._replace(text=label, kind=kind, gnd="".join(gnd))


def _cartographers(text: str, like: ParsedName) -> Iterator[ParsedName]:
    """Each draughtsman or office, with the words before the colon as its role."""
    role = like.role
    for piece, details in _CONTRIBUTOR.findall(text):
        for share in _BEFORE_SHARE.split(piece):
            label, colon, name = _JOINING_WORD.sub("", share).rpartition(":")
            role = label.strip() if colon else role
            name = " ".join(name.split()).strip(", ")
            if not _NOBODY.fullmatch(name.strip("[]")):
                personal = _INVERTED_NAME.fullmatch(name) or (details and " " not in name)
                yield like._replace(text=name, kind="Person" if personal else like.kind, role=role)


def _read(unit: ParsedUnit, names: list[ParsedName]) -> list[ParsedName]:
    """The names that a run of one field's values stands for."""
    like = names[0]
    if like.gnd or like.record_id:
        return names
    # A reader may have split the cell at its line breaks, and so parted a marker from its entries.
    text = "\n".join(name.text for name in names)
    if like.field in _NOTATION_FIELDS:
        return list(_entries(text, like))
    if _NOTATION.search(text) and (found := list(_entries(text, like))):
        written = {name.text for name in names}
        others = [value for value in unit.values.get(like.field, ()) if value not in written]
        unit.values[like.field] = others + [name.text for name in found]
        return found
    if like.field == "cartographer":
        return list(_cartographers(text, like))
    if like.field == "provenance":
        # Karten 4.3: such a note names the file that a map was taken from, not a body.
        return [name for name in names if not _TAKEN_FROM_A_FILE.match(name.text)]
    return names


def _release_files(unit: ParsedUnit) -> None:
    """Zürich 3.8: a linked file that is ticked for the portal is a digital copy. Its folder stays internal."""
    marks = unit.values.get("linkedFileShown")
    if not marks or not all(map(_TICKED.fullmatch, marks)):
        return
    addresses = list(filter(_WEB_ADDRESS.fullmatch, unit.values.get("linkedFileAddress", ())))
    for file in addresses or filter(_BARE_FILE_NAME.fullmatch, unit.values.get("linkedFile", ())):
        if not _INTERNAL_TYPE.search(file) and file not in unit.values.get("digitalCopy", ()):
            unit.values.setdefault("digitalCopy", []).append(file)
            if addresses:
                unit.copies.append(ParsedCopy(file))


def complete(unit: ParsedUnit, options: ReadOptions) -> None:
    """Replaces the names that a reader took from whole values by those that the values spell out."""
    if unit.names:
        runs = groupby(unit.names, lambda name: (name.field, name[2:]))  # alike in all but their text
        unit.names = [name for _, run in runs for name in _read(unit, list(run))]
    if ends := unit.values.get("protectionEnd"):
        # Nachlässe 3.20: the example repeats the field's label before the day.
        ends[:] = [_CLOSED_UNTIL.sub("", end) for end in ends]
    if forms := unit.values.get("specialForm"):
        # Nachlässe 3.18: commas set the forms apart.
        forms[:] = [form.strip() for text in forms for form in _FORM.findall(text) if form.strip()] or forms
    _release_files(unit)
    if unit.withheld:
        complete(unit.withheld, options)
