import pytest

from faszikel.loaders.files import InputFile
from faszikel.loaders.formats import read_source
from faszikel.loaders.model import ReadOptions

PREFIXES = """@prefix : <https://archive.example/> . @prefix r: <https://www.ica.org/standards/RiC/ontology#> .
@prefix rst: <https://www.ica.org/standards/RiC/vocabularies/recordSetTypes#> . @prefix x: <https://own.example/#> .
@prefix form: <https://www.ica.org/standards/RiC/vocabularies/documentaryFormTypes#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix dc: <http://purl.org/dc/terms/> . @prefix schema: <https://schema.org/> .
"""


@pytest.fixture
def turtle(tmp_path):
    """Return a function that writes Turtle, from line 7 on, into a folder of its own."""

    def write(text, name="graph.ttl"):
        path = tmp_path / "rdf" / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(PREFIXES + text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def source(turtle):
    return lambda text: read_source(InputFile(turtle(text)), ReadOptions())


@pytest.fixture
def unit(source):
    """Return a function that reads the unit :u, given its statements and those about other nodes."""
    return lambda statements, others="": source(f":u a r:Record ; {statements} .\n{others}").units[0]
