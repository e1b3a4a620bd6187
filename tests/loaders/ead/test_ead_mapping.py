"""Each folder in cases/ has an input and the whole graph that it gives. Together they specify the mapping.

In expected.ttl nodes are numbered in the order of the source. FASZIKEL_RENEW_CASES=1 writes these files anew.
"""

import os
import re
from pathlib import Path

import pytest
from pyoxigraph import RdfFormat, parse, serialize

from faszikel.core.errors import InputError
from faszikel.core.i18n import in_language
from faszikel.loaders.ead.reader import read
from faszikel.loaders.files import InputFile
from faszikel.loaders.graph.keys import assign_keys
from faszikel.loaders.graph.units import build_source_blocks
from faszikel.loaders.model import ReadOptions
from faszikel.ontology.rdf.namespaces import PREFIXES

CASES = Path(__file__).parent / "cases"
BASE = "http://archiv.example/"


def graph(path):
    source = read(InputFile(path), ReadOptions())
    source.file = path.name
    assign_keys(source)
    blocks = list(build_source_blocks(source, ReadOptions()))
    numbers = {}

    def numbered(found):
        of_kind = numbers.setdefault(found[1], {})
        return f"<{BASE}{found[1]}/{of_kind.setdefault(found[2], len(of_kind) + 1)}"

    lines = "".join([block.own for block in blocks] + [block.shared for block in blocks])
    lines = re.sub(r"<urn:faszikel:(\w+)/(\w+)", numbered, lines)
    return list(dict.fromkeys(parse(lines, RdfFormat.N_TRIPLES)))


@pytest.mark.parametrize("case", sorted(CASES.iterdir()), ids=lambda case: case.name)
def test_case(case):
    found, expected = graph(case / "input.xml"), case / "expected.ttl"
    if os.environ.get("FASZIKEL_RENEW_CASES"):
        prefixes = {name: PREFIXES[name] for name in ("rico", "fz", "level", "rst", "xsd", "rdf", "owl")}
        serialize(found, expected, RdfFormat.TURTLE, prefixes=prefixes, base_iri=BASE)
    assert set(map(str, found)) == set(map(str, parse(path=expected)))


@pytest.fixture
def read_text(tmp_path):
    def read_text(text, **options):
        (tmp_path / "a.xml").write_text(text, encoding="utf-8")
        return read(InputFile(tmp_path / "a.xml"), ReadOptions(**options))

    return read_text


def test_an_id_that_faszikel_exported_becomes_the_key():
    unit = read(InputFile(CASES / "ddb-findbuch/input.xml"), ReadOptions()).units[-1]
    assert (unit.key, unit.first("sourceId")) == ("0123456789abcdef0123", "fz-0123456789abcdef0123")


def test_elements_without_a_field_are_counted():
    unmapped = read(InputFile(CASES / "prose/input.xml"), ReadOptions()).unmapped
    assert unmapped == {"did": 1, "odd (Geruchsprobe)": 1, "odd (Datum)": 1, "hausfeld": 1}


def test_an_archives_own_heading_names_a_field(read_text):
    text = "<ead><archdesc><odd><head>Zu bis:</head><p>2050</p></odd></archdesc></ead>"
    assert read_text(text, headings={"zu bis": "blockEnd"}).units[0].values == {"blockEnd": ["2050"]}
    assert read_text(text).units[0].notes == [("Zu bis:", "2050")]


@pytest.mark.parametrize(
    ("components", "titles"),
    [
        ('<c level="fonds"><did><unittitle>Amt</unittitle></did></c>', ["Amt"]),
        ('<c level="fonds"><did><unittitle>Verein</unittitle></did></c>', ["Amt", "Verein"]),
        ('<c level="series"><did><unittitle>Amt</unittitle></did></c>', ["Amt", "Amt"]),
        ('<c level="fonds"><did><unittitle>Amt</unittitle></did></c><c level="fonds"/>', ["Amt", "Amt", ""]),
    ],
)
def test_archdesc_is_merged_only_with_a_sole_component_for_the_same_unit(read_text, components, titles):
    did = "<did><unittitle>Amt</unittitle></did>"
    source = read_text(f'<ead><archdesc level="fonds">{did}<dsc>{components}</dsc></archdesc></ead>')
    assert [unit.first("title") for unit in source.units] == titles


def test_order_and_line_numbers_are_right_in_a_long_file(read_text):
    components = "".join(f"<c>\n <did>\n<unitid>{n}</unitid>{chr(10) * 20}</did></c>\n" for n in range(6000))
    units = read_text(f"<ead><archdesc><dsc>\n{components}</dsc></archdesc></ead>").units[1:]
    assert [(unit.first("reference"), unit.line) for unit in units] == [
        (str(n), 2 + 23 * n) for n in range(6000)
    ]


def test_text_between_components_is_kept(read_text):
    top = read_text("<ead><archdesc><dsc><c/>eins <c/>zwei <c/>drei</dsc></archdesc></ead>").units[0]
    assert top.notes == [("dsc", "eins zwei drei")]


def test_the_deepest_nesting_allowed_is_read(read_text):
    inner = "<list><item>x" * 125 + "</item></list>" * 125
    source = read_text(f"<ead><archdesc><odd>{inner}</odd>{'<c>' * 250}{'</c>' * 250}</archdesc></ead>")
    assert (len(source.units), source.units[0].first("note").count("x")) == (251, 125)


def test_a_file_without_a_description_is_refused(read_text):
    with pytest.raises(InputError, match=r"line 2: .* no <archdesc>") as refusal:
        read_text("\n<ead><eadheader/></ead>")
    assert "Zeile 2: Diese EAD-Datei enthält keine Verzeichnung" in in_language(refusal.value, "de")


def test_an_ead3_range_may_have_an_empty_end(read_text):
    dates = '<daterange><fromdate standarddate="1950"/><todate/></daterange>'
    source = read_text(
        f"<ead><archdesc><did><unitdatestructured>{dates}</unitdatestructured></did></archdesc></ead>"
    )
    assert (source.units[0].first("date"), source.units[0].normal_date) == ("1950–", "")


def test_a_line_break_that_an_export_escaped_is_a_line_break(ead):
    did = "<did><unittitle>Brief&lt;lb/&gt;an Koch</unittitle><abstract>Plan&lt;lb/&gt;Foto</abstract></did>"
    unit = read(InputFile(ead(f"<c>{did}</c>")), ReadOptions()).units[1]
    assert unit.values == {"title": ["Brief an Koch"], "contains": ["Plan\nFoto"]}


def test_the_arcrole_of_an_exported_link_names_its_field(ead):
    links = "".join(
        f'<otherfindaid><extref href="{BASE}{name}" arcrole="{PREFIXES["fz"]}{name}">Text</extref></otherfindaid>'
        for name in ("publications", "digitalCopy")
    )
    unit = read(InputFile(ead(f"<c>{links}</c>")), ReadOptions()).units[1]
    assert unit.values == {}
    assert [link[:3] for link in unit.links] == [("publications", f"{BASE}publications", "Text")]
    assert [copy[:2] for copy in unit.copies] == [(f"{BASE}digitalCopy", "Text")]
