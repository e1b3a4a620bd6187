"""Every real finding aid gives one unit for each component, and each text arrives at its own unit."""

import re
from unicodedata import normalize

from lxml import etree
from pyoxigraph import Literal, RdfFormat, parse

from faszikel.loaders.files import find_files
from faszikel.loaders.formats import read_source
from faszikel.loaders.graph.keys import assign_keys
from faszikel.loaders.graph.units import build_source_blocks
from faszikel.loaders.model import ReadOptions

COMPONENT = re.compile(r"c|c[01][0-9]|archdesc")


def is_component(element):
    return COMPONENT.fullmatch(etree.QName(element).localname)


def own_texts(element):
    yield element.text
    for child in element:
        if not is_component(child):
            yield from own_texts(child)
        yield child.tail


def squeezed(text):
    return "".join(normalize("NFC", text or "").replace("<lb/>", "").split())


def literals(block):
    terms = (quad.object for quad in parse(block.own + block.shared, RdfFormat.N_TRIPLES))
    return "|".join(squeezed(term.value) for term in terms if isinstance(term, Literal))


def test_one_unit_for_each_component_and_no_text_lost(corpus):
    files = list(find_files([corpus / "ead"], print))
    assert len(files) > 70
    for file in files:
        root = etree.parse(file.path, etree.XMLParser(remove_comments=True, remove_pis=True)).getroot()
        components = [element for element in root.iter() if is_component(element)]
        source = read_source(file, ReadOptions())
        assign_keys(source)
        header, *blocks = build_source_blocks(source, ReadOptions())
        assert len({block.subject for block in blocks}) == len(blocks), file.name
        if len(blocks) == len(components) - 1:
            assert len(components[1].getparent().findall("{*}c")) == 1, file.name
            blocks.insert(0, blocks[0])
        places = [(root, literals(header) + literals(blocks[0]))]
        places += zip(components, map(literals, blocks), strict=True)
        for element, kept in places:
            lost = [text for text in own_texts(element) if squeezed(text) not in kept]
            assert not lost, (file.name, element.sourceline)
