"""Invented markings and harmless wordings, each in its place in a finding aid. They are model-labelled."""

import csv
from datetime import date
from pathlib import Path
from xml.sax.saxutils import escape

import pytest

from faszikel.loaders.files import find_files
from faszikel.loaders.formats import read_source
from faszikel.loaders.graph.keys import assign_keys, derive_source_key
from faszikel.loaders.graph.units import build_source_blocks
from faszikel.ontology.rdf.ntriples import fz
from faszikel.shapes.access.derived_facts import decide_units
from faszikel.shapes.access.questions import STATEMENT
from faszikel.shapes.profiles.loading import load_profile

TODAY = date(2026, 12, 24)
ELEMENTS = {
    "access": "<accessrestrict><p>{}</p></accessrestrict>",
    "entry": "<accessrestrict><head>Sperrvermerk</head><p>{}</p></accessrestrict>",
    "terms": "<userestrict><p>{}</p></userestrict>",
    "remark": "<odd><head>Bemerkungen</head><p>{}</p></odd>",
    "staff": "<odd><head>Interne Bemerkung</head><p>{}</p></odd>",
    "labelled": "<odd><head>Besonderes</head><p>{}</p></odd>",
    "acquisition": "<acqinfo><p>{}</p></acqinfo>",
    "history": "<custodhist><p>{}</p></custodhist>",
    "condition": "<phystech><p>{}</p></phystech>",
    "creator": "<bioghist><p>{}</p></bioghist>",
    "provenance": "<did><origination>{}</origination></did>",
    "former": '<did><unitid type="Altsignatur">{}</unitid></did>',
    "identifier": '<did><unitid type="Zweitnummer">{}</unitid></did>',
    "type": '<did><unitid type="{}">17</unitid></did>',
    "extent": "<did><physdesc><extent>{}</extent></physdesc></did>",
    "place": "<controlaccess><geogname>{}</geogname></controlaccess>",
    "link": '<relatedmaterial><p><extptr href="https://example.org/1" title="{}"/></p></relatedmaterial>',
    "copy": '<dao href="https://example.org/1.tif"><daodesc><p>{}</p></daodesc></dao>',
    "contents": "<scopecontent><p>{}</p></scopecontent>",
}
with (Path(__file__).parents[2] / "cases" / "wordings.tsv").open(encoding="utf-8", newline="") as stream:
    CASES = list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))


def components(number, place, text):
    """Return a series with one file, and the text in its place on one of the two."""
    level, _, place = {"fonds": "upper-access"}.get(place, place).rpartition("-")
    parts = {"code": f"A {number}", "title": "Schulbau", "more": ""}
    marked = parts | (
        {place: escape(text)} if place in parts else {"more": ELEMENTS[place].format(escape(text))}
    )
    upper, file = (marked, parts) if level in ("upper", "series") else (parts, marked)
    return (
        f'<c level="{"subfonds" if level == "upper" else "series"}" id="upper-{number}">'
        f"<did><unittitle>{upper['title']}</unittitle></did>{upper['more']}"
        f'<c level="file" id="file-{number}"><did><unitid>{file["code"]}</unitid><unittitle>{file["title"]}</unittitle>'
        f"<unitdate>{1850 if level == 'old' else 2005}</unitdate></did>{file['more']}</c></c>"
    )


def decide_cases(cases, folder):
    """Return "closed", "asked" or "open" for the file of each case."""
    path, profile = folder / "wordings.xml", load_profile("isadg")
    units = "".join(components(number, case["place"], case["text"]) for number, case in enumerate(cases))
    path.write_text(
        f'<ead><archdesc level="fonds"><did/><dsc>{units}</dsc></archdesc></ead>', encoding="utf-8"
    )
    (file,) = find_files([path], print)
    source = read_source(file, profile.options(None))
    source.key = derive_source_key(source)
    assign_keys(source, taken=set())
    decided = decide_units(build_source_blocks(source, profile.options(None)), profile)
    by_id = {unit.block.text(fz("sourceId")): unit for unit in decided}
    results = []
    for number in range(len(cases)):
        upper, file = by_id[f"upper-{number}"], by_id[f"file-{number}"]
        if any(unit.access and unit.access.online >= TODAY for unit in (upper, file)):
            results.append("closed")
        else:
            results.append("asked" if any(doubt.kind == STATEMENT for doubt in file.doubts) else "open")
    return results


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return decide_cases(CASES, tmp_path_factory.mktemp("wordings"))


@pytest.mark.parametrize(
    ("expected", "allowed"),
    [("closed", {"closed"}), ("asked", {"asked", "closed"}), ("open", {"open", "asked"}), ("free", {"open"})],
)
def test_each_wording(results, expected, allowed):
    """A "closed" file is hidden in both modes, an "asked" one in a reviewed catalogue, and an "open" one is shown.

    A "free" one is shown in a reviewed catalogue too.
    """
    cases = [
        (case, result) for case, result in zip(CASES, results, strict=True) if case["expected"] == expected
    ]
    assert cases
    assert [(case["place"], case["text"], result) for case, result in cases if result not in allowed] == []
