"""The names that the guidelines give their fields are known, in tables and in EAD's labelled notes."""

import re
from xml.sax.saxutils import escape, quoteattr

import pytest

from faszikel.loaders.ead.unit_builder import STRUCTURAL_FIELDS
from faszikel.loaders.files import InputFile
from faszikel.loaders.formats import read_source
from faszikel.loaders.tables.headings import read_heading
from faszikel.ontology.registry import field_index, fields
from faszikel.shapes.profiles.loading import load_profile

GUIDELINES = ["bayern", "gsta-nachlass", "gsta-karten", "zuerich", "voea"]
NOTES = {
    "odd": "<odd><head>{text}</head><p>Wert</p></odd>",
    "note": "<note label={quoted}><p>Wert</p></note>",
    "abstract": "<did><abstract type={quoted}>Wert</abstract></did>",
}


@pytest.mark.parametrize(
    ("guideline", "pattern", "count"),
    [
        ("zuerich", r"^(\w[^\t\n]{2,70})\t[A-Y]{1,2}\*?\t", 95),  # its tables of forms, ISDIAH's among them
        ("voea", r"^\d\.\d\.?\s([^\t\n]+)\t[PEF]\t", 26),
        ("gsta-nachlass", r"^[ \t#]*3\.\d+\.?[ \t]+([^\n]{3,70}?)[ .\d\t]*$", 25),
        ("bayern", r"^[ \t#]*(?:[3-9]|11)\.2(?:\.\d+){2}\.?[ \t]+(?!Reiter)([^\n]{3,70}?)[ .\d\t]*$", 50),
    ],
)
def test_the_fields_that_a_guideline_lists_are_in_the_registry(guidelines, guideline, pattern, count):
    options = load_profile(guideline).options()
    names = set(re.findall(pattern, (guidelines / f"{guideline}.txt").read_text(encoding="utf-8"), re.M))
    of_agents = field_index(options.guidelines, "Agent")
    assert len(names) >= count
    assert not {name for name in names if not (read_heading(name, options).field or of_agents.find(name))}


@pytest.mark.parametrize("element", NOTES)
@pytest.mark.parametrize("guideline", GUIDELINES)
def test_a_labelled_note_fills_the_field_of_that_name(ead, guideline, element):
    meant = {
        heading: name
        for name, field in fields().items()
        if field.describes == "RecordResource" and name not in STRUCTURAL_FIELDS
        for heading in field.headings.get(guideline, ())
    }
    notes = (NOTES[element].format(text=escape(heading), quoted=quoteattr(heading)) for heading in meant)
    path = ead("".join(f"<c>{note}</c>" for note in notes))
    units = read_source(InputFile(path), load_profile(guideline).options()).units[1:]
    assert not [
        heading for heading, unit in zip(meant, units, strict=True) if meant[heading] not in unit.values
    ]
