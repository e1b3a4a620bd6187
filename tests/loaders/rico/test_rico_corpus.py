import html
import re

import pytest
from pyoxigraph import Literal, RdfFormat, parse

from faszikel.loaders.files import find_files
from faszikel.loaders.formats import read_source
from faszikel.loaders.model import ReadOptions


def sources(*paths):
    return {file.stem: read_source(file, ReadOptions()) for file in find_files(paths, print)}


@pytest.fixture(scope="module")
def loaded(corpus):
    return sources(corpus / "rico")


def shape(source):
    places = {unit: place for place, unit in enumerate(source.units)}
    return [(places.get(unit.parent), unit.first("title")) for unit in source.units]


def test_trees_and_titles_are_those_of_the_ead_originals(loaded, corpus):
    originals = sources(corpus / "ead/fr-anf", corpus / "ead/uk-atom-strathclyde")
    pairs = [(loaded.get(name.replace("_IR_", "_RecordResource_")), ead) for name, ead in originals.items()]
    pairs = [pair for pair in pairs if pair[0]]
    assert len(pairs) == 8
    for ours, original in pairs:
        assert shape(ours) == shape(original)


def test_no_word_is_lost(run, corpus):
    def words(quads):
        texts = (quad.object for quad in quads if isinstance(quad.object, Literal))
        plain = (
            re.sub("<[^>]*>", " ", t.value) if "XMLLiteral" in t.datatype.value else t.value for t in texts
        )
        return {word for text in plain for word in re.findall(r"\w+", html.unescape(text))}

    kept = run("convert", corpus / "rico", "--format", "ntriples").stdout
    kept = words(parse(kept, RdfFormat.N_TRIPLES))
    given = words(
        quad
        for path in (corpus / "rico").rglob("*.*")
        if path.is_file()
        for quad in parse(path=path, lenient=True)
    )
    # Zug titles each instantiation "Instantiation of" and its record's title.
    assert given - kept <= {"Instantiation"}


def test_names_come_from_the_other_files(loaded):
    top = loaded["George_Wyllie_papers"].units[0]
    assert top.first("provenance") == "Wyllie, George Ralston, 1921-2012, artist and sculptor"
    assert (top.level, top.first("reference"), top.first("extent")) == (
        "collection",
        "GB 249 T-WYL",
        "10 metres",
    )
    assert "Nigel Ingham was commissioned by the Greater" in loaded["Ingham_Nigel_Agent"].records[0].own


def test_records_that_an_authority_record_cites_are_its_links(loaded):
    centre = loaded["Scottish-Oral-History-Centre_Agent"]
    assert not centre.units and centre.records[0].own.count("#link>") >= 25


def test_release_0_2(loaded):
    last = loaded["SAZG_mapped"].units[-1]
    assert (last.level, last.first("reference"), last.first("protectionDuration")) == (
        "file",
        "P.67.86",
        "30",
    )
    assert len(loaded["SAZG_mapped"].units) + len(loaded["BibZug_CMI_mapped"].units) == 242
