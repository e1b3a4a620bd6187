"""Units become the graph of docs/model.md, whatever format they came from."""

import pytest
from pyoxigraph import RdfFormat, parse

from faszikel.loaders.graph.keys import assign_keys
from faszikel.loaders.graph.units import build_source_blocks
from faszikel.loaders.model import ParsedName, ParsedSource, ParsedUnit, ReadOptions
from faszikel.ontology.rdf.blocks import triples
from faszikel.ontology.rdf.namespaces import RDF
from faszikel.ontology.rdf.ntriples import TYPE, fz, rico


def blocks_of(*units):
    source = ParsedSource("a.csv", "table", units=list(units))
    assign_keys(source)
    return list(build_source_blocks(source, ReadOptions()))[1:]


@pytest.mark.parametrize(
    ("code", "full"), [("12", "A 1 12"), ("Nr. 12a", "A 1 Nr. 12a"), ("A 1/12", "A 1/12"), ("B 7", "B 7")]
)
def test_a_bare_number_gets_its_fonds_code(code, full):
    fonds = ParsedUnit(level="fonds", values={"reference": ["A 1"]})
    series = ParsedUnit(fonds, level="series")
    file = blocks_of(fonds, series, ParsedUnit(series, values={"reference": [code]}))[2]
    assert (file.text(rico("identifier")), file.text(fz("fullReference"))) == (code, full)


def test_a_code_that_starts_with_its_fonds_number_is_whole():
    fonds = ParsedUnit(level="fonds", values={"reference": ["12"]})
    files = blocks_of(
        fonds, *(ParsedUnit(fonds, values={"reference": [code]}) for code in ("12.3", "12/3", "123"))
    )[1:]
    assert [file.text(fz("fullReference")) for file in files] == ["12.3", "12/3", "12 123"]


def test_an_item_with_children_is_a_set():
    item = ParsedUnit(level="item")
    above, below = blocks_of(item, ParsedUnit(item, level="part"))
    assert above.texts(TYPE)[1].endswith("#RecordSet")
    assert below.texts(TYPE)[1].endswith("#Record")


def test_any_text_stays_one_literal():
    text = 'a" .\n<urn:x> <urn:y> "b\\ \x00\u2028 u\u0308'
    (block,) = blocks_of(ParsedUnit(values={"title": [text]}))
    titles = [
        q.object.value for q in parse(block.own, RdfFormat.N_TRIPLES) if str(q.predicate) == rico("title")
    ]
    assert titles == [text.replace("u\u0308", "ü")]


def test_each_internal_statement_is_marked_and_no_open_one():
    def unit():
        names = [ParsedName("indexPerson", "N. N.", gnd="118540238")]
        return ParsedUnit(values={"title": ["Offen"], "extent": ["1 Bd."]}, names=names, notes=[("a", "b")])

    whole = unit()
    whole.withheld = ParsedUnit(
        values={"extent": ["1 Bd."], "date": ["1950"], "material": ["Papier"], "indexPerson": ["Klarname"]},
        names=[ParsedName("indexPerson", "Klarname", gnd="118540238")],
        notes=[("c", "d")],
    )
    (plain,), (block,) = blocks_of(unit()), blocks_of(whole)
    said = list(triples(block.own))
    predicates = {s: o for s, p, o in said if p == f"<{RDF}predicate>"}
    marked = {(predicates[s], o) for s, p, o in said if p == f"<{RDF}object>"}
    left = {(p, o) for s, p, o in said if s == block.subject and p != fz("withheld")} - marked
    assert left == {(p, o) for s, p, o in triples(plain.own) if s == plain.subject}
    assert "Klarname" in block.own and block.shared == plain.shared
