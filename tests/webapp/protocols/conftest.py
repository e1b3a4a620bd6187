"""A small catalogue with an open and a closed unit."""

import pytest
from lxml import etree


@pytest.fixture
def make_app(make_app):
    """Like the outer fixture, but also ends the workers that an app has started."""
    apps = []

    def make(*args, **options):
        apps.append(make_app(*args, **options))
        return apps[-1]

    yield make
    for app in apps:
        app.extensions["faszikel.pool"].close()


@pytest.fixture
def load(archive, ead):
    """`load({id: title}, ...)` loads a finding aid of files. The one with the title "Geheimsache" is closed."""

    def load_files(titles, name="a", more=""):
        closed = {"Geheimsache": 'audience="internal"'}
        files = "".join(
            f'<c id="{name}-{key}" level="file" {closed.get(title, "")}><did>'
            f"<unitid>{key}</unitid><unittitle>{title}</unittitle><unitdate>1901-1905</unitdate></did></c>"
            for key, title in titles.items()
        )
        body = '<corpname source="GND" authfilenumber="111508401">Stadtbauamt</corpname>'
        about = f"<did><origination>{body}</origination></did>"
        archive("load", ead(files + more, f"{name}.xml", name.upper(), f"Bestand {name}", name, about))
        return archive.titles("--audience", "staff")

    return load_files


@pytest.fixture
def units(load):
    """Load two open files and a closed one, and return the IRIs of all units by title."""
    return load({1: "Schule am Bach", 2: "Secret Service &lt;b&gt; &amp; Brücke", 3: "Geheimsache"})


@pytest.fixture
def configure(archive):
    def append(text):
        with (archive.folder / "faszikel.toml").open("a", encoding="utf-8") as stream:
            stream.write(f"\n{text}\n")

    return append


@pytest.fixture(scope="session")
def oai_schema(corpus):
    """The schema of OAI-PMH. It also checks each record strictly, as Dublin Core or as an EAD(DDB) Findbuch."""
    imports = "".join(
        f'<import namespace="{namespace}" schemaLocation="{(corpus / "schemas" / name).resolve().as_uri()}"/>'
        for namespace, name in {
            "http://www.openarchives.org/OAI/2.0/": "OAI-PMH.xsd",
            "http://www.openarchives.org/OAI/2.0/oai_dc/": "oai_dc.xsd",
            "urn:isbn:1-931666-22-9": "EAD_DDB_1.2_Findbuch_XSD1.0.xsd",
        }.items()
    )
    return etree.XMLSchema(
        etree.fromstring(f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>')
    )
