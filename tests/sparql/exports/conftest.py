"""Schemas, catalogues that several tests read, and a way to compare two catalogues."""

from functools import cache

import pytest
import xmlschema
from lxml import etree

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import open_view
from faszikel.sparql.exports.fonds import read_fonds, read_outline, select_fonds

SCHEMAS = {
    "findbuch": "EAD_DDB_1.2_Findbuch_XSD1.0",
    "tektonik": "EAD_DDB_1.2_Tektonik_XSD1.0",
    "finding": "apeEAD",
    "holdings": "apeEAD",
    "eac": "eac-cpf-2.0",
    "eag": "eag_2012",
}


def _signature(component):
    """Return a component's levels, tags and attribute names. A schema treats equal signatures alike."""
    own = (inner for part in component if not part.tag.endswith("}c") for inner in part.iter())
    return component.getparent().get("level"), component.get("level"), *((e.tag, *e.keys()) for e in own)


def _one_of_each_kind(tree, seen):
    """Keep one component of each signature, as XSD 1.1 takes a millisecond per element. lxml checks all values."""
    for component in reversed(list(tree.iter("{*}c"))[1:]):
        signature = frozenset(_signature(component)), *_signature(component)[:2]
        if signature in seen and component.find("{*}c") is None:
            component.getparent().remove(component)
        seen.add(signature)
    return tree


@pytest.fixture(scope="session")
def validated(corpus):
    """Validates each XML file of a folder against its schemas, and returns the trees by file name."""
    quick = cache(lambda name: etree.XMLSchema(etree.parse(corpus / "schemas" / f"{name}.xsd")))
    strict = cache(lambda name: xmlschema.XMLSchema11(corpus / "schemas" / f"{name}.xsd", allow="local"))

    def check(folder):
        trees, seen = {}, set()
        for path in sorted(folder.glob("*.xml")):
            name = SCHEMAS[path.stem.partition("-")[0]]
            trees[path.name] = etree.parse(path, etree.XMLParser(huge_tree=True))
            assert quick(name).validate(trees[path.name]), (path.name, str(quick(name).error_log)[:1000])
            if name.endswith("1.0"):
                sample = _one_of_each_kind(etree.parse(path, etree.XMLParser(huge_tree=True)), seen)
                strict(name.replace("XSD1.0", "XSD1.1")).validate(sample)
        assert trees
        return trees

    return check


@pytest.fixture(scope="session")
def new_catalogue(run, tmp_path_factory):
    def make(*files, profile="isadg"):
        folder = tmp_path_factory.mktemp("catalogue")
        run("init", folder, "--name", "Archiv Musterau", "--isil", "DE-0000", "--state", "Bayern")
        run("-C", folder, "load", *files, "--profile", profile)
        return folder

    return make


@pytest.fixture(scope="session")
def demo(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports") / "demo"
    run("demo", folder)
    return folder


@pytest.fixture(scope="session")
def units_in():
    """Returns the fonds of a catalogue and the units in them, by key."""

    def read(folder, audience="staff"):
        with open_view(Catalogue(folder), audience) as view:
            trees = read_fonds(view, select_fonds(view, read_outline(view), ()))
            return {unit.key: unit for _, top in trees for unit, _ in top.walk()}

    return read
